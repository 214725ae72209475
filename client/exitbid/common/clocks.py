"""The server's time, kept on a desktop whose own clock may be wrong or asleep."""

from collections import deque
from collections.abc import Callable
from typing import Protocol

from exitbid_host.clocks import steady_ms

_SAMPLES = 4


class AuctionTime(Protocol):
    """A clock that gives the auction's time, and can learn from the server's replies."""

    def now_ms(self) -> int: ...

    def observe(self, host_time_ms: int) -> None:
        """Takes the time stamp of a reply that has just arrived."""


class ServerClock:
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
