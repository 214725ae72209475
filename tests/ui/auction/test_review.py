from threading import Event

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.runner import Lane
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.limits import Limits
from exitbid_host.protocol.messages import BidChange, Submission
from tests.ui.user import cells, check_usable

Key = Qt.Key


def bid_elsewhere(user, cmu_id, exit_pence):
    change = BidChange(cmu_id, 0, Bid(exit_pence))
    user.screen.session.gateway.submit(Submission("a" * 32, 1, (change,)))


@pytest.fixture
def slow_host(bidder):
    """Holds every send back until it is set."""
    released = Event()
    bidder.shell.worker.run(Lane.SEND, released.wait, lambda _: None, print)
    yield released
    released.set()


def test_the_review_lists_old_and_new_and_what_is_left_out(bidder):
    bidder.bid("FENS04", "35")
    bidder.enter("FENS04", "32")
    bidder.enter("QUAY05", "27")
    review = bidder.review()
    assert [row[2:] for row in cells(review.table)] == [
        ["exit £35.00", "exit £32.00", "It leaves below £32.00, in round 9."]
    ]
    assert "1 draft will NOT be sent: QUAY05" in bidder.reads(review)
    check_usable(review)


def test_each_bid_that_takes_effect_now_needs_its_own_tick(bidder):
    for cmu_id, price in (("HARB01", "20"), ("MOOR02", "70.01"), ("DUNE09", "75")):
        bidder.enter(cmu_id, price)
    review = bidder.review()
    bidder.press(Key.Key_Right)
    bidder.press(Key.Key_Space)
    assert "Tick 1 bid" in bidder.reads(review)
    assert not review.send.isEnabled()
    second = review.table.visualRect(review.table.model().index(1, 0)).center()
    QTest.mouseClick(review.table.viewport(), Qt.MouseButton.LeftButton, pos=second)
    bidder.click("Send 3 bids", review)
    bidder.wait(lambda: bidder.held("DUNE09") == 7500)


def test_withdrawing_this_rounds_exit_needs_a_tick(bidder):
    bidder.bid("DUNE09", "72")
    bidder.go_to("DUNE09")
    bidder.press(Key.Key_Delete)
    assert not bidder.review().send.isEnabled()


def test_enter_never_sends(bidder):
    bidder.enter("HARB01", "20")
    review = bidder.review()
    for name in ("Bids to send", "Send 1 bid"):
        bidder.tab_to(name)
        for key in (Key.Key_Return, Key.Key_Enter):
            bidder.press(key)
            bidder.control(key)
    assert review.isVisible()
    assert bidder.state("HARB01") == "Draft, not sent"


def test_a_changed_round_asks_again(bidder):
    bidder.enter("MOOR02", "67")
    review = bidder.review()
    bidder.leave_time(0)
    bidder.wait(lambda: bidder.screen.position.view.clock.round_number == 2)
    assert "The round has changed" in bidder.reads(review)
    bidder.click("I have checked it again", review)
    assert not review.send.isEnabled()
    bidder.leave_time(0)
    bidder.wait(lambda: "Tick 1 bid" in bidder.reads(review))
    bidder.tick_all(review)
    assert not review.send.isEnabled()
    bidder.click("I have checked it again", review)
    bidder.click("Send 1 bid", review)
    bidder.wait(lambda: bidder.held("MOOR02") == 6700)


def test_a_bid_changed_elsewhere_asks_again(bidder):
    bidder.enter("FENS04", "32")
    review = bidder.review()
    bid_elsewhere(bidder, "FENS04", 4000)
    bidder.wait(lambda: "A bid has changed" in bidder.reads(review))
    assert cells(review.table)[0][2] == "exit £40.00"
    assert not review.send.isEnabled()


def test_a_breach_of_the_companys_limits_needs_a_reason_that_history_keeps(bidder):
    position = bidder.screen.position
    position.follow(PlanSnapshot("Plan", position.cmus, {}, {"FENS04": Limits(lowest_pence=3500)}))
    bidder.enter("FENS04", "32")
    review = bidder.review()
    assert not review.send.isEnabled()
    bidder.tab_to("Reason")
    bidder.type("Board agreed")
    bidder.click("Send 1 bid", review)
    bidder.wait(lambda: bidder.state("FENS04") == "Confirmed")
    bidder.screen.tabs.setCurrentWidget(bidder.screen.history)
    assert cells(bidder.screen.history.table)[0][-1].endswith("Reason: Board agreed")


def test_a_bid_is_confirmed_by_its_receipt_alone(bidder, slow_host):
    bidder.enter("FENS04", "32")
    bidder.send()
    assert bidder.state("FENS04") == "Sent, no receipt yet"
    assert "10 CMUs have no confirmed Exit Bid" in bidder.reads()
    assert "no receipt yet" in bidder.screen.reason_to_stay()
    bidder.enter("FENS04", "3.2")
    slow_host.set()
    bidder.wait(lambda: bidder.cell("FENS04").note == "32.00 stands")
    assert bidder.state("FENS04") == "Draft, not sent"


def test_a_send_that_arrives_late_comes_back_as_a_draft(bidder, slow_host):
    bidder.enter("FENS04", "32")
    bidder.send()
    bidder.leave_time(0)
    slow_host.set()
    bidder.wait(lambda: bidder.state("FENS04") == "Refused, not placed")
    assert bidder.screen.notices.text("refused").startswith("Not placed.")
    assert bidder.screen.notices.text("refused").endswith("1 bid is a draft again.")
    assert (bidder.cell("FENS04").text, bidder.held("FENS04")) == ("32.00", None)


def test_no_line_of_a_meaning_is_cut_off_at_any_width(bidder):
    for field, text in (("exit_price", "20"), ("one_year_price", "73"), ("pre_refurb_price", "72")):
        bidder.enter("GLEN03", text, field)
    review = bidder.review()
    table, wrapped = review.table, Qt.TextFlag.TextWordWrap
    for width in range(1040, 860, -9):
        review.resize(width, review.height())
        QApplication.processEvents()
        room = QRect(0, 0, table.columnWidth(4) - 18, 0)
        text = table.fontMetrics().boundingRect(room, wrapped, table.model().index(0, 4).data())
        assert text.height() <= table.rowHeight(0)
