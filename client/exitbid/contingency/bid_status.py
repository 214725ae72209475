"""Separates what stands at the server, what is in doubt, and what was never sent."""

from dataclasses import dataclass

from exitbid.bidding.position import AnyPosition
from exitbid.bidding.rows import AnyFacts, held_text
from exitbid.common.report import Report, Value
from exitbid.common.text import counted

STANDS, IN_DOUBT, NEVER_SENT = "Stands", "In doubt", "Never sent"
NOT_HELD, AWAITING = "NOT as telephoned", "Awaiting approval"

_ORDER = (NOT_HELD, IN_DOUBT, AWAITING, NEVER_SENT, STANDS)


@dataclass(frozen=True, slots=True)
class Mismatch:
    cmu_id: str
    telephoned: str
    held: str

    def __str__(self) -> str:
        return f"{self.cmu_id}: you telephoned {self.telephoned}, but the server holds {self.held}."


def mismatches(position: AnyPosition) -> list[Mismatch]:
    found = (position.facts(cmu_id) for cmu_id in position.telephoned)
    return [
        Mismatch(f.cmu.cmu_id, f.text(f.unconfirmed), held_text(f))
        for f in found
        if _doubt(f)[0] == NOT_HELD
    ]


def certainty_text(position: AnyPosition) -> str:
    """`2 confirmed bids stand, 1 is in doubt and 1 draft was never sent.` It counts no zeros."""
    noun, no_bid = position.dialect.noun, position.dialect.rules.no_bid
    facts = [position.facts(each) for each in position.unconfirmed]
    doubted = {each.cmu.cmu_id for each in facts if each.is_in_doubt}
    standing = sum(v.bid != no_bid and key not in doubted for key, v in position.view.bids.items())
    waiting = sum(_doubt(each)[0] == AWAITING for each in facts)
    counts = (
        (standing, f"confirmed {noun} stands", f"confirmed {noun}s stand"),
        (waiting, f"{noun} awaits approval", f"{noun}s await approval"),
        (len(doubted), f"{noun} is in doubt", f"{noun}s are in doubt"),
        (len(position.drafts), "draft was never sent", "drafts were never sent"),
    )
    *first, last = [counted(*each) for each in counts if each[0]] or [f"No {noun} stands"]
    return f"{', '.join(first)} and {last}." if first else f"{last}."


def certainty_report(position: AnyPosition) -> Report:
    """A CMU has a row for what stands, and one for each thing that does not."""
    rows: list[tuple[Value, ...]] = []
    for cmu in position.cmus:
        facts = position.facts(cmu.cmu_id)
        rows.append((STANDS, cmu.cmu_id, facts.text(facts.standing.bid), _standing_note(facts)))
        if facts.unconfirmed:
            state, note = _doubt(facts)
            rows.append((state, cmu.cmu_id, facts.text(facts.unconfirmed), note))
        if facts.reading and facts.reading.errors:
            rows.append((NEVER_SENT, cmu.cmu_id, "", facts.reading.errors[0].message))
        elif facts.reading:
            note = "A draft. It does not count"
            rows.append((NEVER_SENT, cmu.cmu_id, facts.text(facts.reading.bid), note))
    rows.sort(key=lambda row: _ORDER.index(str(row[0])))
    header = ("State", *unit_and_bid_titles(position), "What is known")
    return Report("What the server holds", header, rows)


def unit_and_bid_titles(position: AnyPosition) -> tuple[str, str]:
    unit = position.dialect.unit_noun
    return unit[0].upper() + unit[1:], position.dialect.noun.capitalize()


def _doubt(facts: AnyFacts) -> tuple[str, str]:
    if facts.unconfirmed == facts.awaiting_approval:
        return AWAITING, "It counts once a second person approves"
    if facts.telephoned and facts.telephoned.contradicted:
        return NOT_HELD, f"The server holds {held_text(facts)}"
    if facts.telephoned:
        numbers = facts.telephoned.receipt_numbers
        return (
            IN_DOUBT,
            f"Telephoned, {f'receipt {numbers} read out' if numbers else 'no receipt yet'}",
        )
    return IN_DOUBT, "Taken back, no answer yet" if facts.is_taken_back else "Sent, no receipt yet"


def _standing_note(facts: AnyFacts) -> str:
    if facts.unconfirmed and _doubt(facts)[0] == IN_DOUBT:
        return f"Unless the {facts.dialect.noun} in doubt has replaced it"
    words = facts.dialect.final_words(facts) or facts.dialect.standing_words(facts)
    return ". ".join(filter(None, (words.state.text, words.detail.text)))
