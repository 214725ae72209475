"""The gateway of a rehearsal: the real server, called in process."""

from collections.abc import Iterator
from contextlib import contextmanager

from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid_host.actions.bidder import BidderService
from exitbid_host.journal.database import Unavailable
from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Submission,
    Update,
)
from exitbid_host.service import Host
from exitbid_host.transaction import Denied


class LocalGateway:
    """The `Gateway` to a server in this process.

    Its `watch` never waits. Closing it leaves the server open.
    """

    def __init__(self, host: Host, person_name: str) -> None:
        self._bidder = BidderService(host, person_name)

    def watch(self, after_revision: int | None) -> Update:
        with _as_a_gateway():
            return self._bidder.watch(after_revision)

    def submit(self, submission: Submission) -> Answer:
        with _as_a_gateway():
            return self._bidder.submit(submission)

    def look_up(self, submission_id: str) -> Answer | None:
        with _as_a_gateway():
            return self._bidder.look_up(submission_id)

    def abandon(self, submission_id: str) -> Answer:
        with _as_a_gateway():
            return self._bidder.abandon(submission_id)

    def approve(self, submission_id: str) -> Answer:
        with _as_a_gateway():
            return self._bidder.approve(submission_id)

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        with _as_a_gateway():
            return self._bidder.decline(submission_id, reason)

    def send_message(self, text: str) -> None:
        with _as_a_gateway():
            self._bidder.send_message(text)

    def new_code_sheet(self) -> CodeSheet:
        with _as_a_gateway():
            return self._bidder.new_code_sheet()

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        with _as_a_gateway():
            return self._bidder.report_codes(report)

    def export_record(self) -> bytes:
        with _as_a_gateway():
            return self._bidder.export_record()

    def close(self) -> None:
        pass


@contextmanager
def _as_a_gateway() -> Iterator[None]:
    try:
        yield
    except Unavailable as error:
        raise NoAnswer(str(error)) from error
    except Denied as error:
        raise AccessDenied(str(error)) from error
