"""Takes a paste into the CMU table. In one of several columns, no figure is known by its place."""

from collections.abc import Callable, Sequence

from exitbid.bidding.bulk import require_room
from exitbid.bidding.pasting import block_source, columns_of, is_figure
from exitbid.company.cmu_list import CmuList, id_key, with_text
from exitbid.company.cmu_merging import merge
from exitbid.company.cmu_reading import find_factor
from exitbid.company.cmu_rows import BLANK, MOST_ROWS, CmuField
from exitbid.files.cmus import CMU_TABLE, KINDS, MAKERS
from exitbid.files.reading import NO_HEADINGS, Choices
from exitbid.files.sheets import MOST_TITLE_ROWS, column_letters
from exitbid.files.sources import Source
from exitbid.files.spelling import key
from exitbid_engine.problems import Problem, Refusal

FIGURES = ("capacity_mw", "connection_mw", "years")
"""What is offered for a column of figures that has no heading."""

_SAMPLE = 50


def paste_column(cmus: CmuList, cells: Sequence[str], top: int, field: CmuField) -> None:
    """Lays it over the table. A list of ids adds those that are new instead."""
    if len(cells) > MOST_ROWS:
        message = f"It has {len(cells):,} rows. A company can have {MOST_ROWS:,} CMUs."
        raise Refusal(Problem("bad-paste", message))
    if field is CmuField.ID and len(cells) > 1:
        rows = (with_text(BLANK, field, cell) for cell in cells if cell.strip())
        cmus.replace_all(merge(cmus.rows, rows, cmus.rules).rows)
    else:
        cmus.type_in((at, field, cell) for at, cell in enumerate(cells, top))


def pasted_cmus(cmus: CmuList, block: list[list[str]], top: int) -> Source:
    """For the import step. Cells with no ids are given the rows from `top` down."""
    if _has_headings(block):
        return block_source(block)
    columns = columns_of(block)
    fields = [_field_of(cells, cmus) for cells in columns]
    known = {id_key(row) for row in cmus.rows} - {""}
    words = [at for at, cells in enumerate(columns) if not fields[at] and _are_words(cells)]
    with_ids = [at for at, cells in enumerate(columns) if known & set(map(str.casefold, cells))]
    if places := with_ids or sorted(words, key=lambda at: " " in "".join(columns[at])):
        fields[places[0]] = "cmu_id"
    elif ids := [row.cmu_id for row in cmus.rows[top:]]:
        require_room(block, ids)
        block = [[cmu_id, *cells] for cmu_id, cells in zip(ids, block, strict=False)]
        fields = ["cmu_id", *fields]
    else:
        raise Refusal(Problem("bad-paste", "It has no CMU IDs. Copy those too."))
    source = block_source(block)
    chosen = {column_letters(fields.index(field)): field for field in fields if field}
    source.choices = Choices(heading_row=NO_HEADINGS, columns=chosen)
    return source


def _has_headings(block: Sequence[Sequence[str]]) -> bool:
    """A row of words above the first figure, of which one names a column."""
    for cells in block[: MOST_TITLE_ROWS + 1]:
        if any(map(is_figure, cells)):
            break
        if any(CMU_TABLE.match(cell) for cell in cells if key(cell) not in KINDS | MAKERS):
            return True
    return False


def _field_of(cells: Sequence[str], cmus: CmuList) -> str:
    """What a column's values show it to be, if anything."""

    def is_technology(cell: str) -> bool:
        try:
            return not is_figure(cell) and bool(find_factor(cmus.rules.factors, cell))
        except Refusal:
            return False

    tests: dict[str, Callable[[str], bool]] = {
        "kind": lambda cell: key(cell) in KINDS,
        "price_maker": lambda cell: key(cell) in MAKERS,
        "technology": is_technology,
    }
    filled = list(filter(None, cells))[:_SAMPLE]
    counts = {field: sum(map(fits, filled)) for field, fits in tests.items()}
    best = max(counts, key=counts.__getitem__)
    return best if filled and 2 * counts[best] >= len(filled) else ""


def _are_words(cells: Sequence[str]) -> bool:
    return any(cells) and not any(map(is_figure, cells))
