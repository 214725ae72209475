"""A rehearsal's gateway, with a line that can be cut."""

from collections.abc import Callable
from typing import Any

from exitbid.connection.gateway import Gateway, NoAnswer
from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Submission,
    Update,
)

_CUT = "A drill has cut the line to the server."


class FaultyGateway:
    """A `Gateway` whose connection a drill can cut.

    `around_submit` runs on the sending thread, and is given the real call to make.
    """

    def __init__(
        self,
        gateway: Gateway,
        around_submit: Callable[[Submission[Any], Callable[[], Answer]], Answer],
    ) -> None:
        self._gateway, self._around_submit = gateway, around_submit
        self.is_cut = False

    @property
    def _host(self) -> Gateway:
        self._require_line()
        return self._gateway

    def watch(self, after_revision: int | None) -> Update:
        update = self._host.watch(after_revision)
        self._require_line()
        return update

    def submit(self, submission: Submission[Any]) -> Answer:
        host = self._host
        answer = self._around_submit(submission, lambda: host.submit(submission))
        self._require_line()
        return answer

    def look_up(self, submission_id: str) -> Answer | None:
        return self._host.look_up(submission_id)

    def abandon(self, submission_id: str) -> Answer:
        return self._host.abandon(submission_id)

    def approve(self, submission_id: str) -> Answer:
        return self._host.approve(submission_id)

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        return self._host.decline(submission_id, reason)

    def send_message(self, text: str) -> None:
        self._host.send_message(text)

    def new_code_sheet(self) -> CodeSheet:
        return self._host.new_code_sheet()

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        return self._host.report_codes(report)

    def export_record(self) -> bytes:
        return self._host.export_record()

    def close(self) -> None:
        self._gateway.close()

    def _require_line(self) -> None:
        if self.is_cut:
            raise NoAnswer(_CUT)
