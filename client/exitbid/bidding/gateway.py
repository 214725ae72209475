"""The one way that a bidder reaches an auction's host, in a rehearsal or live."""

from typing import Protocol

from exitbid_host.protocol import Answer, Submission, Update


class NoAnswer(Exception):
    """The host may or may not have acted. The text names the cause, for the user."""


class Gateway(Protocol):
    """Every call may block, may come from any thread, and may raise `NoAnswer`."""

    def watch(self, after_revision: int | None) -> Update:
        """The view if it is newer. Over a network this waits some seconds for a change."""

    def submit(self, submission: Submission) -> Answer:
        """Safe to repeat: an id that was accepted returns its first receipt."""

    def look_up(self, submission_id: str) -> Answer | None:
        """What became of a submission. None if the host has not taken it, so far."""

    def abandon(self, submission_id: str) -> Answer:
        """Its receipt if it was accepted. Otherwise it is refused, now and if it arrives late."""

    def close(self) -> None: ...
