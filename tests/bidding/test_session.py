"""What a bidder is told, and what goes out by itself, when the line or the disk fails."""

from dataclasses import replace

import pytest

from exitbid.bidding.local_state import LOCAL_STATE_DOCUMENT, load_local_state
from exitbid.common.runner import Lane
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.messages import AwaitingApproval, Receipt, Refused, Restoration
from tests.builders import FIXTURES
from tests.servers import ROUND_MS, START_MS, submission

EXIT, ONE_YEAR = PriceField.EXIT, PriceField.ONE_YEAR


def why_returned(desktop, cmu_id="A"):
    assert not desktop.position.outbox
    return desktop.position.drafts[cmu_id].returned.code


# Contact


def test_a_failed_send_means_offline_at_once_and_in_doubt(desktop, in_doubt):
    assert desktop.session.contact.problem == "The server cannot be reached."
    assert desktop.state("A") == "Sent, no receipt yet"
    assert desktop.position.standing("A").bid == Bid()


def test_silence_means_offline_after_15_seconds(desktop):
    last_heard_ms = desktop.time()
    desktop.stuck = {Lane.WATCH, Lane.CHASE}
    desktop.wait(14_800)
    assert desktop.session.contact.problem is None
    desktop.wait(200)
    assert desktop.logged() == ["Offline"]
    assert desktop.session.contact.last_heard_host_ms == last_heard_ms


def test_a_line_that_carries_updates_and_no_bids_stays_offline(desktop):
    desktop.dropped = {"submit"}
    desktop.bid(A="30")
    desktop.wait(5_000)
    assert desktop.logged().count("Offline") == 1
    assert "Back online" not in desktop.logged()
    desktop.reconnect()
    assert (desktop.state("A"), desktop.session.contact.problem) == ("Confirmed", None)


def test_a_long_outage_does_not_flood_the_log(desktop, in_doubt):
    desktop.wait(120_000)
    assert desktop.logged() == ["Sending", "No answer", "Offline"]


def test_waking_from_sleep_counts_the_time_asleep(desktop):
    desktop.type("A", "30")
    desktop.stuck = {Lane.WATCH, Lane.CHASE}
    desktop.time.now_ms += ROUND_MS
    desktop.session.tick()
    assert desktop.session.contact.problem == "The server has gone silent."
    with pytest.raises(Refusal, match=r"Round 2 is not open yet.* by the timetable"):
        desktop.bid()


def test_a_change_during_the_review_stops_the_send(desktop):
    desktop.type("A", "30")
    reviewed = desktop.session.review()
    desktop.auction.gateway("A2").submit(submission("theirs", A=3500))
    desktop.wait(200)
    with pytest.raises(Refusal, match="changed during the review"):
        desktop.session.send(reviewed)
    assert desktop.held("A") == 3500


def test_a_failure_from_before_the_last_answer_is_no_outage(desktop):
    desktop.stuck = {Lane.WATCH, Lane.CHASE}
    desktop.bid(AT="20")
    desktop.wait(1_000)
    desktop.stuck = set()
    desktop.bid(A="30")
    desktop.fail_stuck()
    assert desktop.session.contact.problem is None
    assert "Offline" not in desktop.logged()


def test_a_late_send_raises_the_alarm_and_its_receipt_still_counts(desktop):
    desktop.stuck = set(Lane) - {Lane.DISK}
    desktop.bid(A="30")
    desktop.wait(4_800)
    assert desktop.session.contact.problem is None
    desktop.wait(200)
    assert "It may still arrive" in desktop.session.contact.problem
    desktop.wait(5_000)
    desktop.finish_stuck(Lane.SEND)
    assert (desktop.state("A"), desktop.session.contact.problem) == ("Confirmed", None)


def test_a_stalled_chase_does_not_hold_up_another_send(desktop, in_doubt):
    desktop.dropped, desktop.stuck = set(), {Lane.WATCH, Lane.CHASE}
    desktop.wait(2_000)
    assert Lane.SEND not in [lane for lane, *_ in desktop.waiting]
    desktop.bid(AT="20")
    assert (desktop.held("AT"), desktop.held("A")) == (2000, None)


def test_a_listener_that_fails_does_not_strand_a_send(desktop, logged_errors):
    def fail(_):
        raise RuntimeError("A broken pane")

    desktop.type("A", "30")
    desktop.position.changed.add(fail)
    desktop.bid()
    assert (desktop.held("A"), desktop.state("A")) == (3000, "Confirmed")
    assert {str(error) for error in logged_errors} == {"A broken pane"}
    logged_errors.clear()


# Reconnecting


def test_a_waiting_send_goes_out_after_the_host_is_asked_about_it(desktop, in_doubt):
    desktop.reconnect()
    assert [each for each in desktop.asked if each != "watch"] == ["look_up", "submit"]
    assert [answer.submission for answer in desktop.answers] == [in_doubt]


def test_a_lost_receipt_is_found_and_told_once(desktop):
    desktop.unanswered = {"submit"}
    desktop.bid(A="30")
    desktop.reconnect()
    assert "submit" not in desktop.asked
    assert [type(answer) for answer in desktop.answers] == [Receipt]
    assert desktop.state("A") == "Confirmed"


def test_a_receipt_that_overtakes_its_send_is_told_and_logged(desktop):
    desktop.stuck = {Lane.SEND}
    desktop.bid(A="30")
    (outgoing,) = desktop.position.outbox.values()
    receipt = desktop.direct.submit(outgoing.submission)
    desktop.wait(200)
    assert (desktop.answers, desktop.logged()) == ([receipt], ["Sending", "Receipt"])


def test_a_send_whose_round_has_closed_returns_to_a_draft(desktop, in_doubt):
    desktop.auction.next_phase()
    desktop.auction.next_phase()
    desktop.reconnect()
    assert why_returned(desktop) == "round-closed"
    assert (desktop.draft("A"), desktop.held("A")) == ({EXIT: "30.00"}, None)


def test_a_send_goes_out_in_an_extension_that_the_desktop_missed(desktop, in_doubt):
    desktop.auction.operator.extend(60_000)
    desktop.time.now_ms += ROUND_MS
    desktop.reconnect()
    assert desktop.held("A") == 3000


def test_a_send_returns_to_a_draft_if_a_colleague_has_bid_since(desktop, in_doubt):
    desktop.auction.gateway("A2").submit(submission("theirs", A=3500))
    desktop.reconnect()
    assert why_returned(desktop) == "version-conflict"
    assert desktop.session.review().lines[0].changed_by == "A2"


def test_a_send_replaced_by_telephone_is_closed_at_the_host(desktop, in_doubt):
    desktop.session.note_telephoned({"A": Bid(2800)})
    desktop.reconnect()
    assert not desktop.position.outbox
    assert not desktop.position.drafts
    assert isinstance(desktop.direct.submit(in_doubt), Refused)


def test_a_call_that_placed_the_same_bid_raises_no_alarm(desktop, in_doubt):
    desktop.enter_by_telephone(A=3000)
    desktop.session.note_telephoned({"A": Bid(3000)})
    assert desktop.state("A") == "Telephoned, no receipt yet"
    desktop.reconnect()
    assert (desktop.state("A"), desktop.answers) == ("Confirmed", [])


@pytest.mark.parametrize("bids_since", [0, 1, 2])
def test_a_host_restored_from_a_backup_is_believed_and_its_lost_receipt_is_kept(
    desktop, tmp_path, bids_since
):
    desktop.bid(A="30")
    desktop.cut()
    desktop.wait(200)
    desktop.restore_backup(tmp_path / "restored")
    for version in range(bids_since):
        desktop.auction.gateway("A2").submit(submission(f"s{version}", version=version, AT=2000))
    desktop.reconnect()
    receipt, warning = desktop.answers
    assert "no longer has receipt 1" in warning.problems[0].message
    assert desktop.position.view == desktop.direct.watch(None).view
    desktop.start()
    assert desktop.position.standing("A").bid == Bid()
    assert (desktop.draft("A"), desktop.position.disowned) == ({EXIT: "30.00"}, (receipt,))


def test_a_lost_receipt_is_not_shown_as_placed_after_a_crash_that_kept_only_the_view(desktop):
    desktop.bid(A="30")
    desktop.wait(200)
    restoration = Restoration(START_MS, desktop.time())
    desktop.first_view = replace(desktop.first_view, restoration=restoration)
    desktop.start()
    assert desktop.position.standing("A").bid == Bid()
    assert (desktop.state("A"), desktop.draft("A")) == ("Lost by the server", {EXIT: "30.00"})


# The telephone


def test_a_misheard_bid_is_shown_until_it_is_put_right(desktop):
    desktop.enter_by_telephone(A=1300)
    desktop.session.note_telephoned({"A": Bid(3000)})
    desktop.wait(200)
    assert desktop.state("A") == "NOT as telephoned"
    desktop.bid(A="31")
    desktop.wait(200)
    assert desktop.state("A") == "Confirmed"


def test_a_call_is_not_settled_while_an_older_send_can_land_on_it(desktop, in_doubt):
    desktop.session.note_telephoned({"A": Bid()})
    desktop.dropped.remove("watch")
    desktop.wait(2_000)
    desktop.direct.submit(in_doubt)
    desktop.reconnect()
    assert desktop.state("A") == "NOT as telephoned"


def test_a_call_is_checked_without_waiting_for_a_long_poll(desktop):
    desktop.stuck = {Lane.WATCH}
    desktop.wait(200)
    desktop.dropped = {"submit"}
    desktop.bid(A="30")
    desktop.enter_by_telephone(A=2800)
    desktop.session.note_telephoned({"A": Bid(2800)})
    assert desktop.position.standing("A").bid == Bid(2800)
    desktop.reconnect()
    assert not desktop.position.telephoned


def test_a_call_about_one_cmu_does_not_replace_what_was_sent_for_another(desktop):
    desktop.cut()
    desktop.session.note_telephoned({"A": Bid(2800)})
    desktop.bid(A="30", AT="20")
    desktop.session.note_telephoned({"AT": Bid(1900)})
    desktop.position.redraft_telephoned(["A"])
    desktop.reconnect()
    assert desktop.draft("A") == {EXIT: "30.00"}


def test_a_price_typed_during_a_call_is_kept(desktop):
    desktop.type("A", "30")
    desktop.type("A", "40", ONE_YEAR)
    desktop.session.note_telephoned({"A": Bid(3000)})
    assert desktop.draft("A") == {ONE_YEAR: "40.00"}
    desktop.position.redraft_telephoned(["A"])
    assert desktop.draft("A") == {EXIT: "30.00", ONE_YEAR: "40.00"}


def test_a_call_that_awaits_approval_withdraws_the_send_and_is_no_contradiction(desktop):
    desktop.auction.operator.require_approval("Alpha", True)
    desktop.bid(A="30")
    desktop.wait(3_000)
    assert [type(answer) for answer in desktop.answers] == [AwaitingApproval]
    called = desktop.enter_by_telephone(A=2800)
    desktop.session.note_telephoned({"A": Bid(2800)})
    desktop.wait(2_000)
    assert desktop.position.view.awaiting_approval == (called,)
    assert not desktop.position.telephoned["A"].contradicted


# Typing while a bid is in doubt


def test_typing_the_confirmed_price_again_is_a_change_of_mind(desktop, in_doubt):
    desktop.type("A", "")
    assert desktop.session.review().left_out[0].code == "earlier-send-open"
    desktop.direct.submit(in_doubt)
    desktop.reconnect()
    (line,) = desktop.session.review().lines
    assert (line.standing.bid, line.bid, line.changed_by) == (Bid(3000), Bid(), None)


def test_a_returned_send_does_not_overwrite_what_was_typed_since(desktop, in_doubt):
    desktop.type("A", "29")
    desktop.auction.next_phase()
    desktop.reconnect()
    assert desktop.draft("A") == {EXIT: "29.00"}


# The disk


def test_a_send_that_could_not_be_saved_never_goes_out_even_if_the_save_landed(desktop):
    desktop.type("A", "30")
    desktop.disk_fails = desktop.failed_saves_land = True
    desktop.bid()
    assert why_returned(desktop) == "not-saved"
    desktop.disk_fails = False
    desktop.start()
    desktop.wait(200)
    assert (why_returned(desktop), desktop.held("A")) == ("interrupted", None)


def test_a_send_that_could_not_be_saved_can_go_without_saving(desktop):
    desktop.disk_fails = True
    desktop.bid(A="30")
    assert "The disk is full" in desktop.session.save_problem
    assert desktop.held("A") is None
    desktop.session.send(desktop.session.review(), without_saving=True)
    assert (desktop.held("A"), desktop.state("A")) == (3000, "Confirmed")


def test_a_disk_that_hangs_gives_the_send_back(desktop):
    desktop.stuck = {Lane.DISK}
    desktop.bid(A="30")
    desktop.wait(5_000)
    assert why_returned(desktop) == "not-saved"
    desktop.stuck = set()
    desktop.finish_stuck(Lane.DISK)
    desktop.wait(2_000)
    assert (desktop.held("A"), desktop.session.save_problem) == (None, None)


def test_a_send_in_doubt_is_taken_up_after_a_crash(desktop, in_doubt):
    desktop.start()
    assert desktop.state("A") == "Sent, no receipt yet"
    desktop.reconnect()
    assert desktop.held("A") == 3000


def test_a_start_from_an_older_view_still_shows_what_was_confirmed(desktop):
    desktop.bid(A="30")
    desktop.wait(200)
    desktop.start()
    assert desktop.position.standing("A").bid == Bid(3000)


def test_the_first_stored_format_is_read(desktop):
    desktop.documents[LOCAL_STATE_DOCUMENT] = (FIXTURES / "work-1.json").read_bytes()
    work = load_local_state(desktop)
    assert work.drafts["A"].texts == {ONE_YEAR: "4o"}
    assert work.outbox[0].submission.changes[0].bid == Bid(2900)
    assert work.outbox[0].replaced_by_telephone
    assert work.telephoned["A"].bid == Bid(2800)
    assert work.guide.bids == {"A": Bid(3000)}
    desktop.start()
    assert desktop.position.standing("AT").bid == Bid(2000)
    assert desktop.logged()[:2] == ["Sending", "Receipt"]


@pytest.mark.parametrize(
    ("stored", "code"), [(b'{"version": 99}', "newer-document"), (b"{", "damaged-document")]
)
def test_work_that_cannot_be_read_is_reported_and_kept(desktop, stored, code):
    desktop.documents[LOCAL_STATE_DOCUMENT] = stored
    with pytest.raises(Refusal) as refusal:
        desktop.start()
    assert (refusal.value.problems[0].code, desktop.documents[LOCAL_STATE_DOCUMENT]) == (
        code,
        stored,
    )
