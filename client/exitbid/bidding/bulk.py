"""Many edits at once: a pasted block, or an imported table set beside what is there."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from exitbid.bidding.bid_table import BidTable, Edit, edits_for, term_text, tidy
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.bids import TERM, Bid, PriceField
from exitbid_engine.problems import Problem, Refusal

_MOST_PASTED_CHARACTERS = 5_000_000


class Difference(NamedTuple):
    """An edit that would change a cell, with the text that it would replace."""

    edit: Edit
    before: str


def differences(sheet: BidTable, edits: Iterable[Edit]) -> list[Difference]:
    """The edits that would change what a cell shows."""
    compared = (Difference(e, sheet.row(e.cmu_id).cells[e.field].text) for e in edits)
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
    sheet: BidTable, text: str, shown_ids: Sequence[str], fields: Sequence[str]
) -> list[Edit]:
    """Edits from a spreadsheet's block, laid over `shown_ids` and `fields`.

    If its first column holds CMU ids, they choose the rows instead.
    """
    block = pasted_block(text)
    known = {cmu.cmu_id for cmu in sheet.cmus}
    by_folded_id = {cmu_id.casefold(): cmu_id for cmu_id in known}
    keys = [row[0].strip() for row in block]
    if len(block[0]) > 1 and any(key.casefold() in by_folded_id for key in keys):
        block = [row for row in block if any(cell.strip() for cell in row)]
        keys = [row[0].strip() for row in block]
        ids = [key if key in known else by_folded_id.get(key.casefold(), key) for key in keys]
        _require_each_once(ids, known)
        block = [row[1:] for row in block]
    elif len(block) > len(shown_ids):
        raise _refusal(f"It has {len(block)} rows, and only {len(shown_ids)} fit from here down.")
    else:
        ids = list(shown_ids[: len(block)])
    if (width := max(map(len, block))) > len(fields):
        raise _refusal(f"It has {width} columns, and only {len(fields)} fit from here.")
    edits = [
        Edit(cmu_id, field, cell)
        for cmu_id, row in zip(ids, block, strict=True)
        for field, cell in zip(fields, row, strict=False)
    ]
    changes = [difference.edit for difference in differences(sheet, edits)]
    for edit in changes:
        if locked := sheet.row(edit.cmu_id).cells[edit.field].locked:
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


def _require_each_once(ids: Iterable[str], known: set[str]) -> None:
    seen = set()
    for cmu_id in ids:
        if cmu_id not in known:
            raise _refusal(f"{quoted(cmu_id)} is not one of your CMUs. Copy no heading row.")
        if cmu_id in seen:
            raise _refusal(f"It has two rows for {cmu_id}.")
        seen.add(cmu_id)


def _refusal(reason: str) -> Refusal:
    return Refusal(Problem("bad-paste", f"Nothing was pasted. {reason}"))
