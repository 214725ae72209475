"""Many edits at once: a pasted block, or an imported table set beside what is there."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from exitbid.bidding.bid_table import BidTable, Edit, edits_for, term_text, tidy
from exitbid_engine.gb.bids import TERM, Bid, PriceField
from exitbid_engine.problems import Problem, Refusal

_MOST_PASTED_CHARACTERS = 5_000_000


class Difference(NamedTuple):
    """An edit that would change a cell, with the text that it would replace."""

    edit: Edit
    before: str


def differences(bid_table: BidTable, edits: Iterable[Edit]) -> list[Difference]:
    """The edits that would change what a cell shows."""
    compared = (Difference(e, bid_table.row(e.cmu_id).cells[e.field].text) for e in edits)
    return [each for each in compared if each.before not in (each.edit.text, tidy(each.edit.text))]


def imported_edits(
    bids: Mapping[str, Bid], fields: Sequence[PriceField], has_terms: bool = False
) -> list[Edit]:
    """Columns that the file lacks are left as they are."""
    edits = [edit for cmu_id, bid in bids.items() for edit in edits_for(cmu_id, bid, fields)]
    if has_terms:
        edits += [Edit(cmu_id, TERM, term_text(bid.years)) for cmu_id, bid in bids.items()]
    return edits


def pasted_edits(
    bid_table: BidTable, text: str, shown_ids: Sequence[str], field: str
) -> list[Edit]:
    """Edits from one column of a spreadsheet, laid over `shown_ids`. `pasting` takes wider ones."""
    block = pasted_block(text)
    require_room(block, shown_ids)
    edits = [Edit(cmu_id, field, cell) for cmu_id, (cell,) in zip(shown_ids, block, strict=False)]
    changes = [difference.edit for difference in differences(bid_table, edits)]
    for edit in changes:
        if locked := bid_table.row(edit.cmu_id).cells[edit.field].locked:
            raise _refusal(f"{edit.cmu_id}: {locked}")
    return changes


def single_cell(text: str) -> str | None:
    """The clipboard's one value, or None if it holds a block."""
    block = pasted_block(text)
    return block[0][0] if len(block) == len(block[0]) == 1 else None


def pasted_block(text: str) -> list[list[str]]:
    if len(text) > _MOST_PASTED_CHARACTERS:
        raise _refusal("It is too large. Import it as a file.")
    try:
        # A lenient reader would join "2"5 into 25.
        reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True)
        rows = [row or [""] for row in reader]
    except csv.Error:
        raise _refusal("It is not a block of cells.") from None
    if not rows:
        raise _refusal("The clipboard holds no text.")
    return rows


def require_room(block: Sequence[Sequence[str]], shown_ids: Sequence[str]) -> None:
    if len(block) > len(shown_ids):
        raise _refusal(f"It has {len(block)} rows, and only {len(shown_ids)} fit from here down.")


def _refusal(reason: str) -> Refusal:
    return Refusal(Problem("bad-paste", f"Nothing was pasted. {reason}"))
