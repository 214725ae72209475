"""What only the live gateway has: enrolment, distrust of replies, and a line that can fail."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.connection.credentials import Credentials, new_credentials
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.https import HttpsGateway, enrol
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.actions.bidder import BidderService
from exitbid_host.actions.invitations import USUAL_LIFE_MS, invitation_file, read_invitation
from exitbid_host.protocol.codec import decode, encode
from exitbid_host.protocol.messages import BidChange, StandingBid, Submission
from exitbid_host.protocol.signing import Signer, new_secret
from tests.builders import FIXTURES
from tests.host.helpers import refused
from tests.servers import codes_of, serving, submission, wait_until

INVITATION = (FIXTURES / "host-1" / "A1.exitbid-invitation").read_text()


@pytest.fixture
def live(tmp_path):
    with serving(tmp_path) as live:
        live.open_round_1()
        yield live


def test_an_invitation_enrols_one_desktop_which_may_ask_again(live):
    invitation = read_invitation(invitation_file(live.desk().invite("A1")))
    stored = encode(new_credentials(invitation))
    enrol(decode(Credentials, stored))
    live.clock.now_ms += USUAL_LIFE_MS
    enrol(decode(Credentials, stored))
    with pytest.raises(Refusal, match="Another computer"):
        enrol(new_credentials(invitation))
    with closing(HttpsGateway(decode(Credentials, stored))) as gateway:
        assert gateway.watch(None).view.person == "A1"


def test_an_invitation_fails_once_replaced_expired_or_revoked_or_for_another_person(live):
    replaced, expired = live.invitation("A1"), live.invitation("A1")
    live.clock.now_ms += USUAL_LIFE_MS
    revoked, mine = live.invitation("A2"), live.invitation("Beta One")
    live.operator.revoke("A2")
    for invitation, words in (
        (replaced, "A newer invitation has replaced"),
        (expired, "expired"),
        (revoked, "not valid"),
        (replace(mine, person="Auctioneer"), "not valid"),
        (replace(mine, host_key="0" * 64), "Another auction"),
    ):
        with pytest.raises(Refusal, match=words):
            enrol(new_credentials(invitation))


def test_secrets_stay_out_of_reprs(live):
    credentials, sheet = live.credentials("A1"), live.gateway("A1").new_code_sheet()
    shown = repr((credentials, sheet))
    assert not [s for s in (credentials.private_key, credentials.token, *sheet.codes) if s in shown]


@pytest.mark.parametrize(
    "data",
    [
        INVITATION.replace("\n", "\r\n").encode("utf-8-sig"),
        INVITATION.encode("utf-16"),
        f"\n  {INVITATION.replace('3' * 64, '3' * 30 + chr(10) + '3' * 34)}\n",
    ],
)
def test_a_version_1_invitation_is_read_however_it_was_saved_or_pasted(data):
    invitation = read_invitation(data)
    assert (invitation.person, invitation.group, invitation.token) == ("A1", "Alpha", "3" * 64)


def test_a_cut_off_or_newer_invitation_is_explained():
    for text in (INVITATION[:-20], "", "[]", '{"version": "1"}', b"\xff"):
        with refused("not-an-invitation"):
            read_invitation(text)
    with refused("newer"):
        read_invitation(INVITATION.replace('"version": 1', '"version": 2'))


def test_a_receipt_that_the_host_did_not_sign_is_never_passed_on(live, monkeypatch):
    gateway, impostor = live.gateway("A1"), Signer(new_secret())
    monkeypatch.setattr(live.host._signer, "sign_receipt", impostor.sign_receipt)
    for call, argument in (
        (gateway.submit, submission("s", A=3000)),
        (gateway.look_up, "s"),
        (gateway.abandon, "s"),
        (gateway.watch, None),
    ):
        with pytest.raises(NoAnswer, match="signature"):
            call(argument)


def test_a_receipt_for_other_bids_is_never_passed_on(live, monkeypatch):
    submit = BidderService.submit
    monkeypatch.setattr(
        BidderService, "submit", lambda bidder, _: submit(bidder, submission("s", A=300))
    )
    with pytest.raises(NoAnswer, match="other bids"):
        live.gateway("A1").submit(submission("s", A=3000))


def test_a_standing_bid_with_no_receipt_is_never_passed_on(live):
    with live.host.transaction() as transaction:
        transaction.host_state.groups["Alpha"].bids["A"] = StandingBid(Bid(3000), 1, 1)
    with pytest.raises(NoAnswer, match="does not match its receipts"):
        live.gateway("A1").watch(None)


def test_closing_ends_a_long_poll(live):
    gateway = live.gateway("A1")
    revision = gateway.watch(None).view.revision
    live.host.last_seen_ms.clear()
    with ThreadPoolExecutor() as pool:
        poll = pool.submit(gateway.watch, revision)
        wait_until(lambda: live.host.last_seen_ms)
        gateway.close()
        assert "closed" in str(poll.exception())
    with pytest.raises(NoAnswer, match="closed"):
        gateway.look_up("s")


def test_a_silent_or_absent_server_is_no_answer_with_the_cause(live, monkeypatch):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"https://127.0.0.1:{silent.getsockname()[1]}"
        with closing(HttpsGateway(replace(live.credentials("A1"), address=address))) as gateway:
            with pytest.raises(NoAnswer, match="refused the connection"):
                gateway.submit(submission("s", A=3000))
            silent.listen()
            monkeypatch.setattr(gateway._line, "_limit_s", 0.05)
            with pytest.raises(NoAnswer, match="did not answer in time"):
                gateway.submit(submission("s", A=3000))


def test_an_oversized_submission_is_refused(live):
    huge = Submission("s", 1, (BidChange("A", 0, Bid(1), "x" * 2000),) * 1000)
    assert codes_of(live.gateway("A1").submit(huge)) == ["too-large"]
