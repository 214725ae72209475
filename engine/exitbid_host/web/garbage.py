"""Keeps Python's full garbage collections away from a deadline.

With 2,000 connections one stops the server for a quarter of a second, and Python would start
several in just the rush that a round's close brings.
"""

import gc

from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import MINUTE_MS

_LITTLE_AND_OFTEN = 700, 10
"""The thresholds of the two young generations, which keep each of their pauses short."""
_NEVER = 2**31 - 1
_EVERY_MS = 2 * MINUTE_MS
_QUIET_BEFORE_CLOSE_MS = MINUTE_MS


class Collector:
    """Says when a full garbage collection may run."""

    def __init__(self, now_ms: int) -> None:
        self._last_ms = now_ms

    def take_over(self) -> None:
        """For the whole process, so only a server that owns it may call this."""
        gc.set_threshold(*_LITTLE_AND_OFTEN, _NEVER)

    def is_due(self, clock: Clock, now_ms: int) -> bool:
        """True once in each period, and never as a round is about to close."""
        is_running = clock.phase is Phase.OPEN and clock.paused_at_ms is None
        is_closing = is_running and (clock.left_ms(now_ms) or 0) < _QUIET_BEFORE_CLOSE_MS
        if is_closing or abs(now_ms - self._last_ms) < _EVERY_MS:
            return False
        self._last_ms = now_ms
        return True
