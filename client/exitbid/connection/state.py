"""Whether the server is answering."""

from collections.abc import Callable
from typing import NamedTuple

from exitbid_engine.problems import Problem

SILENCE_MS = 15_000
_LONGEST_ROUND_TRIP_MS = 30_000


class Asked(NamedTuple):
    """When a request left, and how many answers had come by then."""

    at_ms: int
    answers: int


class ConnectionState:
    """What the desktop knows of its line to the server."""

    def __init__(self, steady: Callable[[], int], last_heard_host_ms: int | None) -> None:
        self._steady = steady
        self._heard_ms = steady()
        self._answers = 0
        self._failure: str | None = None
        self._send_failure: str | None = None
        self.round_trip_ms = 0
        """Of the last request that the server had no reason to hold."""
        self.last_heard_host_ms = last_heard_host_ms
        """The server's time at its last update."""
        self.trouble: Problem | None = None
        """Why the server, though it answers, can take no bid."""

    @property
    def silent_ms(self) -> int:
        return self._steady() - self._heard_ms

    @property
    def problem(self) -> str | None:
        """Why the desktop counts as offline; None while it does not."""
        if self.is_hearing:
            # A server that cannot write fails every send, and that is no fault of the line.
            return None if self.trouble else self._send_failure
        return self._failure or self._send_failure or "The server has gone silent."

    @property
    def is_hearing(self) -> bool:
        return self._failure is None and self.silent_ms < SILENCE_MS + self.round_trip_ms

    def ask(self) -> Asked:
        return Asked(self._steady(), self._answers)

    def heard(
        self,
        host_time_ms: int,
        trouble: Problem | None = None,
        prompt_answer_to: Asked | None = None,
    ) -> None:
        self._answered()
        if prompt_answer_to:
            taken_ms = self._steady() - prompt_answer_to.at_ms
            self.round_trip_ms = min(taken_ms, _LONGEST_ROUND_TRIP_MS)
        if host_time_ms >= (self.last_heard_host_ms or 0):
            self.trouble = trouble
        self.last_heard_host_ms = host_time_ms

    def failed(self, cause: str, asked: Asked | None = None) -> None:
        """A request that left before the last answer came says nothing of the line as it is now."""
        if asked is None or asked.answers == self._answers:
            self._failure, self.trouble = cause, None

    def send_failed(self, cause: str) -> None:
        """Updates do not clear this: a line that carries them and no bids is still down."""
        self._send_failure = cause

    def send_is_late(self) -> None:
        late = "The server has not answered a send yet. It may still arrive."
        self._send_failure = self._send_failure or late

    def send_answered(self) -> None:
        self._answered()
        self.nothing_in_doubt()

    def nothing_in_doubt(self) -> None:
        self._send_failure = None

    def _answered(self) -> None:
        self._heard_ms, self._failure = self._steady(), None
        self._answers += 1
