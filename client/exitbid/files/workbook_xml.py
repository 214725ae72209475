"""Finds in a workbook's XML what calamine hides: errors, formulas, percentages and size.

Calamine gives an error or an uncalculated formula as a blank, which in a bid table is "no bid".
It also allocates a sheet's whole rectangle, so the size must be known before it starts.
"""

import posixpath
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat
from zipfile import ZipFile

from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import LAST_ROW, TOO_BIG, TOO_LONG, column_letters

MOST_CELLS = 6_000_000
"""In the rectangles from A1 to each sheet's furthest value, together."""

_LARGEST_SETTINGS_BYTES = 20_000_000
_PERCENT_FORMATS = {"9", "10"}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_VALUE_ENDS = (b"</v>", b"</is>", b":v>", b":is>")
_ROW_START = re.compile(rb"""<(?:\w+:)?row\s(?:[^>]*\s)?r=["']([0-9]{1,9})""")
_LONGEST_ROW_BYTES = 1_000_000
_DIGITS = "0123456789"
_OUTSIDE: dict[str, str] = {}
"""Stands for the current cell once the cells have ended."""


@dataclass(slots=True)
class Survey:
    """What one sheet's XML shows: its size, errors, formulas, percentages and merged cells.

    Each dictionary gives a row's columns, both counted from 0.
    """

    never_calculated: bool
    height: int = 0
    width: int = 0
    errors: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    formulas: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """All but those whose stored result is text, which may rightly be empty."""
    percentages: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    merged: dict[int, list[tuple[int, bool]]] = field(default_factory=lambda: defaultdict(list))
    """Covered cells, each with whether the cell that shows is above it, not to its left."""


def survey_workbook(file: str, archive: ZipFile) -> dict[str, Survey]:
    """A survey of each visible sheet, by name."""
    book = _part(file, archive, "xl/workbook.xml")
    links = _part(file, archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    never_calculated = any(
        setting.get("fullCalcOnLoad") in ("1", "true") for setting in book.iterfind("{*}calcPr")
    )
    percent_styles = _percent_styles(file, archive)
    surveys: dict[str, Survey] = {}
    cells_left = MOST_CELLS
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        if sheet.get("state", "visible") != "visible" or "chartsheets/" in targets[link]:
            continue
        xml = archive.read(posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/"))
        name = sheet.attrib["name"]
        survey = surveys[name] = Survey(never_calculated)
        _Surveyor(f"{file}, sheet {name}", survey, percent_styles, cells_left).read(xml)
        cells_left -= survey.height * survey.width
    return surveys


def _part(file: str, archive: ZipFile, name: str) -> Element:
    if archive.getinfo(name).file_size > _LARGEST_SETTINGS_BYTES:
        raise FileError(Fault(file, TOO_BIG))
    return fromstring(archive.read(name))


def _percent_styles(file: str, archive: ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = _part(file, archive, "xl/styles.xml")
    formats = _PERCENT_FORMATS | {
        custom.get("numFmtId", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _FORMAT_LITERALS.sub("", custom.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in cell_styles if style.get("numFmtId") in formats}


class _Surveyor:
    def __init__(self, place: str, survey: Survey, percent_styles: set[str], most_cells: int):
        self._place, self._survey = place, survey
        self._percent_styles, self._most_cells = percent_styles, most_cells
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._has_formula = False

    def read(self, xml: bytes) -> None:
        if (last_row := _last_row_with_a_value(xml)) > LAST_ROW:
            raise FileError(Fault(self._place, TOO_LONG, last_row))
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.Parse(xml, True)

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
        if self._cell.get("s") in self._percent_styles:
            self._note(self._survey.percentages)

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
        if survey.height * survey.width > self._most_cells:
            message = (
                f"The values reach column {column_letters(survey.width - 1)} and row "
                f"{survey.height}, which takes the workbook past {MOST_CELLS:,} cells. "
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
