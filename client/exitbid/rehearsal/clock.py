"""A rehearsal's time, which the user can speed up, stop and move on."""

import threading
from time import monotonic_ns
from typing import NamedTuple

SPEEDS = (1, 10, 30, 60)
DEFAULT_SPEED = 10

_ASLEEP_MS = 5_000


def speed_text(speed: int) -> str:
    return "Real time" if speed == 1 else f"Speed {speed}×"


class _AwakeTime:
    """Elapsed time, less any long gap between readings. The window takes five a second.

    On Windows, `monotonic` runs on while the computer sleeps.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._read_at_ms, self._awake_ms = monotonic_ns() // 1_000_000, 0

    def __call__(self) -> int:
        with self._lock:
            before_ms, self._read_at_ms = self._read_at_ms, monotonic_ns() // 1_000_000
            if (gap_ms := self._read_at_ms - before_ms) < _ASLEEP_MS:
                self._awake_ms += gap_ms
            return self._awake_ms


class _Setting(NamedTuple):
    auction_ms: int
    real_ms: int
    speed: int
    paused: bool


class RehearsalClock:
    """A rehearsal's clock, which can be sped up, paused and moved on.

    The server reads it from other threads, so each change swaps one whole setting.
    """

    def __init__(self, at_ms: int, speed: int, paused: bool) -> None:
        self._real_ms = _AwakeTime()
        self._setting = _Setting(at_ms, self._real_ms(), speed, paused)

    @property
    def speed(self) -> int:
        return self._setting.speed

    @property
    def paused(self) -> bool:
        return self._setting.paused

    def now_ms(self) -> int:
        auction_ms, real_ms, speed, paused = self._setting
        return auction_ms if paused else auction_ms + (self._real_ms() - real_ms) * speed

    def observe(self, host_time_ms: int) -> None:
        """The server reads this very clock, so its replies add nothing."""

    def set_pace(self, speed: int, paused: bool) -> None:
        self._setting = _Setting(self.now_ms(), self._real_ms(), speed, paused)

    def advance_to(self, at_ms: int) -> None:
        """Never goes back."""
        later_ms = max(at_ms, self.now_ms())
        self._setting = self._setting._replace(auction_ms=later_ms, real_ms=self._real_ms())
