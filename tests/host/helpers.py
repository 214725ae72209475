"""Refusals, full disks, hand-made requests and an auction in which everything happens."""

import secrets
import sqlite3
from contextlib import closing, contextmanager

import pytest

from exitbid.connection.transport import make_client
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.actions import invitations
from exitbid_host.journal.folder import JOURNAL
from exitbid_host.protocol import codes, wire
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.messages import BidChange, Role, Standing, Submission
from exitbid_host.protocol.signing import Signer
from tests.servers import DIRECT, codes_of, submission

OPERATIONS = [each for each in vars(wire).values() if isinstance(each, wire.Operation)]


@contextmanager
def refused(code):
    with pytest.raises(Refusal) as caught:
        yield caught
    assert codes_of(caught.value) == [code]


@contextmanager
def full_disk(host):
    """SQLite's own limit on a database's size, which fails just as a full disk does."""
    database = host._journal._database
    database.execute("PRAGMA max_page_count = 1")
    try:
        yield
    finally:
        database.execute("PRAGMA max_page_count = 1000000")


@contextmanager
def locked_journal(host):
    """Every write fails, however small, while reading goes on."""
    with closing(sqlite3.connect(host.folder / JOURNAL)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def bulky(submission_id):
    """Too large for the room left in any page of the journal."""
    changes = (BidChange(cmu_id, 0, Bid(2000), "£" * 2000) for cmu_id in ("A", "AT"))
    return Submission(submission_id, 1, tuple(changes))


class Raw:
    """Signs and sends by hand, as somebody else's client would."""

    def __init__(self, credentials):
        self.credentials = credentials
        self.signer = Signer(credentials.private_key)
        self.client = make_client(credentials.address, credentials.certificate_pem, DIRECT)
        self.ticket = self.client.get(wire.PUBLIC.path).headers[wire.TICKET]

    def headers(self, path, body, ticket=None):
        ticket, nonce = ticket or self.ticket, secrets.token_hex(8)
        data = wire.signed_data(self.credentials.auction_id, ticket, nonce, path, body)
        signature = self.signer.sign("request", data)
        names = wire.KEY, wire.TICKET, wire.NONCE, wire.SIGNATURE
        return dict(zip(names, (self.signer.public_key, ticket, nonce, signature), strict=True))

    def send(self, operation, ask=None, headers=None):
        body = ask if isinstance(ask, bytes) else b"" if ask is None else encode(ask)
        headers = self.headers(operation.path, body) if headers is None else headers
        response = self.client.request(
            operation.method, operation.path, content=body, headers=headers, timeout=60
        )
        self.ticket = response.headers[wire.TICKET]
        return response

    def close(self):
        self.client.close()


def outcome(response):
    return response.status_code, *(p["code"] for p in response.json().get("problems", ()))


def play_everything(local):
    """Makes every kind of journal entry. Returns A1's codes."""
    desk, first, second = local.desk(), local.gateway("A1"), local.gateway("A2")
    desk.add_person("A3", Role.BIDDER, "Alpha")
    token = desk.invite("A3").token
    with local.host.transaction("A3") as transaction:
        invitations.enrol(transaction, "A3", token, "ab" * 32, "Laptop")
    desk.revoke("A3")
    sheet = first.new_code_sheet()
    local.open_round_1()
    first.submit(Submission("one", 1, (BidChange("A", 0, Bid(3000, 4000), "Board agreed"),)))
    first.submit(submission("too-high", AT=6000))
    local.gateway("Beta One").submit(submission("one", **{"BETA-CMU": 3600}))
    for _ in range(5):
        with refused("code-wrong"):
            desk.open_call("A1", codes.new_code())
    desk.unblock("A1")
    call = desk.open_call("A1", sheet.codes[0])
    desk.enter_bids(call.id, submission("phoned", AT=2000))
    desk.end_call(call.id)
    desk.require_approval("Alpha", True)
    first.submit(submission("held", version=1, A=3650))
    second.approve("held")
    first.send_message("Is £36.50 in?")
    desk.pause()
    local.clock.now_ms += 1000
    desk.resume()
    desk.extend(5000)
    local.play_to_the_end()
    desk.declare(Standing.FINAL)
    return sheet.codes
