"""Reads a table from a text file, a workbook or a paste, and accounts for all that is in it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter
from pathlib import Path

from exitbid.files.cell_uses import doubt_spoilt_ids, take_as_shown
from exitbid.files.column_uses import ColumnSettler
from exitbid.files.errors import Fault, FileError
from exitbid.files.finding import Finder
from exitbid.files.headers import Layout
from exitbid.files.numerals import is_number
from exitbid.files.reading import NO_HEADINGS, UNANSWERED, Reading, SheetName
from exitbid.files.row_uses import RowSettler
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import HEAD_ROWS, Progress, column_letters
from exitbid.files.sources import Source, source_of
from exitbid.files.units import settle_units

_SPLIT_NUMBER = re.compile(r"(?:£ ?)?[0-9]+,[0-9]{1,3}(?:\.[0-9]+)?")
_PUBLISHERS_COLUMNS = 4
"""With fewer of a publisher's own columns, a table is somebody's extract."""
_LOADED = 0.8


def read_table(
    source: Path | Source,
    *layouts: Layout,
    data: bytes | None = None,
    ids: Mapping[str, int] | None = None,
) -> Table:
    """The table with the layout that fits best. Its rows add to `faults` as they are read.

    `ids` are those that its rows may be about, if they are known, each with its kW or 0.
    """
    source = source_of(source, data)
    source.reading = None
    file, known = str(source.path), {each.casefold(): kw for each, kw in (ids or {}).items()}
    source.progress(0)
    sheets = source.sheets()
    finder = Finder(layouts, source.choices, known)
    sheet, header, doubt = finder.choose(file, sheets)
    grid = sheet.grid(_part(source.progress, 0, _LOADED))
    if not (header.is_whole or sheet.separator):
        # The start of a wide sheet may have been cut short of its headings.
        header = finder.header(replace(sheet, head=lambda: grid.rows[:HEAD_ROWS]))
    layout = header.layout
    reading = source.reading = Reading(
        file=file,
        what=layout.what,
        fields={name: layout.label(name) for name in layout.columns},
        choices=source.choices,
        sheets=[SheetName(each.name, each.hidden) for each in sheets if each.name],
        sheet=sheet.name,
        grid=grid,
        heading_row=header.row,
        first_row=1 if header.row == NO_HEADINGS else header.row + header.height,
        questions=[doubt] if doubt else [],
        is_published=len(header.fields.intersection(layout.own)) >= _PUBLISHERS_COLUMNS,
    )
    columns = ColumnSettler(reading, header, known)
    columns.settle()
    rows = RowSettler(reading, layout, known).settle(_part(source.progress, _LOADED, 1))
    if refusals := [reading.fault(each, UNANSWERED) for each in reading.questions if each.refuses]:
        raise FileError(refusals)
    table = Table(reading, layout, columns.in_thousandths, from_text=bool(sheet.separator))
    _fill(table, rows, len(header.headings) or len(reading.columns), sheet.separator)
    settle_units(table)
    if sheet.separator:
        doubt_spoilt_ids(table, known)
    else:
        take_as_shown(table, known)
    source.progress(1)
    return table


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + (end - start) * share)


def _fill(table: Table, rows: list[tuple[int, list[str]]], width: int, separator: str) -> None:
    positions = list(table.positions.values())
    needed = max(positions) + 1
    pick = itemgetter(*positions) if positions[1:] else itemgetter(slice(needed - 1, needed))
    for number, cells in rows:
        is_long = separator and len(cells) > width
        if is_long and (fault := _overflow(table, number, cells, width, separator)):
            table.faults.append(fault)
            continue
        padded = cells if len(cells) >= needed else cells + [""] * needed
        table.rows.append(TableRow(table, number, list(pick(padded))))


def _overflow(
    table: Table, number: int, cells: list[str], width: int, separator: str
) -> Fault | None:
    """A row with more cells than headings has usually been shifted by a stray separator."""
    numeric = [at for name, at in table.positions.items() if name in table.layout.numeric]
    split = any(_SPLIT_NUMBER.fullmatch(separator.join(cells[at : at + 2])) for at in numeric)
    after = cells[width].strip()
    is_remark = width - 1 in numeric and is_number(cells[width - 1]) and not is_number(after)
    if not split and (not after or is_remark):
        return None
    message = (
        f"The row has {len(cells)} cells under {width} headings. Write numbers with a decimal "
        "point and no commas, and put quotation marks round text that holds the separator."
    )
    return Fault(table.file, message, number, f"column {column_letters(width)}")
