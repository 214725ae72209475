"""Decides each recorded entry again, so that a host's own signature cannot excuse a wrong one."""

from exitbid_engine import clock
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions import rehearsing
from exitbid_host.actions.declarations import declare
from exitbid_host.actions.submissions import submission_problems
from exitbid_host.auction_setup import setup_problems
from exitbid_host.journal.events import Accepted, Created, Declared, JournalEntry, LineCut, Restored
from exitbid_host.protocol.formats import EngineEvent, Placed
from exitbid_host.protocol.messages import Receipt, is_rehearsal
from exitbid_host.protocol.signing import digest, receipt_is_signed
from exitbid_host.state import HostState


def require(holds: object, failure: str) -> None:
    if not holds:
        raise Refusal(Problem("unsound", failure))


def begin(first: JournalEntry, host_key: str) -> HostState:
    created = first.event
    if not isinstance(created, Created):
        raise Refusal(Problem("unsound", "It does not create an auction."))
    require(created.host_key == host_key, "It names another server's key.")
    is_marked = is_rehearsal(created.auction_id)
    require(is_marked == created.setup.rehearsal, "Its id and set-up differ on whether it is live.")
    require_committed_seed(created.setup.lottery_seed or "", created.lottery_seed_hash)
    if problems := setup_problems(created.setup):
        raise Refusal(problems)
    return HostState.begin(first)


def require_committed_seed(seed: str, seed_hash: str) -> None:
    require(digest(seed) == seed_hash, "The lottery seed does not match its published hash.")


def advance(host_state: HostState, entry: JournalEntry) -> None:
    """Applies the entry, or raises `Refusal` if the rules would not have made it."""
    event = entry.event
    if isinstance(event, Accepted):
        _check_receipt(host_state, event.receipt, entry.at_ms)
    elif isinstance(event, Declared):
        declare(host_state, event.standing, event.reason)
    elif isinstance(event, Restored):
        standing = host_state.state.clock
        is_stopped = standing.paused_at_ms is not None or standing.next_change_ms is None
        require(is_stopped, "The auction was not paused when its server was restored.")
    elif isinstance(event, LineCut):
        rehearsing.require_rehearsal(host_state)
    elif isinstance(event, EngineEvent):
        expected = _decided_again(host_state, event, entry.at_ms)
        require(event == expected, "It is not what the auction's rules give at that moment.")
    host_state.apply(entry)


def _decided_again(host_state: HostState, event: EngineEvent, at_ms: int) -> object:
    rules, state = host_state.rules, host_state.state
    match event:
        case clock.Started(timetable):
            return clock.start(state.clock, timetable, state.auction.round_count)
        case clock.Paused(paused_at_ms):
            return clock.pause(state.clock, min(paused_at_ms, at_ms))
        case clock.Resumed():
            return clock.resume(state.clock, at_ms)
        case clock.Extended():
            due_ms = clock.advance(state.clock, event).next_change_ms or 0
            return clock.extend(state.clock, due_ms - (state.clock.next_change_ms or 0))
        case clock.PaceChanged(round_ms, recess_ms):
            return clock.change_pace(state.clock, round_ms, recess_ms)
        case clock.CutShort():
            return rehearsing.cut_short(host_state, at_ms)
        case _ if isinstance(event, Placed):
            return rules.place_bids(state, at_ms, 1, host_state.created.setup.simulated_bids)
        case _:
            return rules.next_due(state, at_ms)


def _check_receipt(host_state: HostState, receipt: Receipt, at_ms: int) -> None:
    group, submission = host_state.groups[receipt.group], receipt.submission
    people = {person.name: person for person in group.active_people}
    waiting = group.waiting.get(submission.id)
    require(receipt_is_signed(host_state.created.host_key, receipt), "Its receipt is not signed.")
    stated = receipt.auction_id, receipt.number, receipt.accepted_at_ms
    expected = host_state.created.auction_id, len(group.receipts) + 1, at_ms
    require(stated == expected, "Its receipt has the wrong auction, number or time.")
    require(receipt.person in people, "Its sender could not bid for that group.")
    require(waiting or submission.id not in group.answers, "Its id had been decided already.")
    if waiting or host_state.needs_approval(group, submission, receipt.entered_by):
        is_approved = receipt.approved_by in people.keys() - {receipt.person}
        was_held = waiting is not None and waiting.submission == submission
        require(was_held and is_approved, "No second person approved it.")
    elif receipt.entered_by is not None:
        require(people[receipt.person].call, "It was telephoned with no verification code.")
    if problems := submission_problems(host_state, group, submission, at_ms):
        raise Refusal(problems)
