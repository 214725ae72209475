"""Reads a workbook's sheets into rows, marking the cells that cannot be trusted."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook

from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import MOST_BYTES, TOO_BIG, Number, Unusable, Worksheet
from exitbid.files.workbook_xml import Survey, survey_workbook

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    RuntimeError,
    ParseError,
    ExpatError,
    CalamineError,
)

_DAMAGED = "It is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
_OUT_OF_RANGE = (
    "A cell cannot be read, most likely a huge number that is formatted as a date and shows "
    "as ####. Format it as a number, or save the table as CSV."
)
_ERROR = Unusable("#ERROR", "The cell holds an Excel error value. Mend it, or type the value.")
_NO_VALUE = Unusable(
    "=",
    "The cell holds a formula with no stored value. "
    "Recalculate and save the workbook in a spreadsheet, or type the value.",
)
_DATE = "The cell holds a date or a time. Format it as a number and type the value again."
_PERCENTAGE = "The cell holds a percentage. Format it as a number and type the value again."
_MERGED = "The cell is merged with another. Unmerge them and give each its own value."


def sheets(file: str, data: bytes) -> list[Worksheet]:
    """The sheets that are not hidden."""
    with _reading(file):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
                raise FileError(Fault(file, TOO_BIG))
            surveys = survey_workbook(file, archive)
            # A part that unpacks to more than it declares fails its checksum here.
            if archive.testzip():
                raise zipfile.BadZipFile
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [Worksheet(_rows(file, book, name, survey), name) for name, survey in surveys.items()]


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise FileError(Fault(file, _DAMAGED)) from error
    except BaseException as error:
        # Calamine's panic is no `Exception`, and its class cannot be imported.
        if isinstance(error, OverflowError) or type(error).__name__ == "PanicException":
            raise FileError(Fault(file, _OUT_OF_RANGE)) from error
        raise


def _rows(
    file: str, book: CalamineWorkbook, name: str, survey: Survey
) -> Iterator[tuple[int, list[str]]]:
    with _reading(file):
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    above: list[str] = []
    for index in range(max(len(values), survey.height)):
        row = values[index] if index < len(values) else []
        cells = [value if isinstance(value, str) else _text(value) for value in row]
        cells += [""] * (survey.width - len(cells))
        _mark(cells, index, survey, above)
        yield index + 1, cells
        above = cells


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return Unusable(str(value), _DATE, serves_as_text=True)
    # Nine places drop binary noise, and keep any decimal that somebody meant.
    return Number(f"{value:z.9f}".rstrip("0").rstrip("."))


def _mark(cells: list[str], row: int, survey: Survey, above: list[str]) -> None:
    for column in survey.percentages.get(row, ()):
        if isinstance(cells[column], Number):
            cells[column] = Unusable(cells[column], _PERCENTAGE, serves_as_text=True)
    for column in survey.formulas.get(row, ()):
        # Programs that write formulas without working them out store nothing, or a zero.
        if not cells[column] or (survey.never_calculated and cells[column] == "0"):
            cells[column] = _NO_VALUE
    for column in survey.errors.get(row, ()):
        cells[column] = _ERROR
    for column, is_below in survey.merged.get(row, ()):
        shown = above[column] if is_below else cells[column - 1]
        if isinstance(shown, Unusable):
            cells[column] = shown
        elif shown and (is_below or isinstance(shown, Number)):
            cells[column] = Unusable(shown, _MERGED, serves_as_text=True)
