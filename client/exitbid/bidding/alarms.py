"""When to warn that a round is about to close."""

from enum import IntEnum
from typing import NamedTuple

from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import MINUTE_MS


class Urgency(IntEnum):
    """How near a round is to its close."""

    NONE = 0
    FIVE_MINUTES = 1
    ONE_MINUTE = 2


def urgency(clock: Clock, now_ms: int) -> Urgency:
    left_ms = clock.left_ms(now_ms)
    if clock.phase is not Phase.OPEN or left_ms is None or left_ms > 5 * MINUTE_MS:
        return Urgency.NONE
    return Urgency.ONE_MINUTE if left_ms <= MINUTE_MS else Urgency.FIVE_MINUTES


class CloseWarning(NamedTuple):
    """The warning to show for a round's close, and whether to sound it now."""

    urgency: Urgency
    must_sound: bool


class CloseAlarm:
    """Decides when to warn that a round is about to close.

    Sounds each warning once a round, and again after a pause or an extension.
    """

    def __init__(self) -> None:
        self._round_number, self._sounded = 0, Urgency.NONE

    def check(self, clock: Clock, now_ms: int) -> CloseWarning | None:
        """The warning that is true now, if any."""
        is_running = clock.paused_at_ms is None and clock.left_ms(now_ms)
        level = urgency(clock, now_ms) if is_running else Urgency.NONE
        is_news = clock.round_number != self._round_number or level > self._sounded
        self._round_number, self._sounded = clock.round_number, level
        return CloseWarning(level, is_news) if level else None
