"""Separates what stands at the host, what is in doubt, and what was never sent."""

from dataclasses import dataclass

from exitbid.bidding.meaning import counted
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.reports import Report, Value
from exitbid.bidding.rows import AnyFacts, held_text

STANDS, IN_DOUBT, NEVER_SENT = "Stands", "In doubt", "Never sent"
NOT_HELD, AWAITING = "NOT as telephoned", "Awaiting approval"

_ORDER = (NOT_HELD, IN_DOUBT, AWAITING, NEVER_SENT, STANDS)


@dataclass(frozen=True, slots=True)
class Mismatch:
    cmu_id: str
    telephoned: str
    held: str

    def __str__(self) -> str:
        return f"{self.cmu_id}: you telephoned {self.telephoned}, but the host holds {self.held}."


def mismatches(position: AnyPosition) -> list[Mismatch]:
    found = (position.facts(cmu_id) for cmu_id in position.telephoned)
    return [
        Mismatch(f.cmu.cmu_id, f.text(f.unconfirmed), held_text(f))
        for f in found
        if _doubt(f)[0] == NOT_HELD
    ]


def certainty_text(position: AnyPosition) -> str:
    """`2 confirmed bids stand, 1 is in doubt, and 1 draft was never sent.`"""
    noun, no_bid = position.dialect.noun, position.dialect.rules.no_bid
    standing = sum(each.bid != no_bid for each in position.view.bids.values())
    states = [_doubt(position.facts(each))[0] for each in position.unconfirmed]
    waiting = f"{counted(states.count(AWAITING), 'awaits', 'await')} approval, "
    return (
        f"{counted(standing, f'confirmed {noun} stands', f'confirmed {noun}s stand')}, "
        f"{waiting if AWAITING in states else ''}"
        f"{counted(states.count(IN_DOUBT), 'is', 'are')} in doubt, and "
        f"{counted(len(position.drafts), 'draft was', 'drafts were')} never sent."
    )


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
    return Report("What the host holds", header, rows)


def unit_and_bid_titles(position: AnyPosition) -> tuple[str, str]:
    unit = position.dialect.unit_noun
    return unit[0].upper() + unit[1:], position.dialect.noun.capitalize()


def _doubt(facts: AnyFacts) -> tuple[str, str]:
    if facts.unconfirmed == facts.awaiting_approval:
        return AWAITING, "It counts once a second person approves"
    if facts.telephoned and facts.telephoned.contradicted:
        return NOT_HELD, f"The host holds {held_text(facts)}"
    return IN_DOUBT, f"{'Telephoned' if facts.telephoned else 'Sent'}, no receipt yet"


def _standing_note(facts: AnyFacts) -> str:
    if facts.unconfirmed and _doubt(facts)[0] == IN_DOUBT:
        return f"Unless the {facts.dialect.noun} in doubt has replaced it"
    words = facts.dialect.final_words(facts) or facts.dialect.standing_words(facts)
    return ". ".join(filter(None, (words.state.text, words.detail.text)))
