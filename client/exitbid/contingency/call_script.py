"""What a bidder has to read out on the telephone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from exitbid.bidding.bid_table import Reading
from exitbid.bidding.estimate import CAVEAT
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.presenter import is_over
from exitbid.bidding.rows import AnyFacts, too_late_by_estimate
from exitbid.common.text import counted
from exitbid.contingency.call import CallLine

_NAMED = 4


class Telephonist(Protocol):
    """A rehearsal's auctioneer. Each call returns what they say, or raises `Refusal`."""

    def verify(self, code: str) -> str: ...

    def place(self, bids: Mapping[str, Any]) -> str: ...

    def hang_up(self) -> None: ...


@dataclass(frozen=True, slots=True)
class ToTelephone:
    lines: tuple[CallLine, ...]
    bids: Mapping[str, Any]
    """By each line's key."""
    cautions: tuple[str, ...]
    """Approvals that are wanted, drafts that are left out, and what a review would question."""


def to_telephone(position: AnyPosition) -> ToTelephone:
    """Drafts, sends in doubt and calls that the server contradicts, the soonest to act first."""
    bids, cautions = {}, []
    for cmu in () if is_over(position.view) else position.cmus:
        facts = position.facts(cmu.cmu_id)
        if not (facts.draft or _is_unsettled(facts)):
            continue
        reading = _as_shown(facts)
        if reading.errors:
            cautions.append(f"{cmu.cmu_id} is left out. {reading.errors[0].message}")
        else:
            bids[cmu.cmu_id] = reading.bid
            cautions += [f"{cmu.cmu_id}: {text}" for text in _objections(facts, reading.bid)]
    return ToTelephone(call_lines(position, bids), bids, (*_to_approve(position), *cautions))


def call_lines(position: AnyPosition, bids: Mapping[str, Any]) -> tuple[CallLine, ...]:
    """Those that take effect in this round come first, and any that it seems too late for last."""

    def soonest(line: CallLine) -> tuple[bool, bool, int]:
        bid = bids[line.key]
        is_late = too_late_by_estimate(position.facts(line.key), bid)
        return is_late, not line.urgent, position.dialect.first_effect(position.auction, bid)

    return tuple(sorted((_line(position.facts(key), bids[key]) for key in bids), key=soonest))


def _to_approve(position: AnyPosition) -> Iterator[str]:
    view, noun = position.view, position.dialect.noun
    for held in view.awaiting_approval:
        if held.person != view.person:
            changes = held.submission.changes
            named = [
                f"{c.cmu_id}: {position.facts(c.cmu_id).text(c.bid)}" for c in changes[:_NAMED]
            ]
            listed = "; ".join([*named, "…"] if changes[_NAMED:] else named)
            yield (
                f"{held.person} needs your approval for {counted(len(changes), noun)} ({listed}). "
                "To give it, ask the auctioneer for the read-back."
            )


def _is_unsettled(facts: AnyFacts) -> bool:
    if facts.unconfirmed == facts.awaiting_approval and not facts.is_taken_back:
        return False
    return facts.telephoned.contradicted if facts.telephoned else True


def _as_shown(facts: AnyFacts) -> Reading[Any]:
    """The row as the table has it: a draft's prices over those that are not yet confirmed."""
    dialect, standing = facts.dialect, facts.standing.bid
    confirmed, beneath = dialect.texts(standing), dialect.texts(facts.meant)
    texts = {field: text for field, text in beneath.items() if text != confirmed[field]}
    texts.update(facts.draft.texts if facts.draft else {})
    return dialect.read(facts.view, facts.cmu, texts, standing)


def _objections(facts: AnyFacts, bid: Any) -> Iterator[str]:
    if facts.changed_by:
        yield f"{facts.changed_by} has changed this {facts.dialect.noun} since you drafted it."
    if breach := facts.breach(bid):
        yield breach.message


def _line(known: AnyFacts, bid: Any) -> CallLine:
    facts, dialect = known.expected, known.dialect
    standing, cmu_id = facts.standing.bid, facts.cmu.cmu_id
    replaced, round_number = (
        (standing, facts.unconfirmed or standing),
        facts.view.clock.round_number,
    )
    notes = [*facts.sentences(bid), f"Confirmed so far: {facts.text(standing)}."]
    reading = dialect.read(known.view, facts.cmu, dialect.texts(bid), standing)
    warnings = [each.message for each in (*reading.errors, *reading.warnings)]
    is_late = too_late_by_estimate(known, bid)
    if is_late:
        warnings.append(f"By the timetable it is too late for this. {CAVEAT} Ask what is open.")
    other_way = ""
    if facts.sent and not facts.telephoned:
        doubt = f"In doubt: the server may already hold {facts.text(facts.sent)}."
        if bid == standing:
            doubt += " Ask the auctioneer to confirm what stands, so that the send cannot count."
        else:
            other_way = f"Keep {facts.text(standing)} instead"
        warnings.insert(0, doubt)
    is_urgent = any(dialect.takes_effect_now(facts, old, bid, round_number) for old in replaced)
    return CallLine(
        key=cmu_id,
        title=cmu_id,
        phrases=tuple(dialect.phrases(facts.cmu, bid, *replaced)),
        note=" ".join(notes),
        urgent=is_urgent and not is_late,
        warning=" ".join(warnings),
        other_way=other_way,
    )
