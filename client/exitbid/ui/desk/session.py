"""Keeps the server's overview current, and takes the desk's actions to the server."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from exitbid.common.clocks import ServerClock
from exitbid.common.listeners import Listeners
from exitbid.common.runner import Lane, Runner
from exitbid.connection.desk_client import DeskClient
from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid.connection.state import ConnectionState
from exitbid_engine.problems import Refusal
from exitbid_host.clocks import steady_ms, wall_ms
from exitbid_host.protocol.desk_messages import Overview

T = TypeVar("T")

Failure = Refusal | NoAnswer

POLL_MS = 1_000
_POLL_WHEN_DENIED_MS = 15_000


class DeskSession:
    """The desk's dealings with the server: it keeps the overview current and sends actions.

    An action never changes `overview`: only the server's next answer does.
    """

    def __init__(self, client: DeskClient, runner: Runner) -> None:
        self.client, self.runner = client, runner
        self.overview: Overview | None = None
        self.clock, self.contact = ServerClock(wall_ms()), ConnectionState(steady_ms, None)
        self.is_denied = self.is_closed = False
        self.changed: Listeners[[Overview]] = Listeners()
        """Told of each overview, and whenever `is_ready` may have changed."""
        self.failed: Listeners[[str, Failure]] = Listeners()
        """Told of an action's failure, unless whoever asked for it shows that."""
        self._started = self._finished = self._settled = 0
        self._polling = False
        self._poll_at_ms = 0

    @property
    def is_busy(self) -> bool:
        """From an action's start until an overview that was asked for after its end."""
        return self._settled < self._started

    @property
    def is_ready(self) -> bool:
        return self.overview is not None and not self.is_busy and not self.contact.problem

    def tick(self) -> None:
        if steady_ms() >= self._poll_at_ms:
            self.refresh()

    def refresh(self) -> None:
        if not self._polling and not self.is_closed:
            self._polling = True
            polled = partial(self._polled, self._finished)
            # Not `WATCH`: an organiser who also bids has a long poll waiting there.
            self.runner.run(Lane.APART, self.client.overview, polled, self._unheard)

    def act(
        self,
        what: str,
        job: Callable[[], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Failure], object] | None = None,
    ) -> None:
        """`what` names it in a sentence: "The extension". It is never sent again by itself."""

        def succeeded(value: T) -> None:
            if self._finish() and done:
                done(value)

        def did_not(error: Exception) -> None:
            is_wanted = self._finish()
            if not isinstance(error, Failure):
                raise error
            if is_wanted:
                (failed or partial(self.failed.notify, what))(error)

        self._started += 1
        self.runner.run(Lane.REQUEST, job, succeeded, did_not)
        self._notify()

    def reconnect(self, client: DeskClient) -> None:
        """A request that is waiting on the old client gets no answer."""
        old, self.client = self.client, client
        old.close()
        self.refresh()

    def close(self) -> None:
        self.is_closed = True
        self.client.close()

    def _finish(self) -> bool:
        self._finished += 1
        self.refresh()
        return not self.is_closed

    def _polled(self, finished_before: int, overview: Overview) -> None:
        self._polling = self.is_denied = False
        self._poll_at_ms = steady_ms() + POLL_MS
        self._settled, self.overview = finished_before, overview
        self.clock.observe(overview.public.host_time_ms)
        self.contact.heard(overview.public.host_time_ms)
        if finished_before < self._finished:
            self.refresh()
        self._notify()

    def _unheard(self, error: Exception) -> None:
        self._polling = False
        self.is_denied = isinstance(error, AccessDenied)
        self._poll_at_ms = steady_ms() + (_POLL_WHEN_DENIED_MS if self.is_denied else POLL_MS)
        self.contact.failed(str(error))
        self._notify()
        if not isinstance(error, Failure):
            raise error

    def _notify(self) -> None:
        if self.overview and not self.is_closed:
            self.changed.notify(self.overview)


def failure_words(what: str, error: Failure) -> tuple[str, str]:
    """A title and its explanation. No answer is never called a failure."""
    if isinstance(error, Refusal | AccessDenied):
        return f"{what} was refused.", str(error)
    advice = "It may or may not have been done. Look at what the desk shows before trying again."
    return f"{what} got no answer.", f"{advice} {error}"
