"""The server's time, kept on a desktop whose own clock may be wrong or asleep."""

import sys
import time
from collections import deque
from collections.abc import Callable
from typing import Protocol

_SAMPLES = 4


def steady_ms() -> int:
    """Elapsed time that nobody can set, and that goes on while the computer sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime_ns(time.CLOCK_BOOTTIME) // 1_000_000
    elif sys.platform == "darwin":  # noqa: RET505 (mypy needs the chain to pick a platform)
        return time.clock_gettime_ns(time.CLOCK_MONOTONIC) // 1_000_000
    else:
        return time.monotonic_ns() // 1_000_000


def wall_ms() -> int:
    return time.time_ns() // 1_000_000


class AuctionTime(Protocol):
    """A clock that gives the auction's time, and can learn from the server's replies."""

    def now_ms(self) -> int: ...

    def observe(self, host_time_ms: int) -> None:
        """Takes the time stamp of a reply that has just arrived."""


class HostClock:
    """The server's time, estimated from its replies and this desktop's steady clock."""

    def __init__(self, first_guess_ms: int, steady: Callable[[], int] = steady_ms) -> None:
        self._steady = steady
        self._guessed_offset_ms = first_guess_ms - steady()
        self._offsets_ms: deque[int] = deque(maxlen=_SAMPLES)

    def now_ms(self) -> int:
        # A slow reply can only understate the time, so the largest recent offset is the best.
        return self._steady() + max(self._offsets_ms, default=self._guessed_offset_ms)

    def observe(self, host_time_ms: int) -> None:
        self._offsets_ms.append(host_time_ms - self._steady())
