"""Reads a table from CSV, TSV or xlsx, whichever the file's content shows it to be."""

import re
from collections.abc import Sequence
from pathlib import Path

from exitbid.files import delimited
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Header, Layout, find_header
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import Worksheet, column_letters, read_bytes
from exitbid.files.spelling import either, key

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}
_NUMERIC = re.compile(r"[£\s]*[0-9][0-9.,\s]*")
_SPLIT_NUMBER = re.compile(r"(?:£ ?)?[0-9]+,[0-9]{1,3}(?:\.[0-9]+)?")


def read_table(path: Path, *layouts: Layout, data: bytes | None = None) -> Table:
    """The table with the first layout that fits. Its rows add to `faults` as they are read.

    Given `data`, such as pasted text, `path` only names it.
    """
    file, data = str(path), read_bytes(path) if data is None else data
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise FileError(Fault(file, f"It is {what}. Save it as a plain xlsx or CSV file."))
    if data.startswith(b"PK\x03\x04"):
        from exitbid.files import workbooks

        sheets = workbooks.sheets(file, data)
    else:
        sheets = delimited.readings(file, data)
    sheet, header = _choose(file, sheets, layouts)
    if sheet.name and len(sheets) > 1:
        file = f"{file}, sheet {sheet.name}"
    if faults := list(header.faults(file)):
        raise FileError(faults)
    return _fill(Table(file, header, from_text=bool(sheet.separator)), sheet)


def _choose(
    file: str, sheets: list[Worksheet], layouts: Sequence[Layout]
) -> tuple[Worksheet, Header]:
    found, failures = [], []
    for sheet in sheets:
        try:
            header = find_header(sheet, layouts)
        except FileError as error:
            if not sheet.separator:
                raise
            failures.append(error)  # Under the wrong separator, good quoting looks bad.
            continue
        if header and sheet.separator and not header.missing:
            return sheet, header
        if header:
            found.append((sheet, header))
    whole = [(sheet, header) for sheet, header in found if not header.missing]
    named = [pair for pair in whole if key(pair[0].name) == key(pair[1].layout.sheet_name)]
    if len(whole) > 1 and len(named) != 1:
        names = " and ".join(f"“{sheet.name}”" for sheet, _ in whole)
        message = f"Sheets {names} each hold {layouts[0].what}. Hide or delete all but one."
        raise FileError(Fault(file, message))
    if found:
        return max(named or whole or found, key=lambda pair: len(pair[1].positions))
    if failures and len(failures) == len(sheets):
        raise failures[0]
    needs = "; ".join(map(either, layouts[0].required))
    message = f"It has no row of headings for {layouts[0].what}. Add one with: {needs}."
    raise FileError(Fault(file, message))


def _fill(table: Table, sheet: Worksheet) -> Table:
    header = table.header
    width, positions = len(header.cells), list(header.positions.values())
    unseen = [at for at in header.others if at > min(positions) or header.others[at]]
    for number, cells in sheet.rows:
        if not any(map(str.strip, cells)) or cells == header.cells:
            continue
        if len(cells) > width and (fault := _overflow(table, number, cells, sheet.separator)):
            table.faults.append(fault)
            continue
        cells += [""] * (width - len(cells))
        if header.layout.watches_other_columns:
            for at in unseen:
                if _NUMERIC.fullmatch(cells[at]):
                    table.other_numbers.setdefault(at, number)
        wanted = [cells[at] for at in positions]
        if table.rows or not header.layout.is_units_row(wanted):
            table.rows.append(TableRow(table, number, wanted))
    return table


def _overflow(table: Table, number: int, cells: list[str], separator: str) -> Fault | None:
    """A row with more cells than headings has usually been shifted by a stray separator."""
    width = len(table.header.cells)
    numeric = [at for name, at in table.header.positions.items() if name in table.layout.numeric]
    split = any(_SPLIT_NUMBER.fullmatch(separator.join(cells[at : at + 2])) for at in numeric)
    if not split and not "".join(cells[width:]).strip():
        return None
    message = (
        f"The row has {len(cells)} cells under {width} headings. Write numbers with a decimal "
        "point and no commas, and put quotation marks round text that holds the separator."
    )
    return Fault(table.file, message, number, f"column {column_letters(width)}")
