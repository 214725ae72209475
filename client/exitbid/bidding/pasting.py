"""Makes a table of a paste of several columns, so that no figure becomes a price by its place."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import TypeVar

from exitbid.bidding.bulk import pasted_block, require_room
from exitbid.files.errors import FileError
from exitbid.files.reading import NO_HEADINGS, NOT_USED, AnswerOption, Choices, Question, Reading
from exitbid.files.sheets import column_letters
from exitbid.files.sources import Source
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.cmus import Cmu

T = TypeVar("T")

_ID = "cmu_id"
_PRICES = tuple(each.value for each in PriceField)
_FIGURE = re.compile(r"[£\s]*[0-9.,]*[0-9][0-9.,]*\s*(?:MW|/\s*kW.*)?\s*", re.IGNORECASE)
_MEGAWATTS = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,12})?)\s*(MW)?", re.IGNORECASE)


def pasted_source(
    cmus: Sequence[Cmu], text: str, shown_ids: Sequence[str], fields: Sequence[str]
) -> Source | None:
    """None for a single column. `shown_ids` and `fields` are those from the cursor on.

    Figures with no ids are given the rows from the cursor down. Raises `Refusal`.
    """
    block = pasted_block(text)
    if max(map(len, block)) == 1:
        return None
    by_id = {cmu.cmu_id.casefold(): cmu for cmu in cmus}
    counts = [sum(cell.casefold() in by_id for cell in each) for each in columns_of(block)]
    if not any(counts) and all(is_figure(row[0]) or not row[0].strip() for row in block):
        require_room(block, shown_ids)
        block = [[cmu_id, *row] for cmu_id, row in zip(shown_ids, block, strict=False)]
        counts = [len(block)]
    source = block_source(block)
    at = counts.index(max(counts))
    owners = [by_id.get(cell.casefold()) for cell in columns_of(block)[at]]
    above = block[: next((place for place, cmu in enumerate(owners) if cmu), 0)]
    if any(owners) and not any(map(_could_be_headings, above)):
        columns = _known_columns(columns_of(block), at, owners, fields)
        source.choices = Choices(heading_row=NO_HEADINGS, columns=columns)
    return source


def block_source(block: Sequence[Sequence[str]]) -> Source:
    written = io.StringIO()
    csv.writer(written, delimiter="\t").writerows(block)
    return Source.pasted(written.getvalue())


def read_pasted(read: Callable[[Source], T], source: Source, fields: Sequence[str] = _PRICES) -> T:
    """Reads it, but first asks which of `fields` each column of figures with no heading is."""
    try:
        value = read(source)
    except FileError:
        _ask_about_figures(source.reading, fields)
        raise
    _ask_about_figures(source.reading, fields)
    return value


def _ask_about_figures(reading: Reading | None, fields: Sequence[str]) -> None:
    if reading is None or reading.heading_row != NO_HEADINGS:
        return
    taken = {each.field for each in reading.columns}
    offered = {field: reading.fields[field] for field in fields if field not in taken}
    questions = []
    for use, cells in zip(reading.columns, columns_of(reading.grid.rows), strict=False):
        if use.key not in reading.choices.columns and (figures := list(filter(is_figure, cells))):
            use.asked = True
            answers = tuple(
                AnswerOption(label, reading.with_column(use.index, field))
                for field, label in {**offered, NOT_USED: "Not used"}.items()
            )
            message = f"Column {use.letters}, with {figures[0]}, has no heading. What is it?"
            questions.append(Question(message, answers, column=use.index))
    if questions:
        reading.questions[:] = questions
        raise FileError([])


def _known_columns(
    columns: Sequence[Sequence[str]], ids: int, owners: Sequence[Cmu | None], fields: Sequence[str]
) -> Mapping[str, str]:
    """The ids, the capacities and, if only the last column is left for it, the cursor's field.

    Figures before a last column of `TBC`, or of prices that equal the MW, may be any MW at all.
    """
    known, others = {ids: _ID}, []
    for at, cells in enumerate(columns):
        if at != ids and _holds_capacities(cells, owners):
            known[at] = NOT_USED
        elif at != ids and (any(map(is_figure, cells)) or not any(cells)):
            others.append(at)
    if others == [len(columns) - 1] and fields:
        known[others[0]] = fields[0]
    return {column_letters(at): field for at, field in known.items()}


def _holds_capacities(cells: Sequence[str], owners: Sequence[Cmu | None]) -> bool:
    """Whether most of the cells are their CMU's MW, to the decimals that they show."""

    def is_capacity(cell: str, cmu: Cmu) -> bool:
        if not (found := _MEGAWATTS.fullmatch(cell.replace(",", ""))):
            return False
        shown = Decimal(found[1])
        return bool(found[2]) or (Decimal(cmu.capacity_kw) / 1000).quantize(shown) == shown

    matches = [is_capacity(cell, cmu) for cell, cmu in zip(cells, owners, strict=True) if cmu]
    return 2 * sum(matches) > len(matches)


def _could_be_headings(row: Sequence[str]) -> bool:
    return sum(bool(cell.strip()) for cell in row) > 1 and not any(map(is_figure, row))


def columns_of(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    return [[cell.strip() for cell in each] for each in zip_longest(*rows, fillvalue="")]


def is_figure(cell: str) -> bool:
    return len(cell) < 40 and bool(_FIGURE.fullmatch(cell))
