"""Writes the files that a user saves. In a table, text stays text and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path

from exitbid.common.report import Report
from exitbid.files.delimited import escaped
from exitbid.files.errors import Fault, FileError, os_fault

Cell = str | int | Decimal | None

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
_LONGEST_SHEET_NAME = 31
_NARROWEST, _WIDEST = 8, 60
_EXACT_DIGITS = 15


def write_report(path: Path, report: Report) -> None:
    write_table(path, report.header, report.rows, report.title)


def write_file(path: Path, data: bytes) -> None:
    """Saves a file that the user named, whole or not at all. Raises `FileError`."""
    # Here, so that a command which only reads files loads nothing of the server.
    from exitbid_host.storing import system_error, write_atomically

    try:
        write_atomically(path, data)
    except OSError as error:
        raise FileError(os_fault(path, system_error(error), writing=True)) from error


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], title: str = ""
) -> None:
    """The suffix chooses the format. The header is always row 1; `title` names an xlsx sheet."""
    suffix, table = path.suffix.lower(), [header, *rows]
    if suffix == ".xlsx":
        data = _workbook(table, title)
    elif suffix in _SEPARATORS:
        data = _delimited(table, _SEPARATORS[suffix])
    else:
        raise FileError(Fault(str(path), "End the name with .csv, .tsv or .xlsx."))
    write_file(path, data)


def _shown(cell: Cell) -> str:
    return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def _delimited(table: list[Sequence[Cell]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [escaped(cell) if isinstance(cell, str) else _shown(cell) for cell in row] for row in table
    )
    # Without the mark, Excel reads £ and accents in the local code page.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _workbook(table: list[Sequence[Cell]], title: str) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    name = _NOT_IN_A_SHEET_NAME.sub("-", title)[:_LONGEST_SHEET_NAME].strip("' ")
    # Excel keeps the name History for itself.
    sheet = book.add_worksheet(f"{name} table" if name.lower() == "history" else name or None)
    bold = book.add_format({"bold": True, "bottom": 1})
    style = cache(lambda pattern: book.add_format({"num_format": pattern}))
    widths: dict[int, int] = {}
    for row, cells in enumerate(table):
        for column, cell in enumerate(cells):
            if not (shown := _shown(cell)):
                continue
            widths[column] = max(widths.get(column, _NARROWEST), len(shown))
            # A spreadsheet's numbers hold 15 digits, so a longer one is kept whole as text.
            if shown.startswith("<r>") and shown.endswith("</r>"):
                # XlsxWriter would take this for its own markup, and copy it in unescaped.
                sheet.write_rich_string(row, column, shown[0], shown[1], shown[2:], style("@"))
            elif isinstance(cell, str) or sum(map(str.isdigit, shown)) > _EXACT_DIGITS:
                sheet.write_string(row, column, shown, style("@") if row else bold)
            else:
                places = len(shown.partition(".")[2])
                sheet.write_number(row, column, cell, style(f"{0:.{places}f}"))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 2, _WIDEST))
    sheet.freeze_panes(1, 0)
    book.close()
    return data.getvalue()
