"""The two clocks that the server and the desktop read: the time of day, and elapsed time."""

import sys
import time


def steady_ms() -> int:
    """Elapsed time that nobody can set, and that goes on while the computer sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime_ns(time.CLOCK_BOOTTIME) // 1_000_000
    elif sys.platform == "darwin":  # noqa: RET505 (mypy needs the chain to pick a platform)
        return time.clock_gettime_ns(time.CLOCK_MONOTONIC) // 1_000_000
    else:
        return time.monotonic_ns() // 1_000_000


def wall_ms() -> int:
    """Milliseconds since the Unix epoch, by a clock that may be wrong or be set."""
    return time.time_ns() // 1_000_000
