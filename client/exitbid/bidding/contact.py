"""Whether the host is answering."""

from collections.abc import Callable

SILENCE_MS = 15_000


class Contact:
    def __init__(self, steady: Callable[[], int], last_heard_host_ms: int | None) -> None:
        self._steady = steady
        self._heard_ms = steady()
        self._failure: str | None = None
        self._send_failure: str | None = None
        self.last_heard_host_ms = last_heard_host_ms
        """The host's time at its last update."""

    @property
    def silent_ms(self) -> int:
        return self._steady() - self._heard_ms

    @property
    def problem(self) -> str | None:
        """Why the desktop counts as offline; None while it does not."""
        silence = "The host has gone silent." if self.silent_ms >= SILENCE_MS else None
        return self._failure or self._send_failure or silence

    @property
    def is_hearing(self) -> bool:
        return self._failure is None and self.silent_ms < SILENCE_MS

    def heard(self, host_time_ms: int) -> None:
        self._heard_ms, self._failure = self._steady(), None
        self.last_heard_host_ms = host_time_ms

    def failed(self, cause: str) -> None:
        self._failure = cause

    def send_failed(self, cause: str) -> None:
        """Updates do not clear this: a line that carries them and no bids is still down."""
        self._send_failure = cause

    def sends_answered(self) -> None:
        self._send_failure = None
