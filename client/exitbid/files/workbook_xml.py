"""Finds in a sheet's XML what calamine hides: errors, formulas, styles, hidden rows and size.

Calamine gives an error or an uncalculated formula as a blank, which in a bid table is "no bid".
It also allocates a sheet's whole rectangle, so the size must be known before it starts.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from exitbid.files.errors import Fault, FileError
from exitbid.files.number_formats import CellStyle
from exitbid.files.sheets import LAST_ROW, TOO_LONG, Progress, column_letters

MOST_CELLS = 6_000_000
"""In the rectangle from A1 to the sheet's furthest value."""

_BYTES_A_STEP = 1_000_000
_LAST_COLUMN = 16_384
_TRUE = ("1", "true")
_VALUE_ENDS = (b"</v>", b"</is>", b":v>", b":is>")
_ROW_START = re.compile(rb"""<(?:\w+:)?row\s(?:[^>]*\s)?r=["']([0-9]{1,9})""")
_LONGEST_ROW_BYTES = 1_000_000
_LEAST_SEEN = {"ht": 2, "width": 0.5}
"""In points and in characters."""
_SHARED_TEXT = re.compile(rb"""<c\s(?=[^>]*\bt="s")[^>]*?\br="(\w+)"[^>]*>\s*<v>([0-9]+)<""")
_DIGITS = "0123456789"
_OUTSIDE: dict[str, str] = {}
"""Stands for the current cell once the cells have ended."""


@dataclass(slots=True)
class Survey:
    """What one sheet's XML shows: its size, errors, formulas, styles and hidden or merged cells.

    Each dictionary gives a row's columns, both counted from 0.
    """

    height: int = 0
    width: int = 0
    errors: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    formulas: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """All but those whose stored result is text, which may rightly be empty."""
    styles: dict[int, list[tuple[int, CellStyle]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """Of the values with a number format or a line through them."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    shows_zeros: bool = True
    rule_styles: set[str] = field(default_factory=set)
    """Those that conditional formats apply, by their number."""
    merged: dict[int, list[tuple[int, bool]]] = field(default_factory=lambda: defaultdict(list))
    """Covered cells, each with whether the cell that shows is above it, not to its left."""


def survey_sheet(
    place: str, xml: bytes, styles: Mapping[str, CellStyle], progress: Progress
) -> Survey:
    """`styles` are by their number, and leave out the plain ones."""
    survey = Survey()
    _Surveyor(place, survey, styles).read(xml, progress)
    return survey


class _Surveyor:
    def __init__(self, place: str, survey: Survey, styles: Mapping[str, CellStyle]) -> None:
        self._place, self._survey, self._styles = place, survey, styles
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._has_formula = False

    def read(self, xml: bytes, progress: Progress) -> None:
        if (last_row := _last_row_with_a_value(xml)) > LAST_ROW:
            raise FileError(Fault(self._place, TOO_LONG, last_row))
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        for start in range(0, len(xml), _BYTES_A_STEP):
            progress(start / len(xml))
            parser.Parse(xml[start : start + _BYTES_A_STEP], False)
        parser.Parse(b"", True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            if reference := attributes.get("r"):
                self._row, self._column = _position(reference)
            else:
                self._column += 1
            if attributes.get("t") == "e":
                self._note(self._survey.errors)
        elif tag in ("v", "is"):
            self._value()
        elif tag == "f" and self._cell is not _OUTSIDE:
            self._has_formula = True
            self._note(self._survey.formulas)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _is_hidden(attributes, "ht"):
                self._survey.hidden_rows.add(self._row)
        else:
            self._other(tag, attributes)

    def _other(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "col" and _is_hidden(attributes, "width"):
            first, last = max(int(attributes["min"]), 1), min(int(attributes["max"]), _LAST_COLUMN)
            self._survey.hidden_columns.update(range(first - 1, last))
        elif tag == "sheetView":
            self._survey.shows_zeros = attributes.get("showZeros", "1") in _TRUE
        elif tag == "cfRule":
            self._survey.rule_styles.add(attributes.get("dxfId", ""))
        elif tag == "strike" and self._cell is not _OUTSIDE and is_on(attributes):
            self._survey.styles[self._row].append((self._column, CellStyle(struck=True)))
        elif tag == "mergeCell":
            self._merge(attributes["ref"])
        elif tag == "extLst":
            # Validations and conditional formats have formulas that are no cell's.
            self._cell = _OUTSIDE

    def _value(self) -> None:
        self._grow()
        if self._has_formula and self._cell.get("t") in ("str", "s", "inlineStr"):
            self._survey.formulas[self._row].pop()
            self._has_formula = False
        if style := self._styles.get(self._cell.get("s", "0")):
            self._survey.styles[self._row].append((self._column, style))

    def _note(self, cells: dict[int, list[int]]) -> None:
        self._grow()
        cells[self._row].append(self._column)

    def _grow(self) -> None:
        survey = self._survey
        if self._row < survey.height and self._column < survey.width:
            return
        survey.height = max(survey.height, self._row + 1)
        survey.width = max(survey.width, self._column + 1)
        if survey.height > LAST_ROW:
            raise FileError(Fault(self._place, TOO_LONG, survey.height))
        if survey.height * survey.width > MOST_CELLS:
            message = (
                f"The values reach column {column_letters(survey.width - 1)} and row "
                f"{survey.height}, which takes the sheet past {MOST_CELLS:,} cells. "
                "Delete any stray cells, or save the table as CSV."
            )
            raise FileError(Fault(self._place, message))

    def _merge(self, reference: str) -> None:
        first, _, last = reference.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        for row in range(top, min(bottom + 1, self._survey.height)):
            for column in range(left, min(right + 1, self._survey.width)):
                if (row, column) != (top, left):
                    self._survey.merged[row].append((column, row > top))


def is_on(attributes: Mapping[str, str]) -> bool:
    return attributes.get("val", "1") in _TRUE


def cells_sharing(xml: bytes, texts: Collection[int]) -> Iterator[tuple[int, int]]:
    """The row and column of each cell that holds one of the workbook's texts, by their number."""
    for reference, number in _SHARED_TEXT.findall(xml) if texts else ():
        if int(number) in texts:
            yield _position(reference.decode())


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(size, 99)) < _LEAST_SEEN[size]


def _last_row_with_a_value(xml: bytes) -> int:
    """Looks only at the end, to refuse a long sheet without parsing it."""
    end = max(map(xml.rfind, _VALUE_ENDS))
    rows = _ROW_START.findall(xml, max(0, end - _LONGEST_ROW_BYTES), max(0, end))
    return int(rows[-1]) if rows else 0


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column_index(letters)


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
