"""Separates what stands at the server, what is in doubt, and what was never sent."""

from dataclasses import dataclass

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import UnitState
from exitbid.bidding.rows import held_text
from exitbid.common.report import Report, Value
from exitbid.common.text import counted

STANDS, IN_DOUBT, NEVER_SENT = "Stands", "In doubt", "Never sent"
NOT_HELD, AWAITING = "NOT as telephoned", "Awaiting approval"

_ORDER = (NOT_HELD, IN_DOUBT, AWAITING, NEVER_SENT, STANDS)


@dataclass(frozen=True, slots=True)
class Mismatch:
    """A unit for which the server holds something other than what was telephoned."""

    cmu_id: str
    telephoned: str
    held: str

    def __str__(self) -> str:
        return f"{self.cmu_id}: you telephoned {self.telephoned}, but the server holds {self.held}."


def mismatches(position: Position) -> list[Mismatch]:
    found = (position.unit_state(cmu_id) for cmu_id in position.telephoned)
    return [
        Mismatch(f.cmu.cmu_id, f.text(f.unconfirmed), held_text(f))
        for f in found
        if _doubt(f)[0] == NOT_HELD
    ]


def certainty_text(position: Position) -> str:
    """`2 confirmed bids stand, 1 is in doubt and 1 draft was never sent.` It counts no zeros."""
    noun, no_bid = position.presenter.noun, position.presenter.rules.no_bid
    unit_state = [position.unit_state(each) for each in position.unconfirmed]
    doubted = {each.cmu.cmu_id for each in unit_state if each.is_in_doubt}
    standing = sum(v.bid != no_bid and key not in doubted for key, v in position.view.bids.items())
    waiting = sum(_doubt(each)[0] == AWAITING for each in unit_state)
    counts = (
        (standing, f"confirmed {noun} stands", f"confirmed {noun}s stand"),
        (waiting, f"{noun} awaits approval", f"{noun}s await approval"),
        (len(doubted), f"{noun} is in doubt", f"{noun}s are in doubt"),
        (len(position.drafts), "draft was never sent", "drafts were never sent"),
    )
    *first, last = [counted(*each) for each in counts if each[0]] or [f"No {noun} stands"]
    return f"{', '.join(first)} and {last}." if first else f"{last}."


def certainty_report(position: Position) -> Report:
    """A CMU has a row for what stands, and one for each thing that does not."""
    rows: list[tuple[Value, ...]] = []
    for cmu in position.cmus:
        unit_state = position.unit_state(cmu.cmu_id)
        rows.append(
            (
                STANDS,
                cmu.cmu_id,
                unit_state.text(unit_state.standing.bid),
                _standing_note(unit_state),
            )
        )
        if unit_state.unconfirmed:
            state, note = _doubt(unit_state)
            rows.append((state, cmu.cmu_id, unit_state.text(unit_state.unconfirmed), note))
        if unit_state.reading and unit_state.reading.errors:
            rows.append((NEVER_SENT, cmu.cmu_id, "", unit_state.reading.errors[0].message))
        elif unit_state.reading:
            note = "A draft. It does not count"
            rows.append((NEVER_SENT, cmu.cmu_id, unit_state.text(unit_state.reading.bid), note))
    rows.sort(key=lambda row: _ORDER.index(str(row[0])))
    header = ("State", *unit_and_bid_titles(position), "What is known")
    return Report("What the server holds", header, rows)


def unit_and_bid_titles(position: Position) -> tuple[str, str]:
    unit = position.presenter.unit_noun
    return unit[0].upper() + unit[1:], position.presenter.noun.capitalize()


def _doubt(unit_state: UnitState) -> tuple[str, str]:
    if unit_state.unconfirmed == unit_state.awaiting_approval:
        return AWAITING, "It counts once a second person approves"
    if unit_state.telephoned and unit_state.telephoned.contradicted:
        return NOT_HELD, f"The server holds {held_text(unit_state)}"
    if unit_state.telephoned:
        numbers = unit_state.telephoned.receipt_numbers
        return (
            IN_DOUBT,
            f"Telephoned, {f'receipt {numbers} read out' if numbers else 'no receipt yet'}",
        )
    return (
        IN_DOUBT,
        "Taken back, no answer yet" if unit_state.is_taken_back else "Sent, no receipt yet",
    )


def _standing_note(unit_state: UnitState) -> str:
    if unit_state.unconfirmed and _doubt(unit_state)[0] == IN_DOUBT:
        return f"Unless the {unit_state.presenter.noun} in doubt has replaced it"
    words = unit_state.presenter.final_words(unit_state) or unit_state.presenter.standing_words(
        unit_state
    )
    return ". ".join(filter(None, (words.state.text, words.detail.text)))
