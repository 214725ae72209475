"""Says what imported prices would change in a bid table, one row a CMU."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from exitbid.bidding.bid_table import BidTable, Edit, Tone, typed_price
from exitbid.bidding.bulk import Difference, differences
from exitbid.common.report import Report, Value
from exitbid.common.text import counted, named
from exitbid.ui.importing.changes import Changes
from exitbid_engine.amounts import pounds, quoted
from exitbid_engine.gb.bids import PRICE_FIELDS, TERM, PriceField
from exitbid_engine.problems import Refusal

_NOW, _NEW, _MEANING = 1, 2, 3
_LEFT_OUT, _TO_CORRECT = "Left out.", "Will need correcting."


class Wording(NamedTuple):
    """How a bid table speaks of taking prices in."""

    verb: str
    """With a place for the count: `Make {}`."""
    noun: str
    """What is counted."""
    afterwards: str
    other_fields: Mapping[str, str] = {}
    """The heading of each field that is no part of a bid. One of money ends in £."""


DRAFTS = Wording("Make {}", "draft", "Nothing is sent, and Undo takes them all back.")
PLANNED = Wording("Change {}", "CMU", "Undo takes it all back.")


def usable(bid_table: BidTable, edits: Iterable[Edit]) -> list[Edit]:
    """The edits that change a cell which is open to change."""
    news = (each.edit for each in differences(bid_table, edits))
    return [edit for edit in news if not bid_table.row(edit.cmu_id).cells[edit.field].locked]


def price_changes(
    bid_table: BidTable, edits: Sequence[Edit], source: str, wording: Wording
) -> Changes:
    """`source` heads the new values: `From the file`. Rows that need a look come first."""
    by_cmu: dict[str, list[Difference]] = {}
    for each in differences(bid_table, edits):
        by_cmu.setdefault(each.edit.cmu_id, []).append(each)
    rows: list[tuple[Value, ...]] = []
    changed = 0
    for cmu_id, found in by_cmu.items():
        cells = bid_table.row(cmu_id).cells
        open_ones = [each for each in found if not cells[each.edit.field].locked]
        for each in found:
            if locked := cells[each.edit.field].locked:
                rows.append((cmu_id, *_sides([each], wording), f"{_LEFT_OUT} {locked}"))
        if open_ones:
            changed += 1
            now, new = _sides(open_ones, wording)
            now = now if any(cell.text for cell in cells.values()) else "no bid"
            rows.append((cmu_id, now, new, _meaning(bid_table, open_ones)))
    rows.sort(key=lambda each: not _is_faulty(each))
    faulty = len({each[0] for each in rows if _is_faulty(each)})
    summary = wording.afterwards if changed else "No price would change."
    return Changes(
        Report("What would change", ("CMU", "Now", source, "What that means"), rows),
        wording.verb.format(counted(changed, wording.noun) if changed else f"{wording.noun}s"),
        summary if rows else "It says the same as the table. There is nothing to change.",
        f"{counted(faulty, 'CMU')} cannot be used as given." if faulty else "",
        can_apply=bool(changed),
        tone_of=_tone,
        strong_column=_NEW,
    )


def with_unlisted(changes: Changes, bid_table: BidTable, edits: Iterable[Edit]) -> Changes:
    """Names the CMUs that a file lacks, since deleting a row withdraws no bid."""
    listed = {edit.cmu_id for edit in edits}
    if unlisted := [cmu.cmu_id for cmu in bid_table.cmus if cmu.cmu_id not in listed]:
        said = f"Left alone, as no row was read for them: {named(unlisted, at_most=4)}."
        return replace(changes, summary=f"{changes.summary} {said}")
    return changes


def _meaning(bid_table: BidTable, found: Sequence[Difference]) -> str:
    after = bid_table.preview(*(each.edit for each in found))
    if any(cell.tone is Tone.BAD for cell in after.cells.values()):
        return f"{_TO_CORRECT} {after.explanation.text}"
    return after.explanation.text


def _sides(found: Sequence[Difference], wording: Wording) -> tuple[str, str]:
    now = (_cell_words(each.edit.field, each.before, wording) for each in found)
    new = (_cell_words(each.edit.field, each.edit.text, wording) for each in found)
    return ", ".join(now), ", ".join(new)


def _cell_words(field: str, text: str, wording: Wording) -> str:
    """`exit £18.50`, or `no Exit Bid`."""
    if field == TERM:
        return f"term {text} {'year' if text == '1' else 'years'}" if text else "no term"
    if heading := wording.other_fields.get(field):
        name = heading.removesuffix(" £").lower()
        value = _money(text) if heading.endswith("£") else quoted(text)
        return f"{name} {value}" if text else f"no {name}"
    names = PRICE_FIELDS[PriceField(field)]
    return f"{names.before_price} {_money(text)}" if text else f"no {names.name}"


def _money(text: str) -> str:
    try:
        return pounds(typed_price(text) or 0)
    except Refusal:
        return quoted(text)


def _is_faulty(values: tuple[Value, ...]) -> bool:
    return str(values[_MEANING]).startswith((_LEFT_OUT, _TO_CORRECT))


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    if column == _NOW:
        return "muted"
    if column == _NEW and any(each.startswith("no ") for each in str(values[_NEW]).split(", ")):
        return "draft"  # A price that goes is easily missed.
    return "bad" if column == _MEANING and _is_faulty(values) else None
