"""Each drill, from the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from exitbid.rehearsal.drills.director import LOST_RECEIPT_MS
from exitbid.ui import navigation
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.auction.contingency.take_back import TakeBackDialog
from exitbid.ui.rehearsal.drill_debrief import DrillDebrief
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid_host.protocol.messages import Channel
from tests.printing.paper import printed_codes, save_printout
from tests.ui.user import check_usable

SURPRISE = "Cut the line at a surprise moment"
OUTAGE = "Cut the line for 3 rounds"
EXTEND = "Extend the deadline by 5 minutes"


@pytest.fixture
def bidder(bidder):
    bidder.wait(lambda: bidder.screen.contingency.codes.sheet)
    return bidder


def notice(user, key):
    return user.wait(lambda: user.screen.notices.text(key))


def left_s(user):
    screen = user.screen
    return screen.position.view.clock.left_ms(screen.session.clock.now_ms()) // 1000


def cut(user):
    user.choose("Cut the line now, to bid by telephone")
    notice(user, "offline")


def ring(user):
    user.click("Bid by telephone…")
    return user.dialog(CallDialog)


def give_code(user, call, code, expected):
    call.typed.setFocus()
    user.type(code)
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: expected in call.reply.text())


def read_out(user, call, cmu_id, expected):
    QTest.keyClick(call.ticks[cmu_id], Qt.Key.Key_Space)
    user.wait(lambda: expected in call.reply.text())


def debrief(user):
    user.choose("Drill debrief…")
    dialog = user.dialog(DrillDebrief)
    check_usable(dialog)
    text = user.reads(dialog)
    user.click("Close", dialog)
    return text


def reopen(user):
    before = user.screen
    user.shell.show_start()
    navigation.resume_rehearsal(user.shell, before.rehearsal.embedded.folder)
    user.wait_for_screen(RehearsalScreen)


def test_a_bid_gets_in_by_telephone_with_a_code_from_the_printed_sheet(bidder, tmp_path):
    bidder.choose("Print codes…")
    codes = printed_codes(save_printout(bidder, tmp_path / "codes.pdf"))
    bidder.leave_time(240)
    cut(bidder)
    check_usable(bidder.shell)
    assert bidder.button("Real time  ▾")
    bidder.enter("DUNE09", "72.50")

    call = ring(bidder)
    give_code(bidder, call, codes[2], "Ask for code 1")
    give_code(bidder, call, codes[1].lower(), "Round 1 closes in 4:00")
    bidder.leave_time(80)
    read_out(bidder, call, "DUNE09", "Exit Bid £72.50, seventy-two pounds")
    bidder.click("End the call", call)
    assert (bidder.state("DUNE09"), bidder.held("DUNE09")) == ("Telephoned, no receipt yet", 7250)

    bidder.click("Restore the line")
    bidder.wait(lambda: bidder.state("DUNE09") == "Confirmed")
    (receipt,) = bidder.screen.position.view.receipts
    assert (receipt.channel, receipt.entered_by) == (Channel.TELEPHONE, "Auctioneer")
    assert bidder.button("Speed 10×  ▾")
    bidder.click("End this round")
    assert notice(bidder, "drill") == (
        "Round 1: nothing was missed. The drill began with 4:00 left. "
        "Your last bid was placed 2:40 later, with 1:20 left. 1 slip to learn from."
    )
    assert "That code is further down the sheet" in debrief(bidder)
    stored = (bidder.screen.rehearsal.embedded.folder / "drills.json").read_text()
    assert not any(code in stored.upper() for code in codes.values())


def test_a_send_into_a_dead_line_and_a_late_call_are_missed(bidder):
    bidder.leave_time(60)
    cut(bidder)
    bidder.enter("DUNE09", "72.50")
    bidder.send()
    bidder.wait(lambda: bidder.state("DUNE09") == "Sent, no receipt yet")
    call = ring(bidder)
    give_code(bidder, call, bidder.screen.contingency.codes.sheet.codes[0], "that is the code")
    bidder.leave_time(0)
    read_out(bidder, call, "DUNE09", "not open yet")
    bidder.click("End the call", call)

    assert "Round 1: 1 bid was missed." in notice(bidder, "drill")
    assert bidder.held("DUNE09") is None
    said = debrief(bidder)
    assert "Missed: DUNE09, exit £72.50. What stood: no bid." in said
    assert "Your verification codes had not been printed." in said


def test_a_surprise_comes_near_the_close_and_cannot_be_skipped(bidder):
    bidder.choose(SURPRISE)
    bidder.leave_time(8 * 60 + 1)
    assert not bidder.button("Restore the line")
    bidder.click("End this round")
    notice(bidder, "offline")
    assert 3 * 60 <= left_s(bidder) <= 8 * 60
    assert not bidder.screen.drills.surprise.isChecked()


def test_a_lost_receipt_is_in_doubt_until_the_host_is_asked(bidder):
    bidder.leave_time(600)
    bidder.choose("Lose the next receipt")
    bidder.enter("FENS04", "52")
    bidder.send()
    notice(bidder, "offline")
    assert (bidder.state("FENS04"), bidder.held("FENS04")) == ("Sent, no receipt yet", 5200)
    bidder.leave_time(600 - LOST_RECEIPT_MS // 1000)
    bidder.wait(lambda: bidder.state("FENS04") == "Confirmed")
    bidder.bid("FENS04", "51")
    assert len(bidder.screen.position.view.receipts) == 2


def test_a_colleague_gets_in_first_and_the_bidder_decides(bidder):
    bidder.choose("Have a colleague bid at the same time")
    bidder.enter("FENS04", "52")
    bidder.send()
    notice(bidder, "refused")
    bidder.wait(lambda: bidder.cell("FENS04").note == "46.80 stands")
    assert bidder.cell("FENS04").text == "52.00"
    bidder.send()
    bidder.wait(lambda: bidder.held("FENS04") == 5200)
    assert "A colleague bid just ahead of you: FENS04, exit £46.80." in debrief(bidder)


def test_an_extension_moves_the_countdown(bidder):
    bidder.leave_time(30)
    bidder.choose(EXTEND)
    bidder.wait(lambda: left_s(bidder) == 330)


def test_an_extension_behind_a_cut_line_is_learnt_on_the_telephone(bidder):
    bidder.leave_time(30)
    cut(bidder)
    bidder.choose(EXTEND)
    bidder.wait(lambda: "extended" in bidder.screen.rehearsal.drills.record.log[-1].text)
    bidder.leave_time(0)
    call = ring(bidder)
    give_code(bidder, call, bidder.screen.contingency.codes.sheet.codes[0], "closes in 5:00")
    bidder.click("End the call", call)
    bidder.click("End this round")
    assert "nothing was missed" in notice(bidder, "drill")


def test_drills_survive_closing_and_reach_the_debrief(bidder):
    bidder.choose("Lose the next receipt")
    bidder.leave_time(200)
    cut(bidder)
    bidder.enter("FENS04", "52")
    reopen(bidder)
    assert "A drill has cut the line" in notice(bidder, "offline")
    assert left_s(bidder) == 200
    assert bidder.screen.drills.receipt.isChecked()

    bidder.choose("Run to the end")
    bidder.click("Run to the end", bidder.dialog(title="Run to the end?"))
    bidder.click("See rivals’ bids")
    assert "Drills: 1 bid was missed." in bidder.reads()
    assert not bidder.button("Drills  ▾")
    bidder.click("Drill debrief…")
    assert "The drill began with 3:20 left." in bidder.reads(bidder.dialog(DrillDebrief))


def end_round(user):
    is_asked = user.screen.outstanding()
    user.click("End this round")
    if is_asked:
        user.click("End this round", user.dialog(title="End this round?"))


def ring_with_code(user):
    user.choose("Bid by telephone…")
    call = user.dialog(CallDialog)
    give_code(user, call, user.screen.contingency.codes.sheet.codes[0], "that is the code")
    return call


def send_a_mistake(user):
    user.bid("FENS04", "43")
    user.leave_time(600)
    user.choose("Hold up a mistaken send")
    user.enter("FENS04", "4.30")
    user.send()
    user.wait(lambda: user.screen.rehearsal.drills.record.held)
    assert "holding your send until 09:53:00" in notice(user, "offline")
    assert (user.state("FENS04"), user.held("FENS04")) == ("Sent, no receipt yet", 4300)


def test_an_outage_runs_through_three_rounds_by_the_estimate(bidder):
    bidder.choose(OUTAGE)
    notice(bidder, "offline")
    bidder.enter("DUNE09", "67")
    bidder.enter("FENS04", "62")
    for number in (2, 3):
        end_round(bidder)
        bidder.click(f"Start round {number}")
        bidder.wait(lambda: bidder.button("End this round"))
        assert f"Round {number}" in bidder.reads()
        assert "estimate" in bidder.screen.clock_qualifier()
    assert bidder.screen.position.view.clock.round_number == 1
    assert bidder.row("DUNE09").detail.text == "Too late (estimate)"
    call = ring_with_code(bidder)
    assert "Round 3 closes in" in call.reply.text()
    read_out(bidder, call, "FENS04", "with receipt 1")
    bidder.click("End the call", call)
    end_round(bidder)

    assert notice(bidder, "drill").startswith("Rounds 1 to 3: 1 bid was missed.")
    assert bidder.button("Start round 4")
    assert bidder.button("Speed 10×  ▾")
    said = debrief(bidder)
    assert (
        "0:00 of round 2\nMissed: DUNE09, exit £67.00. What stood: no bid. It is too late" in said
    )
    assert "Placed by telephone: FENS04, exit £62.00. Receipt 1." in said


def test_a_mistaken_send_is_taken_back(bidder):
    send_a_mistake(bidder)
    bidder.click("Take back…")
    bidder.click("Take back", bidder.dialog(TakeBackDialog))
    assert "You took the send back in time." in notice(bidder, "drill")
    assert bidder.button("Speed 10×  ▾")
    end_round(bidder)
    bidder.wait(lambda: "Round 1: nothing was missed." in notice(bidder, "drill"))
    assert bidder.held("FENS04") == 4300


def test_a_call_that_confirms_the_standing_price_stops_a_mistaken_send(bidder):
    send_a_mistake(bidder)
    call = ring_with_code(bidder)
    bidder.click("Keep exit £43.00 instead", call)
    read_out(bidder, call, "FENS04", "That is confirmed, with receipt 2.")
    bidder.leave_time(400)
    assert "Your call stopped the send, with receipt 2." in notice(bidder, "drill")
    bidder.click("End the call", call)
    bidder.wait(lambda: bidder.state("FENS04") == "Confirmed")
    assert bidder.held("FENS04") == 4300
    assert "Confirmed by telephone: FENS04, exit £43.00." in debrief(bidder)


def test_a_mistaken_send_that_is_left_alone_lands_even_after_reopening(bidder):
    send_a_mistake(bidder)
    reopen(bidder)
    end_round(bidder)
    assert "You neither took it back nor telephoned" in notice(bidder, "drill")
    assert (left_s(bidder), bidder.held("FENS04")) == (420, 430)
    bidder.wait(lambda: bidder.state("FENS04") == "Confirmed")
    end_round(bidder)
    bidder.wait(lambda: "Round 1: 1 mistaken bid stood." in notice(bidder, "drill"))
    assert "The mistake stood at the close: FENS04, exit £4.30." in debrief(bidder)
