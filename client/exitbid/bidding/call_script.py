"""What a bidder has to read out on the telephone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from exitbid.bidding.call import CallLine, likely_round
from exitbid.bidding.dialect import is_over
from exitbid.bidding.meaning import counted
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.rows import AnyFacts
from exitbid.bidding.sheet import Reading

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


def to_telephone(position: AnyPosition, now_ms: int) -> ToTelephone:
    """Drafts, sends in doubt and calls that the host contradicts, the soonest to act first."""
    view = position.view
    round_number = likely_round(view.clock, now_ms)
    lines, bids, cautions = [], {}, []
    for cmu in () if is_over(view) else position.cmus:
        facts = position.facts(cmu.cmu_id)
        if not (facts.draft or _is_unsettled(facts)):
            continue
        reading = _as_shown(facts)
        if reading.errors:
            cautions.append(f"{cmu.cmu_id} is left out. {reading.errors[0].message}")
        else:
            bids[cmu.cmu_id] = reading.bid
            lines.append(_line(facts, reading, round_number))
            cautions += [f"{cmu.cmu_id}: {text}" for text in _objections(facts, reading.bid)]

    def soonest(line: CallLine) -> tuple[bool, int]:
        return not line.urgent, position.dialect.first_effect(view.auction, bids[line.key])

    return ToTelephone(tuple(sorted(lines, key=soonest)), bids, (*_to_approve(position), *cautions))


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
    if facts.unconfirmed == facts.awaiting_approval:
        return False
    return facts.telephoned.contradicted if facts.telephoned else True


def _as_shown(facts: AnyFacts) -> Reading[Any]:
    """The row as the table has it: a draft's prices over those that are not yet confirmed."""
    dialect, standing = facts.dialect, facts.standing.bid
    confirmed, beneath = dialect.texts(standing), dialect.texts(facts.unconfirmed or standing)
    texts = {field: text for field, text in beneath.items() if text != confirmed[field]}
    texts.update(facts.draft.texts if facts.draft else {})
    return dialect.read(facts.view, facts.cmu, texts, standing)


def _objections(facts: AnyFacts, bid: Any) -> Iterator[str]:
    if facts.changed_by:
        yield f"{facts.changed_by} has changed this {facts.dialect.noun} since you drafted it."
    if breach := facts.breach(bid):
        yield breach.message


def _line(facts: AnyFacts, reading: Reading[Any], round_number: int) -> CallLine:
    standing, bid, cmu_id = facts.standing.bid, reading.bid, facts.cmu.cmu_id
    replaced = (standing, facts.unconfirmed or standing)
    dialect = facts.dialect
    urgent = any(dialect.takes_effect_now(facts, old, bid, round_number) for old in replaced)
    notes = [*facts.sentences(bid), f"Confirmed so far: {facts.text(standing)}."]
    if facts.sent and not facts.telephoned:
        notes.append(f"The host may already hold {facts.text(facts.sent)}.")
    warning = " ".join(each.message for each in reading.warnings)
    phrases = tuple(dialect.phrases(facts.cmu, bid, *replaced))
    return CallLine(cmu_id, cmu_id, phrases, " ".join(notes), urgent, warning)
