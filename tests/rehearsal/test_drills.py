"""Drills without the window: what is stored, the auctioneer's limits, and the sealed-bid format."""

import shutil

import pytest

from exitbid.common.runner import ImmediateRunner
from exitbid.contingency.code_book import CodeBook
from exitbid.rehearsal import embedded
from exitbid.rehearsal.drills.record import DrillKind, Surprise, load_drills
from exitbid.rehearsal.drills.results import drills_report
from exitbid.rehearsal.isem_scenario import IsemScenario, market_for, usual_company
from exitbid.rehearsal.play import Rehearsal, draft, send_drafts
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.codes import new_code
from tests.builders import FIXTURES
from tests.rehearsal import one_rival
from tests.servers import wait_until


@pytest.fixture
def play():
    opened = []

    def start(made):
        opened.append(Rehearsal(made, ImmediateRunner()))
        opened[-1].tick()
        return opened[-1]

    yield start
    for each in opened:
        each.embedded.host.close()


@pytest.fixture
def rehearsal(play):
    return play(embedded.create(one_rival.scenario()))


def skip(rehearsal):
    rehearsal.skip(rehearsal.drills.auction_clock)
    session = rehearsal.session
    wait_until(
        lambda: rehearsal.tick() or rehearsal.drills.record.cut or not session.contact.problem
    )
    rehearsal.tick()


def said(rehearsal, kind):
    return [moment.text for moment in rehearsal.drills.record.log if moment.kind is kind]


def test_the_debrief_tells_a_fatal_miss_from_a_harmless_one(rehearsal):
    rehearsal.drills.cut()
    draft(rehearsal.embedded, {"DUNE09": Bid(7250), "FENS04": Bid(5200)})
    skip(rehearsal)
    fatal, harmless = said(rehearsal, DrillKind.MISSED)
    assert fatal.endswith("It is too late: it would have counted at this close.")
    assert harmless.endswith("It would have changed nothing at this close.")


def test_a_surprise_asked_for_late_comes_in_the_next_round(rehearsal):
    rehearsal.clock.advance_to(rehearsal.drills.closes_ms - 60_000)
    rehearsal.drills.set_surprise(True)
    for _ in range(3):
        assert rehearsal.drills.record.cut is None
        skip(rehearsal)
    assert rehearsal.drills.record.cut.round_number == 2
    assert rehearsal.session.contact.last_heard_host_ms == rehearsal.clock.now_ms()


def test_the_auctioneer_takes_no_bid_without_a_code_and_no_code_twice(rehearsal):
    code = CodeBook(rehearsal.session).sheet.codes[0]
    first, second = rehearsal.drills.dial(), rehearsal.drills.dial()
    with pytest.raises(Refusal):
        first.place({"FENS04": Bid(5200)})
    first.verify(code)
    with pytest.raises(Refusal, match="Price Cap"):
        first.place({"FENS04": Bid(9000)})
    first.hang_up()
    with pytest.raises(Refusal, match="has been used"):
        second.verify(code)
    assert "FENS04" not in rehearsal.embedded.host.auction_state.bids


def test_a_blocked_sheet_works_again_on_the_next_call(rehearsal):
    code, call = CodeBook(rehearsal.session).sheet.codes[0], rehearsal.drills.dial()
    for _ in range(4):
        with pytest.raises(Refusal, match="Tries left"):
            call.verify(new_code())
    for tried in (new_code(), code):
        with pytest.raises(Refusal, match="ring again"):
            call.verify(tried)
    call.hang_up()
    assert "that is the code" in rehearsal.drills.dial().verify(code)


def test_the_printed_sheet_works_when_a_round_is_played_again(rehearsal, play):
    book = CodeBook(rehearsal.session)
    book.note_printed(book.sheet)
    skip(rehearsal)
    skip(rehearsal)
    again = CodeBook(play(embedded.play_again(rehearsal.embedded, 2, None)).session)
    assert (again.sheet, again.printed) == (book.sheet, True)


def test_the_first_stored_format_is_read(rehearsal, play):
    rehearsal.close()
    shutil.copy(FIXTURES / "drills-1.json", rehearsal.embedded.folder / "drills.json")
    drills = play(embedded.resume(rehearsal.embedded.folder)).drills
    assert (drills.record.surprise, drills.record.loses_receipt) == (Surprise(2, 200_000), True)
    assert drills_report(drills.verdicts()).rows[0] == (1, "09:56:00", "4:00", "The line was cut.")


def test_drills_run_in_a_sealed_bid_auction(play):
    market = market_for("isem-example", None, 1)
    rehearsal = play(embedded.create(IsemScenario(market, usual_company(market), 1)))
    position, code = rehearsal.session.position, CodeBook(rehearsal.session).sheet.codes[0]
    unit = position.cmus[0].cmu_id
    position.edit(position.edits_for(unit, market.offers[unit]))
    rehearsal.drills.set_colleague_bids(True)
    send_drafts(rehearsal)
    assert [receipt.person for receipt in position.view.receipts] == ["Your colleague"]

    rehearsal.drills.begin_outage()
    assert rehearsal.drills.record.cut is None
    rehearsal.drills.cut()
    call = rehearsal.drills.dial()
    call.verify(code)
    assert "with receipt 2" in call.place({unit: market.offers[unit]})
    skip(rehearsal)
    assert [each.headline for each in rehearsal.drills.verdicts()] == [
        "The gate: nothing was missed."
    ]


def final_verdict(rehearsal):
    wait_until(lambda: rehearsal.tick() or rehearsal.drills.verdicts()[-1].is_final)
    (verdict,) = rehearsal.drills.verdicts()
    return verdict


def send(rehearsal, bids):
    draft(rehearsal.embedded, bids)
    send_drafts(rehearsal)
    rehearsal.tick()


def send_a_mistake(rehearsal):
    send(rehearsal, {"DUNE09": Bid(4300)})
    rehearsal.drills.set_holds_send(True)
    send(rehearsal, {"DUNE09": Bid(7300)})
    assert rehearsal.drills.record.held


def test_an_auction_can_end_unseen_in_an_outage(rehearsal):
    send(rehearsal, {"DUNE09": Bid(7250), "FENS04": Bid(5200)})
    for _ in range(6):
        skip(rehearsal)
    rehearsal.drills.begin_outage()
    draft(rehearsal.embedded, {"FENS04": Bid(5700)})
    for _ in range(4):
        skip(rehearsal)
    assert rehearsal.session.position.expected.clock.round_number == 6
    rehearsal.drills.dial()
    skip(rehearsal)
    assert final_verdict(rehearsal).headline == "Rounds 4 to 5: 1 bid was missed."
    assert said(rehearsal, DrillKind.MISSED)[0].endswith("Result: No agreement.")
    assert said(rehearsal, DrillKind.CLOSED) == ["Bidding closed, and the auction ended."]


def test_an_outage_that_is_ended_early_is_judged_on_the_rounds_that_it_touched(rehearsal):
    rehearsal.drills.begin_outage()
    skip(rehearsal)
    skip(rehearsal)
    rehearsal.drills.restore()
    skip(rehearsal)
    assert final_verdict(rehearsal).headline == "Rounds 1 to 2: nothing was missed."


def test_an_outage_resumes_where_it_was_after_an_unheard_extension(rehearsal, play):
    rehearsal.drills.begin_outage()
    skip(rehearsal)
    skip(rehearsal)
    closes_ms = rehearsal.drills.closes_ms
    rehearsal.drills.extend(lambda: None, pytest.fail)
    rehearsal.clock.advance_to(closes_ms + 60_000)
    rehearsal.close()
    resumed = play(embedded.resume(rehearsal.embedded.folder))
    assert resumed.drills.closes_ms - resumed.clock.now_ms() == 4 * 60_000
    for _ in range(3):
        assert resumed.drills.record.cut
        skip(resumed)
    assert final_verdict(resumed).rounds == range(1, 4)


def test_taking_back_on_a_dead_line_does_not_stop_a_mistake(rehearsal):
    send_a_mistake(rehearsal)
    rehearsal.drills.cut()
    rehearsal.session.take_back(rehearsal.drills.record.held.submission.id)
    skip(rehearsal)
    assert said(rehearsal, DrillKind.LANDED)[0].endswith("With no line, telephone.")
    assert rehearsal.clock.speed == 1
    skip(rehearsal)
    assert final_verdict(rehearsal).mistakes == 1
    assert rehearsal.clock.speed == 10


def test_typing_over_a_mistake_stops_it(rehearsal):
    send_a_mistake(rehearsal)
    draft(rehearsal.embedded, {"DUNE09": Bid(4300)})
    wait_until(lambda: rehearsal.tick() or said(rehearsal, DrillKind.STOPPED))
    assert said(rehearsal, DrillKind.STOPPED)[0].startswith("You typed over the send")
    assert rehearsal.embedded.host.auction_state.bids["DUNE09"] == Bid(4300)


def test_a_mistake_that_landed_can_be_put_right(rehearsal):
    send_a_mistake(rehearsal)
    skip(rehearsal)
    send(rehearsal, {"DUNE09": Bid(4300)})
    skip(rehearsal)
    verdict = final_verdict(rehearsal)
    assert not verdict.went_wrong
    assert verdict.summary.endswith("You put it right before the close.")


def test_a_mistake_sent_at_the_last_moment_lands_before_a_run_to_the_end(rehearsal):
    rehearsal.clock.advance_to(rehearsal.drills.closes_ms - 4_000)
    send_a_mistake(rehearsal)
    rehearsal.run_to_the_end()
    assert final_verdict(rehearsal).headline == "Round 1: 1 mistaken bid stood."
    assert said(rehearsal, DrillKind.STOOD)[0].endswith("exit £73.00. Result: Left in round 1.")


def test_a_stored_outage_and_held_send_are_read(rehearsal):
    rehearsal.close()
    shutil.copy(FIXTURES / "drills-1-held-send.json", rehearsal.embedded.folder / "drills.json")
    record = load_drills(rehearsal.embedded.store)
    assert (record.cut.round_number, record.log[-1].last_round) == (3, 3)
    assert record.held.submission.changes[0].bid == Bid(7300)


def test_a_call_stops_a_mistaken_sealed_bid_with_the_line_cut(play):
    market = market_for("isem-example", None, 1)
    rehearsal = play(embedded.create(IsemScenario(market, usual_company(market), 1)))
    position, code = rehearsal.session.position, CodeBook(rehearsal.session).sheet.codes[0]
    unit = position.cmus[0].cmu_id
    position.edit(position.edits_for(unit, market.offers[unit]))
    rehearsal.drills.set_holds_send(True)
    send_drafts(rehearsal)
    rehearsal.tick()
    rehearsal.drills.cut()
    call, standing = rehearsal.drills.dial(), {unit: position.standing(unit).bid}
    call.verify(code)
    assert "That is confirmed, with receipt 1." in call.place(standing)
    rehearsal.session.note_telephoned(standing, "1")
    skip(rehearsal)
    skip(rehearsal)
    assert final_verdict(rehearsal).headline == "The gate: nothing was missed."
    assert said(rehearsal, DrillKind.STOPPED)[0].startswith("Your call stopped the send")
