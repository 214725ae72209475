"""The server, as a client that is not Exitbid's own meets it."""

import json
import ssl
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from http.client import HTTPSConnection
from urllib.parse import urlsplit

import pytest

from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid_host.actions.bidder import BidderService
from exitbid_host.protocol import wire
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import CodeReport, Role, Standing
from exitbid_host.protocol.signing import new_secret
from exitbid_host.web.limits import Buckets, Rate, RateLimits
from exitbid_host.web.tickets import LIFE_S, Tickets
from tests.host.helpers import OPERATIONS, Raw, outcome
from tests.servers import MONITOR, HandClock, serving, submission, wait_until

BID = encode(submission("s", A=3000))


@pytest.fixture
def raw(live):
    live.open_round_1()
    with closing(Raw(live.credentials("A1"))) as raw:
        yield raw


def test_bad_requests_get_their_own_4xx_and_change_nothing(live, raw):
    path, before = wire.SUBMIT.path, live.host.links()
    with closing(Raw(replace(raw.credentials, private_key=new_secret()))) as stranger:
        assert outcome(stranger.send(wire.SUBMIT, BID)) == (401, "bad-signature")
    for headers, expected in (
        ({}, "unsigned"),
        (raw.headers(path, BID.replace(b"3000", b"3001")), "bad-signature"),
        (raw.headers(wire.ABANDON.path, BID), "bad-signature"),
        (raw.headers(path, BID, ticket="an-earlier-run.1"), "stale-ticket"),
    ):
        assert outcome(raw.send(wire.SUBMIT, BID, headers)) == (401, expected)
    wrong_prices = (b'"3000"', b"30.5", b"true", b"NaN", b"9" * 5000, b'1,"exit_pence":2')
    for body in (
        *(BID.replace(b"3000", price) for price in wrong_prices),
        BID.replace(b"exit_pence", b"exit_price"),
        *(b"", b"\xff", b"[" * 100_000, BID[:-1]),
    ):
        assert outcome(raw.send(wire.SUBMIT, body)) == (400, "malformed")
    assert outcome(raw.send(wire.SUBMIT, BID.ljust(2_000_001))) == (413, "too-large")
    assert outcome(raw.client.post(path, content=iter([b" " * 700_000] * 3))) == (413, "too-large")
    assert outcome(raw.client.post("/v2/bidder/submit")) == (404, "no-route")
    assert live.host.links() == before


def test_a_request_works_once(raw):
    body = encode(wire.MessageRequest("Hello"))
    headers = raw.headers(wire.SAY.path, body)
    assert outcome(raw.send(wire.SAY, body, headers)) == (200,)
    assert outcome(raw.send(wire.SAY, body, headers)) == (401, "replayed")


def test_a_late_bid_is_a_final_409(live, raw):
    live.next_phase()
    response = raw.send(wire.SUBMIT, BID)
    assert (outcome(response), response.json()["final"]) == ((409, "round-closed"), True)


def test_a_nonce_is_remembered_for_as_long_as_its_ticket_is_good():
    seconds = HandClock(0)
    tickets = Tickets(seconds)
    ticket = tickets.issue()
    tickets.spend("key", "first")
    for seconds.now_ms, good in ((LIFE_S, True), (LIFE_S + 1, False)):
        tickets.spend("key", str(good))
        assert (tickets.is_fresh(ticket), tickets.is_spent("key", "first")) == (good, good)
    assert not tickets.is_fresh(f"{ticket}999")
    assert not Tickets(seconds).is_fresh(tickets.issue())


def test_an_allowance_refills_up_to_its_burst():
    seconds = HandClock(0)
    buckets = Buckets(Rate(2, 1), seconds)
    for seconds.now_ms, allowed in ((0, 2), (1, 1), (100, 2)):
        assert sum(buckets.take("party") for _ in range(5)) == allowed


def test_nobody_can_lock_out_another_even_from_the_same_address(tmp_path):
    limits = RateLimits(desktop=Rate(3, 0), failures=Rate(2, 0))
    with serving(tmp_path, limits=limits) as live, closing(Raw(live.credentials("A1"))) as raw:
        live.open_round_1()
        forged = raw.headers(wire.SUBMIT.path, b"")
        statuses = [raw.send(wire.SUBMIT, BID, forged).status_code for _ in range(4)]
        assert statuses == [401, 401, 429, 429]
        mine = live.gateway("A1")
        assert [mine.look_up("s") for _ in range(3)] == [None] * 3
        with pytest.raises(NoAnswer, match="too many requests"):
            mine.submit(submission("s", A=3000))
        assert live.gateway("A2").submit(submission("s", A=3000)).number == 1


def test_a_body_that_never_arrives_is_given_up_on(tmp_path):
    with serving(tmp_path, limits=RateLimits(body_s=0.01)) as live:
        trust = ssl.create_default_context(cadata=live.site.certificate_pem)
        with closing(HTTPSConnection(urlsplit(live.site.address).netloc, context=trust)) as slow:
            slow.request("POST", wire.SUBMIT.path, b"{", {"Content-Length": "99"})
            assert slow.getresponse().status == 408


def test_a_bid_wakes_its_own_group_alone_and_a_round_wakes_all(live, monkeypatch):
    live.open_round_1()
    sender = live.gateway("A1")
    gateways = {name: live.gateway(name) for name in ("A2", "Beta One")}
    revisions = {name: each.watch(None).view.revision for name, each in gateways.items()}
    looks, watch = [], BidderService.watch
    monkeypatch.setattr(BidderService, "watch", lambda b, at: looks.append(b._name) or watch(b, at))
    with ThreadPoolExecutor() as pool:
        polls = {name: pool.submit(gateways[name].watch, at) for name, at in revisions.items()}
        wait_until(lambda: len(looks) == 2)
        receipt = sender.submit(submission("s", A=3000))
        assert polls["A2"].result().view.receipts == (receipt,)
        assert looks.count("Beta One") == 1
        live.next_phase()
        assert polls["Beta One"].result().view.clock.round_number == 2


def test_revoking_a_desktop_ends_its_poll_and_spares_the_persons_other(live):
    lost, desk = live.gateway("A1"), live.desk()
    revision = lost.watch(None).view.revision
    with closing(Raw(live.enrol("A1"))) as kept, ThreadPoolExecutor() as pool:
        live.host.last_seen_ms.clear()
        poll = pool.submit(lost.watch, revision)
        wait_until(lambda: live.host.last_seen_ms)
        person = next(each for each in desk.overview().people if each.name == "A1")
        desk.revoke("A1", person.desktops[0].key)
        assert isinstance(poll.exception(), AccessDenied)
        assert outcome(kept.send(wire.WATCH, wire.WatchRequest(None))) == (200,)


def asks_aimed_at_beta(call_id):
    theirs = submission("stolen", version=1, **{"BETA-CMU": 100})
    return {
        wire.EnrolRequest: wire.EnrolRequest("Beta One", "guess", "Laptop"),
        wire.WatchRequest: wire.WatchRequest(None),
        wire.Submission: theirs,
        wire.IdRequest: wire.IdRequest("beta-bid"),
        wire.DeclineRequest: wire.DeclineRequest("beta-bid", ""),
        wire.MessageRequest: wire.MessageRequest("Hello"),
        CodeReport: CodeReport(1, 0),
        wire.DeskMessageRequest: wire.DeskMessageRequest("Hello", "Beta"),
        wire.AddPersonRequest: wire.AddPersonRequest("Newcomer", Role.BIDDER, "Beta"),
        wire.InviteRequest: wire.InviteRequest("Beta One", 1000),
        wire.RevokeRequest: wire.RevokeRequest("Beta Two", None),
        wire.ApprovalRuleRequest: wire.ApprovalRuleRequest("Beta", False),
        wire.ExtendRequest: wire.ExtendRequest(1, 1),
        wire.PaceRequest: wire.PaceRequest(1000, 0),
        wire.EndNowRequest: wire.EndNowRequest(1),
        wire.LineRequest: wire.LineRequest("Beta One", True),
        wire.DeclareRequest: wire.DeclareRequest(Standing.FINAL, ""),
        wire.OpenCallRequest: wire.OpenCallRequest("Beta One", "guess"),
        wire.CallBidsRequest: wire.CallBidsRequest(call_id, theirs),
        wire.CallApprovalRequest: wire.CallApprovalRequest(call_id, "beta-bid"),
        wire.PersonRequest: wire.PersonRequest("Beta One"),
        wire.EmptyReply: wire.EmptyReply(),
        StartPlan: StartPlan(),
        type(None): None,
    }


@pytest.mark.parametrize(
    ("name", "allowed"),
    [
        ("A1", ("bidder/", "debrief")),
        (MONITOR, ("desk/overview", "desk/record", "debrief")),
        ("Auctioneer", ("desk/", "debrief")),
        ("unsigned", ()),
        ("revoked", ()),
    ],
)
def test_every_route_in_every_role(live, name, allowed):
    live.open_round_1()
    beta = live.gateway("Beta One")
    beta.submit(submission("beta-bid", **{"BETA-CMU": 3217}))
    beta.send_message("Beta's secret")
    call = live.operator.open_call("Beta One", beta.new_code_sheet().codes[0])
    with closing(Raw(live.credentials(name if allowed else "A2"))) as raw:
        if name == "revoked":
            live.operator.revoke("A2")
        before, asks = beta.watch(None).view, asks_aimed_at_beta(call.id)
        described = raw.client.get("/openapi.json").json()["paths"]
        assert set(described) == {operation.path for operation in OPERATIONS}
        for operation in OPERATIONS:
            response = raw.send(operation, asks[operation.ask], {} if name == "unsigned" else None)
            is_allowed = operation.name.startswith(("public", *allowed))
            assert response.status_code in ((200, 409) if is_allowed else (401, 403, 429))
            if name not in (MONITOR, "Auctioneer"):
                told = json.dumps(response.json())
                assert not [word for word in ("Beta", "RIVAL", ": 3217", ": 3700") if word in told]
    assert name == "Auctioneer" or beta.watch(None).view == before
