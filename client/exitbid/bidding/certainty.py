"""Separates what stands at the host, what is in doubt, and what was never sent."""

from dataclasses import dataclass

from exitbid.bidding.meaning import counted, prices_text
from exitbid.bidding.position import Position
from exitbid.bidding.reports import Report, Value
from exitbid.bidding.rows import Facts
from exitbid_engine.gb.bids import NO_BID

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


def mismatches(position: Position) -> list[Mismatch]:
    found = (position.facts(cmu_id) for cmu_id in position.telephoned)
    return [
        Mismatch(f.cmu.cmu_id, prices_text(f.unconfirmed or NO_BID), prices_text(f.standing.bid))
        for f in found
        if _doubt(f)[0] == NOT_HELD
    ]


def certainty_text(position: Position) -> str:
    """`2 confirmed bids stand, 1 is in doubt, and 1 draft was never sent.`"""
    standing = sum(each.bid != NO_BID for each in position.view.bids.values())
    doubtful = sum(_doubt(position.facts(each))[0] == IN_DOUBT for each in position.unconfirmed)
    return (
        f"{counted(standing, 'confirmed bid stands', 'confirmed bids stand')}, "
        f"{counted(doubtful, 'is', 'are')} in doubt, and "
        f"{counted(len(position.drafts), 'draft was', 'drafts were')} never sent."
    )


def certainty_report(position: Position) -> Report:
    """A CMU has a row for what stands, and one for each thing that does not."""
    rows: list[tuple[Value, ...]] = []
    for cmu in position.cmus:
        facts = position.facts(cmu.cmu_id)
        rows.append((STANDS, cmu.cmu_id, prices_text(facts.standing.bid), _standing_note(facts)))
        if facts.unconfirmed:
            state, note = _doubt(facts)
            rows.append((state, cmu.cmu_id, prices_text(facts.unconfirmed), note))
        if facts.reading and facts.reading.errors:
            rows.append((NEVER_SENT, cmu.cmu_id, "", facts.reading.errors[0].message))
        elif facts.reading:
            note = "A draft. It does not count"
            rows.append((NEVER_SENT, cmu.cmu_id, prices_text(facts.reading.bid), note))
    rows.sort(key=lambda row: _ORDER.index(str(row[0])))
    return Report("What the host holds", ("State", "CMU", "Bid", "What is known"), rows)


def _doubt(facts: Facts) -> tuple[str, str]:
    if facts.unconfirmed == facts.awaiting_approval:
        return AWAITING, "It counts once a second person approves"
    if facts.telephoned and facts.telephoned.contradicted:
        return NOT_HELD, f"The host holds {prices_text(facts.standing.bid)}"
    return IN_DOUBT, f"{'Telephoned' if facts.telephoned else 'Sent'}, no receipt yet"


def _standing_note(facts: Facts) -> str:
    if facts.is_out:
        return "It has left the auction"
    if not facts.standing.bid.exit_pence:
        return "No Exit Bid: it stays in at any price"
    return f"Receipt {facts.standing.receipt_number}"
