"""How the bidding core gets slow work done without waiting for it."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Protocol, TypeVar

T = TypeVar("T")


class Lane(Enum):
    """A queue of background jobs of one kind.

    A lane's jobs run in order, unless it is `CONCURRENT`. Only `STORAGE` waits for another.
    """

    DISK = auto()
    """Only small writes, since a send waits for its own."""
    STORAGE = auto()
    """Listing, opening and removing what is stored. A job waits for `DISK`'s earlier writes."""
    SEND = auto()
    CHASE = auto()
    """Asking about a send in doubt."""
    APART = auto()
    """What may wait long or for ever, such as the keyring, and needs no order."""
    WATCH = auto()
    REQUEST = auto()
    """Calls to the server that are not bids, so that none can delay a bid."""
    LONG = auto()
    """Reading a large file, printing, solving."""
    SIMULATION = auto()
    """It runs while the user works on, so nothing that the user waits for may queue behind it."""


CONCURRENT = frozenset({Lane.SEND, Lane.CHASE, Lane.APART})
"""Each job starts at once, so that one that stalls holds up no other."""


class Runner(Protocol):
    """Runs a slow job, and hands its result or its error to a callback."""

    def run(
        self,
        lane: Lane,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object],
    ) -> None:
        """Runs `job` anywhere, then calls `done` or `failed` on the caller's thread."""


def run_quietly(runner: Runner, lane: Lane, job: Callable[[], object]) -> None:
    """For a job whose outcome nobody waits for. A failure is raised, and so reported."""

    def reraise(error: Exception) -> None:
        raise error

    runner.run(lane, job, lambda _: None, reraise)


class ImmediateRunner:
    """Runs each job at once, for the terminal."""

    def run(
        self,
        lane: Lane,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object],
    ) -> None:
        try:
            value = job()
        except Exception as error:
            failed(error)
        else:
            done(value)
