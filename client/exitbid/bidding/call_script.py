"""What a bidder in the descending-clock auction has to read out on the telephone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from exitbid.bidding.call import CallLine, Phrase, likely_round
from exitbid.bidding.meaning import prices_text
from exitbid.bidding.position import Position
from exitbid.bidding.review import takes_effect_now
from exitbid.bidding.rows import Facts, is_over
from exitbid.bidding.sheet import Reading, cell_text, read_typed
from exitbid.bidding.spoken import price_in_digits, price_in_words
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.bids import Bid, PriceField, effect_round

_NAMES = {
    PriceField.EXIT: "Exit Bid",
    PriceField.ONE_YEAR: "One-year price",
    PriceField.PRE_REFURB: "Pre-refurbishment price",
}


class Telephonist(Protocol):
    """A rehearsal's auctioneer. Each call returns what they say, or raises `Refusal`."""

    def verify(self, code: str) -> str: ...

    def place(self, bids: Mapping[str, Bid]) -> str: ...

    def hang_up(self) -> None: ...


@dataclass(frozen=True, slots=True)
class ToTelephone:
    lines: tuple[CallLine, ...]
    bids: Mapping[str, Bid]
    """By each line's key."""
    left_out: tuple[str, ...]
    """Why a draft is not among them."""


def bid_in_words(bid: Bid, *replaced: Bid) -> list[Phrase]:
    """The whole bid, since it replaces the whole of the last, and each price that it withdraws."""
    phrases = []
    for field, name in _NAMES.items():
        pence = bid.price(field)
        if pence is not None:
            words = f"{price_in_words(pence)} ({price_in_digits(pence)})"
            phrases.append(Phrase(f"{name} {pounds(pence)}", words))
        elif any(old.price(field) is not None for old in replaced):
            phrases.append(Phrase(f"{name}: none", "withdraw it"))
        elif field is PriceField.EXIT:
            phrases.append(Phrase(f"{name}: none", "it stays in at any price"))
    return phrases


def to_telephone(position: Position, now_ms: int) -> ToTelephone:
    """Drafts, sends in doubt and calls that the host contradicts, the soonest to act first."""
    view = position.view
    round_number = likely_round(view.clock, now_ms)
    lines, bids, left_out = [], {}, []
    for cmu in () if is_over(view) else position.cmus:
        facts = position.facts(cmu.cmu_id)
        if not (facts.draft or _is_unsettled(facts)):
            continue
        reading = _as_shown(facts)
        if reading.errors:
            left_out.append(f"{cmu.cmu_id} is left out. {reading.errors[0].message}")
        else:
            bids[cmu.cmu_id] = reading.bid
            lines.append(_line(facts, reading, round_number))

    def soonest(line: CallLine) -> tuple[bool, int]:
        rounds = (effect_round(view.auction, bids[line.key], field) for field in PriceField)
        return not line.urgent, min(filter(None, rounds), default=view.auction.round_count)

    return ToTelephone(tuple(sorted(lines, key=soonest)), bids, tuple(left_out))


def _is_unsettled(facts: Facts) -> bool:
    if facts.unconfirmed == facts.awaiting_approval:
        return False
    return facts.telephoned.contradicted if facts.telephoned else True


def _as_shown(facts: Facts) -> Reading:
    """The row as the table has it: a draft's prices over those that are not yet confirmed."""
    standing, view = facts.standing.bid, facts.view
    beneath = facts.unconfirmed or standing
    texts = {
        field: cell_text(beneath.price(field))
        for field in PriceField
        if beneath.price(field) != standing.price(field)
    }
    texts.update(facts.draft.texts if facts.draft else {})
    return read_typed(view.auction, facts.cmu, texts, view.clock.round_number, standing)


def _line(facts: Facts, reading: Reading, round_number: int) -> CallLine:
    standing, bid, cmu_id = facts.standing.bid, reading.bid, facts.cmu.cmu_id
    replaced = (standing, facts.unconfirmed or standing)
    urgent = any(takes_effect_now(facts.view.auction, old, bid, round_number) for old in replaced)
    notes = [*facts.sentences(bid), f"Confirmed so far: {prices_text(standing)}."]
    if facts.sent and not facts.telephoned:
        notes.append(f"The host may already hold {prices_text(facts.sent)}.")
    if facts.changed_by:
        notes.append(f"{facts.changed_by} has changed this bid since you drafted it.")
    notes += [problem.message for problem in (facts.breach(bid), *reading.warnings) if problem]
    return CallLine(cmu_id, cmu_id, tuple(bid_in_words(bid, *replaced)), " ".join(notes), urgent)
