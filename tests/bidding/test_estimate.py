"""With no contact the desktop goes on by the timetable, and makes nothing final."""

from dataclasses import replace

import pytest

from exitbid.bidding.alarms import CloseAlarm, Urgency
from exitbid.bidding.estimate import estimated_clock
from exitbid.contingency.call_script import to_telephone
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import PriceField
from tests.servers import RECESS_MS, ROUND_MS

ROUND_AND_RECESS_MS = ROUND_MS + RECESS_MS


def offline_for(desktop, span_ms):
    desktop.cut()
    desktop.time.now_ms += span_ms
    desktop.wait(1_000)


@pytest.mark.parametrize(
    ("span_ms", "round_number", "phase"),
    [
        (ROUND_MS // 2, 1, Phase.OPEN),
        (ROUND_MS, 2, Phase.RECESS),
        (3 * ROUND_AND_RECESS_MS, 4, Phase.OPEN),
    ],
)
def test_the_round_goes_on_as_the_servers_does(desktop, span_ms, round_number, phase):
    offline_for(desktop, span_ms)
    clock = desktop.position.expected.clock
    assert (clock.round_number, clock.phase) == (round_number, phase)
    assert desktop.position.view.clock.round_number == 1


def test_an_estimate_never_ends_the_auction_or_a_pause(desktop):
    clock = desktop.position.view.clock
    far_ms = clock.timetable[-1].closes_ms + ROUND_MS
    last = estimated_clock(clock, far_ms)
    assert (last.round_number, last.phase) == (len(clock.timetable), Phase.OPEN)
    paused = replace(clock, paused_at_ms=desktop.time())
    assert estimated_clock(paused, far_ms) == paused


def test_a_draft_is_urgent_in_its_own_round_and_kept_after_it(desktop):
    desktop.type("A", "63")
    offline_for(desktop, 2 * ROUND_AND_RECESS_MS)
    assert to_telephone(desktop.position).lines[0].urgent
    assert desktop.position.row("A").detail.text.endswith("THIS round (estimate)")
    offline_for(desktop, ROUND_AND_RECESS_MS)
    (line,) = to_telephone(desktop.position).lines
    assert (line.urgent, "too late" in line.warning) == (False, True)
    assert desktop.position.row("A").detail.text == "Too late (estimate)"
    assert desktop.draft("A") == {PriceField.EXIT: "63.00"}


def test_a_bid_that_the_timetable_takes_out_is_not_final(desktop):
    desktop.bid(A="72")
    desktop.wait(200)
    desktop.auction.operator.pause()
    offline_for(desktop, 2 * ROUND_AND_RECESS_MS)
    row = desktop.position.row("A")
    assert row.state.text == "Left in round 1 (estimate)"
    assert "may have paused or ended" in row.explanation.text
    assert not row.cells[PriceField.EXIT].locked
    desktop.reconnect()
    assert (desktop.position.estimate, desktop.state("A")) == (None, "Confirmed")


def test_each_alarm_sounds_once_in_every_estimated_round(desktop):
    alarm, sounded = CloseAlarm(), []
    for _ in range(3 * ROUND_AND_RECESS_MS // 20_000):
        offline_for(desktop, 19_000)
        clock = desktop.position.expected.clock
        if (warning := alarm.check(clock, desktop.time())) and warning.must_sound:
            sounded.append((clock.round_number, warning.urgency))
    levels = (Urgency.FIVE_MINUTES, Urgency.ONE_MINUTE)
    assert sounded == [(number, level) for number in (1, 2, 3) for level in levels]
