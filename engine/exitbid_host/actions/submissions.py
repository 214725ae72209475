"""Decides each submission once: accepted, refused, or held for a second person."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from exitbid_engine.amounts import quoted
from exitbid_engine.format import unknown_cmu
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.journal.events import Accepted, Held, Rejected
from exitbid_host.protocol.messages import (
    Answer,
    AwaitingApproval,
    Channel,
    Receipt,
    Refused,
    StandingBid,
    Submission,
)
from exitbid_host.protocol.texts import LONGEST_NAME, require_text, text_problems
from exitbid_host.state import Group, HostState, Person, content_hash
from exitbid_host.transaction import Transaction

_ID = re.compile(r"[!-~]{1,100}")
_LARGEST_NUMBER = 10**15
_MOST_PROBLEMS_A_CMU = 4
_MOST_OTHER_PROBLEMS = 20

_BAD_ID = Problem("bad-id", "A submission's id is 1 to 100 ASCII characters, with no spaces.")
_ID_REUSED = Problem(
    "id-reused",
    "That id belongs to a submission with other content. Send this one under a new id.",
    brief="Its id was used before",
)
_ABANDONED = Problem(
    "abandoned", "This submission was withdrawn before it counted.", brief="Withdrawn"
)
_REPLACED_BY_CALL = Problem(
    "replaced-by-telephone",
    "It had not been approved, and a telephone call has since replaced it.",
    brief="Replaced by a telephone bid",
)


def submit(
    transaction: Transaction, person: Person, submission: Submission, entered_by: str | None = None
) -> Answer:
    group = transaction.host_state.group_of(person)
    if not _ID.fullmatch(submission.id):
        return Refused((_BAD_ID,))
    try:
        content = content_hash(submission)
    except ValueError:
        content = ""  # Text that is not Unicode, which the checks below refuse.
    if answer := group.answers.get(submission.id):
        is_repeat = group.content_hashes[submission.id] in (content, None)
        return answer if is_repeat else Refused((_ID_REUSED,))
    waiting = AwaitingApproval(submission, person.name, transaction.now_ms, entered_by)
    problems = submission_problems(transaction.host_state, group, submission, transaction.now_ms)
    # What awaits approval has raised no version, so versions alone cannot put a call first.
    overlaps = _waiting_for_same_cmus(group, submission)
    if entered_by is None:
        problems = problems or tuple(
            _call_waits(cmu_id) for cmu_id, other in overlaps if other.entered_by is not None
        )
    if problems:
        transaction.record(Rejected(group.name, submission.id, content, problems))
        return group.answers[submission.id]
    older = dict.fromkeys(other.submission.id for _, other in overlaps if entered_by is not None)
    replaced = [
        Rejected(group.name, key, group.content_hashes[key], (_REPLACED_BY_CALL,)) for key in older
    ]
    if transaction.host_state.needs_approval(group, submission, entered_by):
        transaction.record(*replaced, Held(group.name, waiting))
    else:
        transaction.record(*replaced, Accepted(_receipt(transaction, group, waiting, None)))
    return group.answers[submission.id]


def abandon(transaction: Transaction, person: Person, submission_id: str) -> Answer:
    group = transaction.host_state.group_of(person)
    if not _ID.fullmatch(submission_id):
        return Refused((_BAD_ID,))
    if submission_id in group.waiting or submission_id not in group.answers:
        _reject(transaction, group, submission_id, _ABANDONED)
    return group.answers[submission_id]


def approve(transaction: Transaction, person: Person, submission_id: str) -> Answer:
    """It is checked again, since a colleague may have bid while it waited."""
    group = transaction.host_state.group_of(person)
    if waiting := group.waiting.get(submission_id):
        if waiting.person == person.name:
            message = "A submission must be approved by someone other than its sender."
            raise Refusal(Problem("own-submission", message))
        if problems := submission_problems(
            transaction.host_state, group, waiting.submission, transaction.now_ms
        ):
            _reject(transaction, group, submission_id, *problems)
        else:
            transaction.record(Accepted(_receipt(transaction, group, waiting, person.name)))
    return _answer(group, submission_id)


def decline(transaction: Transaction, person: Person, submission_id: str, reason: str) -> Answer:
    group = transaction.host_state.group_of(person)
    if reason.strip():
        require_text(reason, "A reason")
    if submission_id in group.waiting:
        message = f"{person.name} declined this submission. {reason.strip()}".strip()
        problem = Problem("declined", message, brief=f"Declined by {person.name}")
        _reject(transaction, group, submission_id, problem)
    return _answer(group, submission_id)


def submission_problems(
    host_state: HostState, group: Group, submission: Submission, now_ms: int
) -> tuple[Problem, ...]:
    """Another group's CMU is refused exactly as an unknown one is."""
    rules, state = host_state.rules, host_state.state
    problems = list(_form_problems(submission, type(rules.no_bid)))
    if not problems:
        if closed := rules.why_closed(state.clock, submission.round_number, now_ms):
            return (closed,)
        bids = {}
        skipped = host_state.restoration.restored_at_ms if host_state.restoration else 0
        for change in submission.changes:
            version = group.bids.get(change.cmu_id, StandingBid()).version
            if change.cmu_id not in group.cmus:
                problems.append(unknown_cmu(change.cmu_id))
            elif change.replaces_version not in (version, version + skipped):  # See as_telephoned.
                problems.append(_conflict(change.cmu_id))
            else:
                bids[change.cmu_id] = change.bid
        try:
            rules.place_bids(state, now_ms, submission.round_number, bids)
        except Refusal as refusal:
            problems += refusal.problems
    # A refusal is journalled, so a hostile one must not be able to fill the disk.
    return tuple(problems[: _MOST_PROBLEMS_A_CMU * len(group.cmus) + _MOST_OTHER_PROBLEMS])


def _form_problems(submission: Submission, bid_type: type) -> Iterator[Problem]:
    changes = submission.changes
    numbers = _numbers_in((submission.round_number, *(change.bid for change in changes)))
    if not changes:
        yield Problem("empty-submission", "A submission must change at least one bid.")
    elif not all(isinstance(change.bid, bid_type) for change in changes):
        yield Problem("wrong-format", "These bids are for another format of auction.")
    elif max(map(abs, numbers)) > _LARGEST_NUMBER or submission.round_number < 1:
        yield Problem("bad-submission", "A round number or a price is out of all range.")
    elif any(len(c.cmu_id) > LONGEST_NAME or not c.cmu_id.isprintable() for c in changes):
        yield Problem("bad-submission", f"A CMU's id is one line of {LONGEST_NAME} characters.")
    else:
        for cmu_id, count in Counter(change.cmu_id for change in changes).items():
            if count > 1:
                yield Problem("duplicate-cmu", f"{quoted(cmu_id)} has two bids. Send one.", cmu_id)
        for change in changes:
            if change.acknowledgement is not None:
                yield from text_problems(change.acknowledgement, "A reason", change.cmu_id)


def _numbers_in(value: object) -> Iterator[int]:
    if isinstance(value, int):
        yield value
    elif isinstance(value, tuple):
        for member in value:
            yield from _numbers_in(member)
    elif is_dataclass(value):
        for each in fields(value):
            yield from _numbers_in(getattr(value, each.name))


def _waiting_for_same_cmus(
    group: Group, submission: Submission
) -> list[tuple[str, AwaitingApproval]]:
    cmu_ids = {change.cmu_id for change in submission.changes}
    return [
        (change.cmu_id, waiting)
        for waiting in group.waiting.values()
        for change in waiting.submission.changes
        if change.cmu_id in cmu_ids
    ]


def _call_waits(cmu_id: str) -> Problem:
    message = f"A telephone bid for {quoted(cmu_id)} awaits approval. Have that decided first."
    return Problem("call-awaits-approval", message, cmu_id, brief="A telephone bid comes first")


def _conflict(cmu_id: str) -> Problem:
    message = f"The bid for {quoted(cmu_id)} changed after you saw it. Compare the two and decide."
    return Problem("version-conflict", message, cmu_id, brief="Changed by someone else")


def _reject(transaction: Transaction, group: Group, submission_id: str, *problems: Problem) -> None:
    content = group.content_hashes.get(submission_id)
    transaction.record(Rejected(group.name, submission_id, content, problems))


def _answer(group: Group, submission_id: str) -> Answer:
    if answer := group.answers.get(submission_id):
        return answer
    raise Refusal(Problem("unknown-submission", "Your group has no submission with that id."))


def _receipt(
    transaction: Transaction, group: Group, sent: AwaitingApproval, approved_by: str | None
) -> Receipt:
    receipt = Receipt(
        auction_id=transaction.host_state.created.auction_id,
        number=len(group.receipts) + 1,
        group=group.name,
        person=sent.person,
        channel=Channel.ONLINE if sent.entered_by is None else Channel.TELEPHONE,
        accepted_at_ms=transaction.now_ms,
        submission=sent.submission,
        entered_by=sent.entered_by,
        approved_by=approved_by,
    )
    return transaction.signer.sign_receipt(receipt)
