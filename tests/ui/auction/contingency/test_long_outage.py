"""With no contact the window goes on by the timetable, and says that it is an estimate."""

import pytest

from exitbid.bidding.estimate import CAVEAT
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol import wire
from tests.engine.gb.design2013.building import zonal_setup
from tests.servers import isem_setup
from tests.ui.auction.contingency.calling import on_show, open_call, tick_and_hang_up
from tests.ui.live_user import notice, wait_until_connected
from tests.ui.offer_user import type_published_offer
from tests.ui.user import check_usable


def cut(user, relay):
    relay.cut()
    notice(user, "offline")


def test_rounds_alarms_rows_and_the_call_follow_the_timetable(caller, relay, live, time, sounded):
    screen, clock = caller.screen, caller.screen.clock
    caller.bid("AT", "20")
    caller.enter("A", "63")
    cut(caller, relay)

    time.leave(-10, of_round=2)
    assert clock.countdown.caption.text() == "Recess: round 3 opens in (estimate)"
    time.leave(400, of_round=3)
    assert clock.prices.caption.text() == "Round 3 of 15 (estimate)"
    assert clock.prices.figure.text() == "£65.00 to £60.01"
    assert clock.countdown.figure.text().startswith("6:")
    assert "THIS round (estimate)" in caller.row("A").detail.text
    assert "If this round closed now (estimate)" in caller.reads()
    assert CAVEAT in on_show(caller)

    sounded.clear()
    time.leave(50, of_round=3)
    assert sounded == [
        ("Round 3 closes within 5 minutes (estimate).", True),
        ("Round 3 closes within 1 minute (estimate).", True),
    ]
    assert on_show(caller).startswith("Round 3 closes within 1 minute (estimate). 1 draft has not")
    check_usable(caller.shell)
    call = open_call(caller)
    assert "THIS round (estimate)" in caller.reads(call)
    assert call.deadline.text().startswith("Estimate: Round 3 closes in 0:")

    time.leave(500, of_round=4)
    assert "THIS round" not in caller.reads(call)
    assert "By the timetable it is too late" in caller.reads(call)
    tick_and_hang_up(caller, call)
    assert (caller.state("A"), caller.row("A").detail.text) == (
        "Draft, not sent",
        "Too late (estimate)",
    )
    assert screen.position.view.clock.round_number == 1

    relay.mend()
    caller.wait(lambda: clock.prices.caption.text() == "Round 4 of 15")
    assert (caller.state("A"), caller.cell("A").text) == ("Cannot be sent", "63.00")
    assert "estimate" not in caller.reads()


def test_a_send_made_by_the_estimate_counts_when_the_line_returns(caller, relay, live, time):
    cut(caller, relay)
    time.leave(400, of_round=3)
    caller.enter("A", "63")
    review = caller.review()
    assert review.timing.text().startswith("Round 3 closes in 6:")
    assert "(estimate)" in review.timing.text()
    assert not review.send.isEnabled()
    caller.tick_all(review)
    caller.click("Send 1 bid", review)
    relay.mend()
    caller.wait(lambda: caller.state("A") == "Confirmed")
    assert live.host.auction_state.bids["A"] == Bid(6300)


def test_an_estimate_discards_nothing_if_the_auction_was_paused(caller, relay, live, time):
    caller.enter("A", "73")
    cut(caller, relay)
    closes_ms = caller.screen.position.view.clock.next_change_ms
    live.operator.pause()
    time.skip((closes_ms - live.clock.now_ms) // 1000 + 100)
    assert caller.row("A").detail.text == "Too late (estimate)"
    assert caller.screen.footer.summary.text() == "1 too late (estimate)."

    relay.mend()
    assert "is paused" in notice(caller, "state")
    assert caller.screen.footer.summary.text() == "1 change to send."
    assert not caller.screen.notices.text("missed")
    caller.send()
    caller.wait(lambda: caller.state("A") == "Confirmed")
    assert live.host.auction_state.bids["A"] == Bid(7300)


@pytest.mark.parametrize("setup", [zonal_setup()])
def test_a_zones_clock_is_estimated_too(caller, relay, time, sounded):
    clock = caller.screen.clock
    caller.enter("A", "45")
    cut(caller, relay)
    time.leave(50, of_round=2)
    estimated = clock.prices.caption.text(), clock.prices.figure.text()
    assert estimated == ("Round 2: clock of North (estimate)", "£50.00 to £40.01")
    assert "another clock may be running" in clock.clocks.text()
    assert "THIS round (estimate)" in caller.row("A").detail.text
    assert ("Round 2 closes within 1 minute (estimate).", True) in sounded
    call = open_call(caller)
    assert "THIS round (estimate)" in caller.reads(call)
    tick_and_hang_up(caller, call)
    check_usable(caller.shell)

    relay.mend()
    caller.wait(lambda: clock.prices.caption.text() == "Round 2: clock of North")
    assert clock.prices.figure.text() == estimated[1]


@pytest.mark.parametrize("setup", [isem_setup()])
def test_a_sealed_bids_gate_is_estimated_too(caller, relay, time, sounded):
    type_published_offer(caller, caller.screen.bids)
    cut(caller, relay)
    time.leave(50, of_round=1)
    assert on_show(caller).startswith("The gate closes within 1 minute (estimate). 1 draft has")
    assert ("The gate closes within 1 minute (estimate).", True) in sounded
    call = open_call(caller)
    time.leave(-30, of_round=1)
    assert list(call.ticks) == ["F"]
    assert "By the timetable it is too late" in caller.reads(call)
    tick_and_hang_up(caller, call)
    assert caller.screen.position.row("F").detail.text == "Too late (estimate)"


def test_a_slow_line_raises_the_alarm_and_still_delivers(caller, relay, live, time):
    cut(caller, relay)
    caller.enter("A", "30")
    review = caller.review()
    relay.mend()
    # With no connection left open a request takes three round trips, which is over 6 seconds.
    relay.delay(1.1)
    caller.click("Send 1 bid", review)
    assert caller.state("A") == "Sent, no receipt yet"
    assert "1 bid is in doubt" in on_show(caller)
    caller.wait(lambda: caller.state("A") == "Confirmed")
    assert live.host.auction_state.bids["A"] == Bid(3000)
    assert len(caller.screen.position.view.receipts) == 1
    assert wire.ABANDON.path not in relay.asked
    wait_until_connected(caller)
