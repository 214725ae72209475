"""What a bidder has to read out on the telephone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from exitbid.bidding.bid_table import ParsedBid
from exitbid.bidding.estimate import CAVEAT
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import UnitState, is_over
from exitbid.bidding.rows import too_late_by_estimate
from exitbid.common.text import counted
from exitbid.contingency.call import CallLine

_NAMED = 4


class Telephonist(Protocol):
    """The auctioneer who takes a rehearsal's calls.

    Each method returns what they say, or raises `Refusal`.
    """

    def verify(self, code: str) -> str: ...

    def place(self, bids: Mapping[str, Any]) -> str: ...

    def hang_up(self) -> None: ...


@dataclass(frozen=True, slots=True)
class ToTelephone:
    """The bids that need telephoning, as lines to read out, with any cautions."""

    lines: tuple[CallLine, ...]
    bids: Mapping[str, Any]
    """By each line's key."""
    cautions: tuple[str, ...]
    """Approvals that are wanted, drafts that are left out, and what a review would question."""


def to_telephone(position: Position) -> ToTelephone:
    """Drafts, sends in doubt and calls that the server contradicts, the soonest to act first."""
    bids, cautions = {}, []
    for cmu in () if is_over(position.view) else position.cmus:
        unit_state = position.unit_state(cmu.cmu_id)
        if not (unit_state.draft or _is_unsettled(unit_state)):
            continue
        reading = _as_shown(unit_state)
        if reading.errors:
            cautions.append(f"{cmu.cmu_id} is left out. {reading.errors[0].message}")
        else:
            bids[cmu.cmu_id] = reading.bid
            cautions += [f"{cmu.cmu_id}: {text}" for text in _objections(unit_state, reading.bid)]
    return ToTelephone(call_lines(position, bids), bids, (*_to_approve(position), *cautions))


def call_lines(position: Position, bids: Mapping[str, Any]) -> tuple[CallLine, ...]:
    """Those that take effect in this round come first, and any that it seems too late for last."""

    def soonest(line: CallLine) -> tuple[bool, bool, int]:
        bid = bids[line.key]
        is_late = too_late_by_estimate(position.unit_state(line.key), bid)
        return is_late, not line.urgent, position.presenter.first_effect(position.auction, bid)

    return tuple(sorted((_line(position.unit_state(key), bids[key]) for key in bids), key=soonest))


def _to_approve(position: Position) -> Iterator[str]:
    view, noun = position.view, position.presenter.noun
    for held in view.awaiting_approval:
        if held.person != view.person:
            changes = held.submission.changes
            named = [
                f"{c.cmu_id}: {position.unit_state(c.cmu_id).text(c.bid)}" for c in changes[:_NAMED]
            ]
            listed = "; ".join([*named, "…"] if changes[_NAMED:] else named)
            yield (
                f"{held.person} needs your approval for {counted(len(changes), noun)} ({listed}). "
                "To give it, ask the auctioneer for the read-back."
            )


def _is_unsettled(unit_state: UnitState) -> bool:
    if unit_state.unconfirmed == unit_state.awaiting_approval and not unit_state.is_taken_back:
        return False
    return unit_state.telephoned.contradicted if unit_state.telephoned else True


def _as_shown(unit_state: UnitState) -> ParsedBid[Any]:
    """The row as the table has it: a draft's prices over those that are not yet confirmed."""
    presenter, standing = unit_state.presenter, unit_state.standing.bid
    confirmed, beneath = presenter.texts(standing), presenter.texts(unit_state.meant)
    texts = {field: text for field, text in beneath.items() if text != confirmed[field]}
    texts.update(unit_state.draft.texts if unit_state.draft else {})
    return presenter.read(unit_state.view, unit_state.cmu, texts, standing)


def _objections(unit_state: UnitState, bid: Any) -> Iterator[str]:
    if person := unit_state.changed_by:
        yield f"{person} has changed this {unit_state.presenter.noun} since you drafted it."
    if breach := unit_state.breach(bid):
        yield breach.message


def _line(known: UnitState, bid: Any) -> CallLine:
    unit_state, presenter = known.expected, known.presenter
    standing, cmu_id = unit_state.standing.bid, unit_state.cmu.cmu_id
    replaced, round_number = (
        (standing, unit_state.unconfirmed or standing),
        unit_state.view.clock.round_number,
    )
    notes = [*unit_state.sentences(bid), f"Confirmed so far: {unit_state.text(standing)}."]
    reading = presenter.read(known.view, unit_state.cmu, presenter.texts(bid), standing)
    warnings = [each.message for each in (*reading.errors, *reading.warnings)]
    is_late = too_late_by_estimate(known, bid)
    if is_late:
        warnings.append(f"By the timetable it is too late for this. {CAVEAT} Ask what is open.")
    other_way = ""
    if unit_state.sent and not unit_state.telephoned:
        doubt = f"In doubt: the server may already hold {unit_state.text(unit_state.sent)}."
        if bid == standing:
            doubt += " Ask the auctioneer to confirm what stands, so that the send cannot count."
        else:
            other_way = f"Keep {unit_state.text(standing)} instead"
        warnings.insert(0, doubt)
    is_urgent = any(
        presenter.takes_effect_now(unit_state, old, bid, round_number) for old in replaced
    )
    return CallLine(
        key=cmu_id,
        title=cmu_id,
        phrases=tuple(presenter.phrases(unit_state.cmu, bid, *replaced)),
        note=" ".join(notes),
        urgent=is_urgent and not is_late,
        warning=" ".join(warnings),
        other_way=other_way,
    )
