"""docs/hosting/protocol.md is enough to bid and verify, and lists what the server's code has."""

import ast
import hashlib
import json
import re
import secrets
import ssl
from contextlib import closing
from http.client import HTTPSConnection
from pathlib import Path

import pytest
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from exitbid.cli import main
from exitbid_host.actions.invitations import invitation_file
from exitbid_host.journal.events import KINDS
from tests.builders import FIXTURES
from tests.host.helpers import OPERATIONS
from tests.servers import serving

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/hosting/protocol.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
page = {}
exec(EXAMPLE, page)

NOT_SERVING = ("agreements", "audit", "deploy", "journal", "accepting.py")
NEVER_SENT = """
    bad-cmu bad-parameter bad-setup bad-unit clock-change deemed-offer looks-per-kw
    never-takes-effect newer no-rate not-a-capacity not-a-price not-a-rate not-an-invitation
    repeated-unit too-many-decimals unknown-unit unknown-zone wrong-currency
"""
"""Warnings, and faults in files and typed text, which the server never meets in a request."""


class Client:
    """Follows the page, and uses nothing of Exitbid's."""

    def __init__(self, invitation):
        self.invitation, self.key = json.loads(invitation), Ed25519PrivateKey.generate()
        self.ticket = "none yet"
        self.call("public")
        enrolment = {name: self.invitation[name] for name in ("person", "token")}
        assert self.call("enrol", enrolment | {"label": "From the page"}) == (200, {})

    def call(self, name, ask=None):
        path, nonce = f"/v1/{name}", secrets.token_hex(8)
        body = b"" if ask is None else json.dumps(ask).encode()
        auction_id, body_hash = self.invitation["auction_id"], hashlib.sha256(body).hexdigest()
        lines = "exitbid-request-1", auction_id, self.ticket, nonce, path, body_hash
        headers = {
            "Exitbid-Key": self.key.public_key().public_bytes_raw().hex(),
            "Exitbid-Ticket": self.ticket,
            "Exitbid-Nonce": nonce,
            "Exitbid-Signature": self.key.sign("\n".join(lines).encode()).hex(),
        }
        trust = ssl.create_default_context(cadata=self.invitation["certificate_pem"])
        address = self.invitation["address"].removeprefix("https://")
        with closing(HTTPSConnection(address, context=trust)) as connection:
            connection.request("GET" if ask is None else "POST", path, body, headers)
            reply = connection.getresponse()
            self.ticket, self.received = reply.headers["Exitbid-Ticket"], reply.read()
        return reply.status, json.loads(self.received)

    def submit(self, submission_id, pence, reason=None):
        view = self.call("bidder/watch", {"after_revision": None})[1]["view"]
        change = {"cmu_id": "A", "replaces_version": view["bids"]["A"]["version"]}
        change |= {"bid": {"exit_pence": pence}, "acknowledgement": reason}
        ask = {"id": submission_id, "round_number": view["clock"]["round_number"]}
        return self.call("bidder/submit", ask | {"changes": [change]})


def kind_of(answer):
    return answer.keys() & {"signature", "received_at_ms", "problems"}


def stored(name):
    return json.loads((FIXTURES / name).read_bytes(), parse_float=pytest.fail)


def listed(after, before):
    """What is in code type in the first column of the tables between two pieces of the page."""
    text = PAGE.partition(after)[2].partition(before)[0]
    return re.findall(r"`([^`]+)`", " ".join(re.findall(r"(?m)^\| (`.*?) \|", text)))


def test_the_example_imports_only_json_hashlib_and_cryptography():
    imported = re.findall(r"(?m)^\s*(?:from|import) (\w+)", EXAMPLE)
    assert sorted(imported) == ["cryptography", "hashlib", "json"]


def test_a_client_written_from_the_page_bids_and_verifies(tmp_path):
    with serving(tmp_path / "auction") as live:
        bidder, monitor = (Client(invitation_file(live.invitation(n))) for n in ("A1", "Monitor"))
        key = bidder.invitation["host_key"]
        live.open_round_1()
        status, reply = bidder.submit("!" + "~" * 99, 3650, '£36.50/kW, "agreed"\n\\ 🙂')
        assert (status, kind_of(reply["answer"])) == (200, {"signature"})
        (tmp_path / "reply").write_bytes(bidder.received)
        for bad_id in ("", "a b", "é", "x" * 101):
            status, failure = bidder.submit(bad_id, 3000)
            assert (status, failure["final"]) == (409, True)
            assert failure["problems"][0]["code"] == "bad-id"
        live.operator.require_approval("Alpha", True)
        assert kind_of(bidder.submit("held", 3000)[1]["answer"]) == {"received_at_ms"}
        assert bidder.call("bidder/look-up", {"id": "unsent"}) == (200, {"answer": None})
        live.play_to_the_end()
        assert kind_of(bidder.call("bidder/look-up", {"id": "held"})[1]["answer"]) == {"problems"}
        own, full = bidder.call("bidder/record")[1], monitor.call("desk/record")[1]

    receipt = reply["answer"]
    page["check_receipt"](key, receipt)
    assert main(["verify", str(tmp_path / "reply"), "--key", key]) == 0
    without_nulls = {name: value for name, value in receipt.items() if value is not None}
    for changed in (without_nulls, receipt | {"number": 2}):
        with pytest.raises(InvalidSignature):
            page["check_receipt"](key, changed)
    page["check_record"](key, own)
    page["check_record"](key, full)
    assert {"receipt": receipt} in [entry["body"]["event"] for entry in full["entries"]]
    created = full["entries"][0]["body"]["event"]
    seed_hash = hashlib.sha256(created["setup"]["lottery_seed"].encode()).hexdigest()
    assert seed_hash == created["lottery_seed_hash"]
    assert set(listed("### Records", "Each entry is")) == own.keys() | full.keys()


@pytest.mark.parametrize("folder", ["host-1", "host-isem-1", "host-proposal-1", "host-restored-2"])
def test_the_example_passes_each_stored_record_and_fails_it_once_changed(folder):
    record = stored(f"{folder}/record.json")
    key, entries = record["host_key"], record["entries"]
    page["check_record"](key, record)
    with pytest.raises(InvalidSignature):
        page["check_record"](key, record | {"entries": entries[:-1]})
    with pytest.raises(InvalidSignature):
        page["check_chain"](key, [entries[0] | {"signature": entries[1]["signature"]}])
    entries[2]["body"]["at_ms"] += 1
    with pytest.raises(ValueError, match="Entry 3 "):
        page["check_chain"](key, entries)


def test_the_receipts_file_is_as_shown():
    shown = json.loads(re.search(r'\{"format": "exitbid-receipt".*', PAGE)[0])
    saved = stored("host-1/receipt.json")
    assert (shown.keys(), shown["version"]) == (saved.keys(), saved["version"])
    page["check_receipt"](saved["host_key"], saved["receipt"])


def test_every_operation_and_kind_of_entry_is_listed():
    operations = listed("## Operations", "## Bidding")
    assert sorted(operations) == sorted(each.name for each in OPERATIONS)
    assert sorted(listed("A `body` has", "### In Python")) == sorted(KINDS)


def codes_in(source):
    """A code comes first in a problem, or in a tuple or helper's call that is made into one."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name(id=name), args=[ast.Constant(value=str(code)), _, *_]):
                if name.endswith("Problem") or (name[0] == "_" and is_code(code)):
                    yield code
            case ast.Tuple(elts=[ast.Constant(value=str(code)), _, *_]) if is_code(code):
                yield code
            case ast.Call(keywords=keywords):
                yield from (each.value.value for each in keywords if each.arg == "code")


def is_code(text):
    return bool(re.fullmatch(r"[a-z]+(-[a-z]+)+", text))


def test_the_refusal_codes_are_those_of_the_code():
    paths = [
        p for p in (ROOT / "engine").rglob("*.py") if set(p.parts[-3:]).isdisjoint(NOT_SERVING)
    ]
    sources = [path.read_text(encoding="utf-8") for path in paths]
    found = {code for source in sources if "Problem" in source for code in codes_in(source)}
    assert sorted(listed("## Refusal codes", "\n## ")) == sorted(found - set(NEVER_SENT.split()))
