"""The gateway of a live auction, and the enrolment of a desktop."""

import platform
from contextlib import closing
from typing import TypeVar

from exitbid.connection.credentials import Credentials
from exitbid.connection.gateway import AccessDenied
from exitbid.connection.proxies import ProxySettings
from exitbid.connection.receipts import ReceiptChecker
from exitbid.connection.signed_client import PROMPT_S, RefusedForGood, SignedClient
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Debrief,
    PublicView,
    Refused,
    Submission,
    Update,
)

Ask = TypeVar("Ask")

_POLL_SILENCE_S = wire.LONG_POLL_S + PROMPT_S


def enrol(
    credentials: Credentials, proxy: ProxySettings | None = None, label: str | None = None
) -> None:
    """Safe to repeat after `NoAnswer`. Raises `Refusal` if the invitation cannot be used."""
    ask = wire.EnrolRequest(credentials.person, credentials.token, label or platform.node() or "?")
    with closing(SignedClient(credentials, proxy)) as line:
        require_invited_host(credentials, line.call(wire.PUBLIC, None))
        try:
            line.call(wire.ENROL, ask)
        except AccessDenied as denied:
            raise Refusal(Problem("invitation-refused", str(denied))) from None


def require_invited_host(credentials: Credentials, public: PublicView) -> None:
    if public.host_key != credentials.host_key:
        message = "Another auction is at that address now. Ask for a new invitation."
        raise Refusal(Problem("other-auction", message))


class HttpsGateway:
    """The `Gateway` to a server over HTTPS. It opens no connection until it is first used."""

    def __init__(self, credentials: Credentials, proxy: ProxySettings | None = None) -> None:
        self._line = SignedClient(credentials, proxy)
        self._checker = ReceiptChecker(credentials)
        self.credentials = credentials

    def reconnect(self, proxy: ProxySettings) -> None:
        """Later calls use these settings. A call that is waiting raises `NoAnswer`."""
        old, self._line = self._line, SignedClient(self.credentials, proxy)
        old.close()

    def public(self) -> PublicView:
        """Answers at once, so it suits a check of the connection or the clock."""
        return self._line.call(wire.PUBLIC, None)

    def watch(self, after_revision: int | None) -> Update:
        update = self._line.call(wire.WATCH, wire.WatchRequest(after_revision), _POLL_SILENCE_S)
        if update.view is not None:
            self._checker.check_view(update.view)
        return update

    def submit(self, submission: Submission) -> Answer:
        try:
            answer = self._line.call(wire.SUBMIT, submission).answer
        except RefusedForGood as refusal:
            return Refused(refusal.problems)
        return self._checker.answer_to(submission, answer)

    def look_up(self, submission_id: str) -> Answer | None:
        answer = self._line.call(wire.LOOK_UP, wire.IdRequest(submission_id)).answer
        return None if answer is None else self._checker.answer_about(submission_id, answer)

    def abandon(self, submission_id: str) -> Answer:
        return self._decide(wire.ABANDON, wire.IdRequest(submission_id), submission_id)

    def approve(self, submission_id: str) -> Answer:
        return self._decide(wire.APPROVE, wire.IdRequest(submission_id), submission_id)

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        return self._decide(wire.DECLINE, wire.DeclineRequest(submission_id, reason), submission_id)

    def send_message(self, text: str) -> None:
        self._line.call(wire.SAY, wire.MessageRequest(text))

    def new_code_sheet(self) -> CodeSheet:
        return self._line.call(wire.NEW_SHEET, wire.EmptyReply())

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        return self._line.call(wire.REPORT_CODES, report)

    def export_record(self) -> bytes:
        return self._line.call(wire.GROUP_RECORD, None, _POLL_SILENCE_S)

    def debrief(self) -> Debrief:
        return self._checker.debrief(self._line.call(wire.DEBRIEF, None))

    def close(self) -> None:
        """Returns at once. A call that is waiting raises `NoAnswer`."""
        self._line.close()

    def _decide(
        self, operation: wire.Operation[Ask, wire.AnswerReply], ask: Ask, submission_id: str
    ) -> Answer:
        return self._checker.answer_about(submission_id, self._line.call(operation, ask).answer)


class LiveGateway(HttpsGateway):
    """An `HttpsGateway` that notes whether the server has answered or has denied access.

    Each attribute is set in one step, so any thread may read it.
    """

    has_answered = False
    denied: str | None = None
    """Why the server no longer lets this desktop in."""

    def watch(self, after_revision: int | None) -> Update:
        try:
            update = super().watch(after_revision)
        except AccessDenied as denied:
            self.denied = str(denied)
            raise
        self.has_answered, self.denied = True, None
        return update
