"""One telephone call: keeps the caller's view current, and follows each entry to its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from exitbid.common.listeners import Listeners
from exitbid.common.runner import Lane
from exitbid.ui.desk.session import POLL_MS, DeskSession, Failure
from exitbid_engine.problems import Refusal
from exitbid_host.clocks import steady_ms
from exitbid_host.protocol.desk_messages import Call
from exitbid_host.protocol.messages import Answer, Refused, Submission


@dataclass(slots=True)
class _Sending:
    submission_id: str
    request: Callable[[], Answer]
    is_approval: bool = False
    is_doubtful: bool = False
    is_in_flight: bool = False


class CallSession:
    """The desk's dealings with the server during one telephone call.

    It takes one entry at a time. After a lost answer it looks for the id, then repeats the request.
    """

    def __init__(self, session: DeskSession, call: Call) -> None:
        self._session, self.id, self.view = session, call.id, call.view
        self.changed: Listeners[[]] = Listeners()
        self.answered: Listeners[[str, Answer]] = Listeners()
        self.lapsed: Listeners[[]] = Listeners()
        """Told when the server no longer knows the call. An entry in doubt then stays in doubt."""
        self._sending: _Sending | None = None
        self._polling = self._is_over = False
        self._poll_at_ms = steady_ms() + POLL_MS

    @property
    def is_sending(self) -> bool:
        return self._sending is not None

    @property
    def is_in_doubt(self) -> bool:
        return self._sending is not None and self._sending.is_doubtful

    def enter(self, submission: Submission) -> None:
        request = partial(self._session.client.enter_bids, self.id, submission)
        self._send(_Sending(submission.id, request))

    def approve(self, submission_id: str) -> None:
        request = partial(self._session.client.approve, self.id, submission_id)
        self._send(_Sending(submission_id, request, is_approval=True))

    def tick(self) -> None:
        if steady_ms() >= self._poll_at_ms:
            self.refresh()

    def refresh(self) -> None:
        if not self._polling and not self._is_over:
            self._polling, self._poll_at_ms = True, steady_ms() + POLL_MS
            ask = partial(self._session.client.call, self.id)
            self._session.runner.run(Lane.REQUEST, ask, self._polled, self._unheard)

    def close(self) -> None:
        self._is_over = True

    def _send(self, sending: _Sending) -> None:
        self._sending, sending.is_in_flight = sending, True
        done, failed = partial(self._settle, sending), partial(self._unanswered, sending)
        self._session.runner.run(Lane.SEND, sending.request, done, failed)
        self.changed.notify()

    def _settle(self, sending: _Sending, answer: Answer) -> None:
        if not self._is_over:
            self._sending = None
            self.answered.notify(sending.submission_id, answer)
            self.changed.notify()
            self.refresh()

    def _unanswered(self, sending: _Sending, error: Exception) -> None:
        sending.is_in_flight = False
        # Refusing a repeat outright says nothing of what became of the first copy.
        if isinstance(error, Refusal) and not sending.is_doubtful:
            self._settle(sending, Refused(error.problems))
        elif not self._is_over:
            sending.is_doubtful = True
            self.changed.notify()
        if not isinstance(error, Failure):
            raise error

    def _polled(self, call: Call) -> None:
        self._polling = False
        if self._is_over:
            return
        self.view = call.view
        self.changed.notify()
        if (sending := self._sending) and not sending.is_in_flight:
            held = () if sending.is_approval else call.view.awaiting_approval
            answers: dict[str, Answer] = {each.submission.id: each for each in held}
            answers |= {each.submission.id: each for each in call.view.receipts}
            if answer := answers.get(sending.submission_id):
                self._settle(sending, answer)
            else:
                self._send(sending)

    def _unheard(self, error: Exception) -> None:
        self._polling = False
        is_waiting = self._sending is not None and self._sending.is_in_flight
        if isinstance(error, Refusal) and not is_waiting and not self._is_over:
            self.lapsed.notify()
        if not isinstance(error, Failure):
            raise error
