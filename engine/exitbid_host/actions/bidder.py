"""What an Authorised Individual can do at the host."""

from collections.abc import Iterator
from contextlib import contextmanager

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions import submissions, telephone
from exitbid_host.actions.records import group_record
from exitbid_host.actions.views import bidder_view
from exitbid_host.journal.events import MessageSent
from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Role,
    Submission,
    Update,
)
from exitbid_host.protocol.texts import require_text
from exitbid_host.service import Host
from exitbid_host.state import Person
from exitbid_host.transaction import Transaction

MOST_MESSAGES_A_GROUP = 500


class BidderService:
    """One Authorised Individual's calls on the server.

    No call names a group: each acts on the person's own.
    """

    def __init__(self, host: Host, name: str) -> None:
        self._host = host
        self._name = name

    def watch(self, after_revision: int | None) -> Update:
        with self._turn(reading=True) as (transaction, person):
            unchanged = transaction.host_state.revision(person) == after_revision
            view = None if unchanged else bidder_view(transaction.host_state, person)
            return Update(transaction.now_ms, view, transaction.trouble)

    def submit(self, submission: Submission) -> Answer:
        with self._turn() as (transaction, person):
            return submissions.submit(transaction, person, submission)

    def look_up(self, submission_id: str) -> Answer | None:
        with self._turn(reading=True) as (transaction, person):
            return transaction.host_state.group_of(person).answers.get(submission_id)

    def abandon(self, submission_id: str) -> Answer:
        with self._turn() as (transaction, person):
            return submissions.abandon(transaction, person, submission_id)

    def approve(self, submission_id: str) -> Answer:
        with self._turn() as (transaction, person):
            return submissions.approve(transaction, person, submission_id)

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        with self._turn() as (transaction, person):
            return submissions.decline(transaction, person, submission_id, reason)

    def send_message(self, text: str) -> None:
        with self._turn() as (transaction, person):
            require_text(text, "A message")
            sent = (
                m for m in transaction.host_state.group_of(person).messages if not m.from_auctioneer
            )
            if len(list(sent)) >= MOST_MESSAGES_A_GROUP:
                message = f"A group can send {MOST_MESSAGES_A_GROUP} messages. Telephone instead."
                raise Refusal(Problem("too-many-messages", message))
            transaction.record(MessageSent(person.group, person.name, text, from_auctioneer=False))

    def new_code_sheet(self) -> CodeSheet:
        with self._turn() as (transaction, person):
            return telephone.issue_sheet(transaction, person)

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        with self._turn() as (transaction, person):
            return telephone.take_report(transaction, person, report)

    def export_record(self) -> bytes:
        with self._turn(reading=True) as (transaction, person):
            return group_record(transaction, person)

    @contextmanager
    def _turn(self, *, reading: bool = False) -> Iterator[tuple[Transaction, Person]]:
        with self._host.transaction(self._name, reading=reading) as transaction:
            person = transaction.caller(Role.BIDDER)
            self._host.last_seen_ms[person.name] = transaction.now_ms
            yield transaction, person
