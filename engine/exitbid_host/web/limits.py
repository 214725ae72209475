"""Rate limits, counted for each party alone."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from exitbid_host.protocol.wire import LONG_POLL_S

_MOST_PARTIES = 50_000


@dataclass(frozen=True, slots=True)
class Rate:
    """A rate limit: how many at once, and how many a second after that."""

    burst: int
    per_second: float


@dataclass(frozen=True, slots=True)
class RateLimits:
    """The server's limits on how often requests come and how long they take."""

    desktop: Rate = Rate(200, 20)
    """Signed requests, for each desktop."""
    failures: Rate = Rate(20, 1)
    """Failed sign-ins, for each address. It never holds up a request that is well signed."""
    public: Rate = Rate(200, 20)
    """Unsigned requests for public pages, for each address."""
    long_poll_s: float = LONG_POLL_S
    body_s: float = 30
    """How long a request's body may take to arrive."""


class Buckets:
    """A token bucket for each party, all at one rate."""

    def __init__(self, rate: Rate, seconds: Callable[[], float] = time.monotonic) -> None:
        self._rate = rate
        self._seconds = seconds
        self._levels: dict[str, tuple[float, float]] = {}

    def take(self, party: str) -> bool:
        now = self._seconds()
        level, since = self._levels.pop(party, (self._rate.burst, now))
        level = min(self._rate.burst, level + (now - since) * self._rate.per_second)
        allowed = level >= 1
        self._levels[party] = (level - allowed, now)
        if len(self._levels) > _MOST_PARTIES:
            del self._levels[next(iter(self._levels))]
        return allowed
