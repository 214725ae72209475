"""Whether the host is answering."""

from collections.abc import Callable

SILENCE_MS = 15_000


class Contact:
    def __init__(self, steady: Callable[[], int], last_heard_host_ms: int | None) -> None:
        self._steady = steady
        self._heard_ms = steady()
        self._failure: str | None = None
        self.last_heard_host_ms = last_heard_host_ms
        """The host's time at its last update."""

    @property
    def silent_ms(self) -> int:
        return self._steady() - self._heard_ms

    @property
    def problem(self) -> str | None:
        """Why the desktop counts as offline; None while it does not."""
        if self._failure is None and self.silent_ms >= SILENCE_MS:
            return "The host has gone silent."
        return self._failure

    def heard(self, host_time_ms: int) -> None:
        self._heard_ms, self._failure = self._steady(), None
        self.last_heard_host_ms = host_time_ms

    def failed(self, cause: str) -> None:
        self._failure = cause
