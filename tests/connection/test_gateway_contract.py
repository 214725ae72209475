"""What a bidder can rely on, in process and over real HTTPS alike."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import Bid
from exitbid_host.audit.verification import verify
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.messages import (
    AwaitingApproval,
    BidChange,
    Channel,
    Receipt,
    Standing,
    StandingBid,
    Submission,
)
from exitbid_host.protocol.signing import digest, receipt_is_signed
from exitbid_host.web.limits import RateLimits
from tests.host.helpers import bulky, full_disk, refused
from tests.servers import ROUND_MS, codes_of, in_process, serving, submission


@pytest.fixture(params=["in process", "https"])
def auction(request, tmp_path):
    folder, limits = tmp_path / "auction", RateLimits(long_poll_s=0.05)
    running = serving(folder, limits=limits) if request.param == "https" else in_process(folder)
    with running as auction:
        auction.open_round_1()
        yield auction


@pytest.fixture
def mine(auction):
    return auction.gateway("A1")


def view(gateway):
    return gateway.watch(None).view


def test_an_accepted_bid_has_a_signed_receipt_that_a_colleague_sees(auction, mine):
    colleague = auction.gateway("A2")
    before = view(colleague)
    sent = Submission("s", 1, (BidChange("A", 0, Bid(3000), "The board agreed"),))
    receipt = mine.submit(sent)
    assert (receipt.number, receipt.person, receipt.channel) == (1, "A1", Channel.ONLINE)
    assert (receipt.submission, receipt.accepted_at_ms) == (sent, auction.clock.now_ms)
    assert receipt_is_signed(auction.host.public_key, receipt)
    after = colleague.watch(before.revision).view
    assert after.bids == {"A": StandingBid(Bid(3000), 1, 1), "AT": StandingBid()}
    assert after.receipts == (receipt,)


def test_a_repeat_returns_the_first_receipt_even_after_the_round(auction, mine):
    assert mine.look_up("s") is None
    receipt = mine.submit(submission("s", A=3000))
    auction.next_phase()
    assert mine.submit(submission("s", A=3000)) == mine.look_up("s") == mine.abandon("s") == receipt
    assert codes_of(mine.submit(submission("s", A=3001))) == ["id-reused"]
    assert view(mine).receipts == (receipt,)


def test_one_bad_bid_refuses_the_whole_submission(mine):
    answer = mine.submit(submission("s", A=3000, AT=2501))
    assert [problem.cmu_id for problem in answer.problems] == ["AT"]
    assert view(mine).bids["A"] == StandingBid()


def test_a_refusal_is_final_even_when_the_same_bid_would_now_pass(auction, mine):
    early = submission("s", round_number=2, A=3000)
    assert codes_of(mine.submit(early)) == ["round-not-open"]
    auction.next_phase()
    auction.next_phase()
    assert codes_of(mine.submit(early)) == codes_of(mine.look_up("s")) == ["round-not-open"]
    assert isinstance(mine.submit(replace(early, id="new")), Receipt)


def test_an_abandoned_submission_cannot_arrive_late(mine):
    assert codes_of(mine.abandon("s")) == ["abandoned"]
    assert codes_of(mine.submit(submission("s", A=3000))) == ["abandoned"]


def test_the_hosts_clock_decides_what_is_late_to_the_millisecond(auction, mine):
    auction.clock.now_ms += ROUND_MS - 1
    assert isinstance(mine.submit(submission("in-time", A=3000)), Receipt)
    auction.clock.now_ms += 1
    assert codes_of(mine.submit(submission("late", AT=2000))) == ["round-closed"]


def test_of_colleagues_who_bid_at_once_one_wins_and_the_rest_are_told_the_cmu(auction, mine):
    gateways = [mine, auction.gateway("A2")] * 3
    with ThreadPoolExecutor(6) as pool:
        sent = [pool.submit(g.submit, submission(f"s{n}", A=3000)) for n, g in enumerate(gateways)]
    lost = [each.result() for each in sent if not isinstance(each.result(), Receipt)]
    assert [(r.problems[0].code, r.problems[0].cmu_id) for r in lost] == [
        ("version-conflict", "A")
    ] * 5


def test_a_submission_of_the_wrong_form_is_refused(mine):
    change = BidChange("A", 0, Bid(3000))
    cases = {
        "empty-submission": Submission("a", 1, ()),
        "duplicate-cmu": Submission("b", 1, (change, change)),
        "bad-id": Submission("x" * 101, 1, (change,)),
        "bad-submission": submission("c", A=10**30),
        "bad-text": Submission("d", 1, (replace(change, acknowledgement="\ud800"),)),
    }
    assert [codes_of(mine.submit(sent)) for sent in cases.values()] == [[code] for code in cases]
    assert view(mine).receipts == ()


def test_nothing_that_another_group_does_shows(auction, mine):
    before = view(mine)
    other = auction.gateway("Beta One")
    other.submit(submission("s", **{"BETA-CMU": 3000}))
    other.send_message("Hello")
    other.new_code_sheet()
    auction.operator.send_message("For Beta", "Beta")
    assert mine.watch(before.revision).view is None
    assert view(mine) == before
    assert mine.look_up("s") is None
    assert mine.submit(submission("s", A=3000)).number == 1
    assert not any(word in encode(view(mine)) for word in (b"Beta", b"BETA", b"RIVAL"))
    assert [cmu.lottery for cmu in before.cmus] == [None, None]


def test_another_groups_cmu_is_refused_just_as_an_unknown_one(auction, mine):
    auction.gateway("Beta One").submit(submission("s", **{"BETA-CMU": 3000}))
    answers = {
        encode(mine.submit(submission(cmu_id, **{cmu_id: 9900}))).decode().replace(cmu_id, "?")
        for cmu_id in ("BETA-CMU", "RIVAL", "NOBODY")
    }
    assert len(answers) == 1
    assert "unknown-cmu" in answers.pop()


def test_the_end_brings_only_my_awards_and_the_seed_that_was_promised(auction, mine):
    before = view(mine)
    assert (before.result, before.lottery_seed) == (None, None)
    mine.submit(submission("s", A=6000))
    auction.play_to_the_end()
    after = view(mine)
    assert (after.clock.phase, after.result.standing) == (Phase.ENDED, Standing.PROVISIONAL)
    assert (after.result.clearing.round_number, after.result.clearing.price_pence) == (8, 3500)
    assert [award.cmu_id for award in after.result.awards] == ["AT"]
    assert digest(after.lottery_seed) == before.lottery_seed_hash


def test_a_full_disk_gives_no_receipt_and_the_same_id_works_afterwards(auction, mine):
    with full_disk(auction.host):
        with pytest.raises(NoAnswer, match="disk is full"):
            mine.submit(bulky("s"))
        assert mine.look_up("s") is None
        assert view(mine).receipts == ()
    assert mine.submit(bulky("s")).number == 1


def test_messages_go_both_ways(auction, mine):
    mine.send_message("<b>Help</b>")
    auction.operator.send_message("On our way", "Alpha")
    auction.operator.send_message("To all")
    assert [(m.text, m.from_auctioneer, m.to_everyone) for m in view(mine).messages] == [
        ("<b>Help</b>", False, False),
        ("On our way", True, False),
        ("To all", True, True),
    ]
    for text in (" ", "x" * 2001, "\x1b[2J"):
        with refused("bad-text"):
            mine.send_message(text)


def test_a_new_code_sheet_shows_in_my_view_alone(auction, mine):
    colleague = auction.gateway("A2")
    before, theirs = view(mine), view(colleague)
    sheet = mine.new_code_sheet()
    status = mine.watch(before.revision).view.sheet
    assert (status.number, status.next_code_number, status.code_count) == (1, 1, len(sheet.codes))
    assert colleague.watch(theirs.revision).view is None


def test_a_revoked_person_is_shut_out_at_once(auction, mine):
    auction.operator.revoke("A1")
    with pytest.raises(AccessDenied, match="revoked"):
        mine.submit(submission("s", A=3000))
    with pytest.raises(AccessDenied):
        mine.watch(None)


def test_my_own_record_verifies(auction, mine):
    receipt = mine.submit(submission("s", A=3000))
    assert verify(mine.export_record(), auction.host.public_key).content.receipts == (receipt,)


class TestApproval:
    @pytest.fixture
    def colleague(self, auction, mine):
        auction.operator.require_approval("Alpha", True)
        assert isinstance(mine.submit(submission("s", A=3000)), AwaitingApproval)
        return auction.gateway("A2")

    def test_it_counts_only_once_another_person_approves(self, auction, mine, colleague):
        waiting = view(colleague)
        assert waiting.requires_approval
        assert waiting.bids["A"] == StandingBid()
        assert waiting.awaiting_approval == (mine.submit(submission("s", A=3000)),)
        with refused("own-submission"):
            mine.approve("s")
        with refused("unknown-submission"):
            auction.gateway("Beta One").approve("s")
        receipt = colleague.approve("s")
        assert (receipt.person, receipt.approved_by) == ("A1", "A2")
        assert colleague.approve("s") == colleague.decline("s") == mine.look_up("s") == receipt
        assert (view(mine).awaiting_approval, view(mine).bids["A"].version) == ((), 1)

    def test_it_lapses_when_the_round_closes(self, auction, mine, colleague):
        auction.next_phase()
        assert codes_of(colleague.approve("s")) == ["approval-lapsed"]
        assert view(mine).awaiting_approval == ()

    def test_it_can_be_declined_with_a_reason(self, mine, colleague):
        colleague.decline("s", "Too low")
        assert mine.look_up("s").problems[0].message == "A2 declined this submission. Too low"
        assert codes_of(colleague.approve("s")) == ["declined"]

    def test_its_sender_can_withdraw_it(self, mine, colleague):
        mine.abandon("s")
        assert codes_of(colleague.approve("s")) == ["abandoned"]

    def test_it_cannot_overwrite_a_bid_approved_meanwhile(self, mine, colleague):
        colleague.submit(submission("t", A=3100))
        mine.approve("t")
        assert codes_of(colleague.approve("s")) == ["version-conflict"]

    def test_it_goes_when_its_sender_is_revoked(self, auction, colleague):
        auction.operator.revoke("A1")
        assert codes_of(colleague.approve("s")) == ["sender-revoked"]
