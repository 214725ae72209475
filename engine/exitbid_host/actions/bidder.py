"""What an Authorised Individual can do at the host."""

from collections.abc import Iterator
from contextlib import contextmanager

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.accounts import Person
from exitbid_host.actions import submissions, telephone
from exitbid_host.actions.views import bidder_view
from exitbid_host.audit.records import group_record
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
from exitbid_host.transaction import Turn

MOST_MESSAGES_A_GROUP = 500


class Bidder:
    """No call names a group: each acts on the person's own."""

    def __init__(self, host: Host, name: str) -> None:
        self._host = host
        self._name = name

    def watch(self, after_revision: int | None) -> Update:
        with self._turn(reading=True) as (turn, person):
            unchanged = turn.ledger.revision(person) == after_revision
            view = None if unchanged else bidder_view(turn.ledger, person)
            return Update(turn.now_ms, view, turn.trouble)

    def submit(self, submission: Submission) -> Answer:
        with self._turn() as (turn, person):
            return submissions.submit(turn, person, submission)

    def look_up(self, submission_id: str) -> Answer | None:
        with self._turn(reading=True) as (turn, person):
            return turn.ledger.group_of(person).answers.get(submission_id)

    def abandon(self, submission_id: str) -> Answer:
        with self._turn() as (turn, person):
            return submissions.abandon(turn, person, submission_id)

    def approve(self, submission_id: str) -> Answer:
        with self._turn() as (turn, person):
            return submissions.approve(turn, person, submission_id)

    def decline(self, submission_id: str, reason: str = "") -> Answer:
        with self._turn() as (turn, person):
            return submissions.decline(turn, person, submission_id, reason)

    def send_message(self, text: str) -> None:
        with self._turn() as (turn, person):
            require_text(text, "A message")
            sent = (m for m in turn.ledger.group_of(person).messages if not m.from_auctioneer)
            if len(list(sent)) >= MOST_MESSAGES_A_GROUP:
                message = f"A group can send {MOST_MESSAGES_A_GROUP} messages. Telephone instead."
                raise Refusal(Problem("too-many-messages", message))
            turn.record(MessageSent(person.group, person.name, text, from_auctioneer=False))

    def new_code_sheet(self) -> CodeSheet:
        with self._turn() as (turn, person):
            return telephone.issue_sheet(turn, person)

    def report_codes(self, report: CodeReport) -> CodeReportReply:
        with self._turn() as (turn, person):
            return telephone.take_report(turn, person, report)

    def export_record(self) -> bytes:
        with self._turn(reading=True) as (turn, person):
            return group_record(turn, person)

    @contextmanager
    def _turn(self, *, reading: bool = False) -> Iterator[tuple[Turn, Person]]:
        with self._host.turn(self._name, reading=reading) as turn:
            person = turn.caller(Role.BIDDER)
            self._host.last_seen_ms[person.name] = turn.now_ms
            yield turn, person
