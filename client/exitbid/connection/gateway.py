"""The one way that a bidder reaches an auction's server, in a rehearsal or live."""

from typing import Protocol

from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Submission,
    Update,
)


class NoAnswer(Exception):
    """A call got no usable answer, so the server may or may not have acted.

    The text names the cause, for the user.
    """


class AccessDenied(NoAnswer):
    """The server no longer lets this desktop in. Trying again will not help; the text says why."""


class Gateway(Protocol):
    """The calls that a bidder can make to an auction's server.

    Every call may block, may come from any thread, and may raise `NoAnswer`.
    """

    def watch(self, after_revision: int | None) -> Update:
        """The view if it is newer. Over a network this waits some seconds for a change."""

    def submit(self, submission: Submission) -> Answer:
        """Safe to repeat: an id that was accepted returns its first receipt."""

    def look_up(self, submission_id: str) -> Answer | None:
        """What became of a submission. None if the server has not taken it, so far."""

    def abandon(self, submission_id: str) -> Answer:
        """Its receipt if it was accepted. Otherwise it is refused, now and if it arrives late."""

    def approve(self, submission_id: str) -> Answer:
        """Safe to repeat. Raises `Refusal` for one's own submission, which goes on waiting."""

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        """Refuses a submission that awaits approval. Its receipt if it was approved first."""

    def send_message(self, text: str) -> None:
        """To the auctioneer. Raises `Refusal` if it is empty or too long."""

    def new_code_sheet(self) -> CodeSheet:
        """Cancels the old sheet. The codes are given this once, so store them."""

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        """Tells a restored server which codes were spent or issued since. Safe to repeat."""

    def export_record(self) -> bytes:
        """The group's own signed record, as a file for `exitbid verify`."""

    def close(self) -> None: ...
