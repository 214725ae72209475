"""The clock of a followed auction: its published timetable, and the user's corrections."""

from dataclasses import replace
from datetime import time, timedelta

from exitbid.common.london import LONDON, in_london
from exitbid.following.record import FollowedAuction, Timing
from exitbid_engine import clock as engine
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Timetable, Window, instant_ms, timetable_problems, with_window

_HALF_A_DAY_MS = 12 * 3_600_000


def timetable_of(record: FollowedAuction) -> Timetable:
    """Worked out afresh, so that mending a correction brings back the rounds that it pushed."""
    timetable = record.auction.timetable
    for number, window in sorted(record.timing.windows.items()):
        if number == 1 or window.opens_ms >= timetable[number - 2].closes_ms:
            timetable = with_window(timetable, number, window)
    return timetable


def clock_of(record: FollowedAuction, now_ms: int) -> Clock:
    """Where the timetable stands, whether or not the auction has ended."""
    timetable, paused_at_ms = timetable_of(record), record.timing.paused_at_ms
    at_ms = now_ms if paused_at_ms is None else paused_at_ms
    for number, window in enumerate(timetable, 1):
        if at_ms < window.closes_ms:
            phase = Phase.OPEN if at_ms >= window.opens_ms else Phase.RECESS
            return Clock(phase, number, timetable, paused_at_ms)
    return Clock(Phase.ENDED, len(timetable), timetable)


def rounds_closed(clock: Clock) -> int:
    return clock.round_number - (clock.phase is not Phase.ENDED)


def corrected(record: FollowedAuction, round_number: int, window: Window) -> Timing:
    """It ends a pause: the new times already allow for it."""
    timetable = with_window(timetable_of(record), round_number, window)
    if problems := timetable_problems(timetable, len(timetable)):
        raise Refusal(problems)
    windows = {**record.timing.windows, round_number: window}
    return replace(record.timing, windows=windows, paused_at_ms=None)


def paused(record: FollowedAuction, now_ms: int) -> Timing:
    event = engine.pause(clock_of(record, now_ms), now_ms)
    return replace(record.timing, paused_at_ms=event.paused_at_ms)


def resumed(record: FollowedAuction, now_ms: int) -> Timing:
    clock = clock_of(record, now_ms)
    window = engine.resume(clock, now_ms).timetable[clock.round_number - 1]
    return corrected(record, clock.round_number, window)


def offset_to(shown: time, desktop_ms: int) -> int:
    """How far ahead of the desktop a London clock is that shows this time, on the nearest day."""
    today = in_london(desktop_ms).date()
    offset_ms = instant_ms(today, shown, LONDON) - desktop_ms
    if abs(offset_ms) <= _HALF_A_DAY_MS:
        return offset_ms
    day = today + timedelta(days=-1 if offset_ms > 0 else 1)
    return instant_ms(day, shown, LONDON) - desktop_ms
