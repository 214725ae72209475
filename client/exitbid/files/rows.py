"""A table's rows, whose cells are read as text, numbers or choices while faults are gathered."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeVar
from unicodedata import normalize

from exitbid.files.delimited import unescaped
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.numerals import decimal_marks, is_nothing, plain
from exitbid.files.reading import Reading
from exitbid.files.sheets import Number, Unusable
from exitbid.files.spelling import key
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Refusal

T = TypeVar("T")

_ERROR_VALUE = re.compile(r"#(?:N/A|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC)!|NAME\?|##+)")
_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]{1,3})?")
_DECIMAL = re.compile(r"[0-9]{1,15}(?:\.[0-9]{0,9})?")
_INVISIBLE = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"


class Table:
    """A table that is being read: how it was taken, and the faults found so far."""

    def __init__(
        self, reading: Reading, layout: Layout, in_thousandths: set[str], *, from_text: bool
    ) -> None:
        self.file, self.reading, self.layout = reading.place, reading, layout
        self.in_thousandths = in_thousandths
        """The columns that are in kW or kWh."""
        self.from_text = from_text
        self.rows: list[TableRow] = []
        self.faults: list[Fault] = []
        self.positions = {each.field: each.index for each in reading.columns if each.field}
        self.index = {name: at for at, name in enumerate(self.positions)}
        self._marks: dict[str, set[str]] = {}
        unit = self.layout.unit or "(?!)"
        self._unit = re.compile(rf"^(?:{unit})\s*|(?<=[0-9])\s*(?:{unit})$", re.IGNORECASE)

    def has(self, column: str) -> bool:
        return column in self.index

    def heading(self, column: str) -> str:
        """The column as the file spells it."""
        at = self.positions.get(column)
        return column if at is None else self.reading.columns[at].name

    def raise_faults(self) -> None:
        if self.faults:
            raise FileError(sorted(dict.fromkeys(self.faults), key=lambda fault: fault.row or 0))

    def plain_number(self, text: str, column: str) -> str:
        if _PLAIN.fullmatch(text) and not self._has_commas:
            return text
        return plain(self._unit.sub("", text), lambda: self._marks_near(column))

    @cached_property
    def _has_commas(self) -> bool:
        numeric = [self.index[name] for name in self.layout.numeric if self.has(name)]
        return any("," in "".join([row.cells[at] for row in self.rows]) for at in numeric)

    def _marks_near(self, column: str) -> set[str]:
        """The decimal marks that the column shows or, failing that, the other numbers."""
        others = (self._marks_in(name) for name in self.layout.numeric if self.has(name))
        return self._marks_in(column) or {mark for marks in others for mark in marks}

    def _marks_in(self, column: str) -> set[str]:
        if column not in self._marks:
            cells = (row.cells[self.index[column]] for row in self.rows)
            typed = {cell.strip(_INVISIBLE) for cell in cells if not isinstance(cell, Number)}
            self._marks[column] = decimal_marks(self._unit.sub("", text) for text in typed)
        return self._marks[column]


@dataclass(slots=True)
class TableRow:
    """One row of a table, whose cells are read by column.

    A cell that is blank, faulty or in an absent column reads as nothing.
    """

    table: Table
    number: int
    cells: list[str]
    cmu_id: str | None = None
    """Once set, goes into the row's faults."""
    faulty: bool = False

    def text(self, column: str) -> str:
        at = self.table.index.get(column)
        if at is None or not (cell := self.cells[at]):
            return ""
        if type(cell) is str and cell[0] not in " #'=" and cell.isascii():
            return cell.strip()  # Nearly every cell, so it is kept quick.
        if isinstance(cell, Unusable) and not cell.serves_as_text:
            self.refuse(column, cell.reason)
            return ""
        text = cell.strip(_INVISIBLE)
        if not text.isascii():
            text = normalize("NFC", text.replace("\xa0", " "))
        if text.startswith("#") and _ERROR_VALUE.fullmatch(text):
            self.refuse(column, f"The cell holds the error {text}. Mend it, or type the value.")
            return ""
        return unescaped(text) if self.table.from_text and text.startswith(("'", "=")) else text

    def amount(self, column: str, parse: Callable[[str], T | None]) -> T | None:
        """`parse` gets plain digits with a decimal point, or else the text as it stands."""
        at = self.table.index.get(column)
        if at is None or not (cell := self.cells[at]):
            return None
        if isinstance(cell, Unusable):
            self.refuse(column, cell.reason, cell.code)
        elif text := self.text(column):
            table = self.table
            try:
                if not (isinstance(cell, Number) or text.isdecimal()):
                    if not text[0].isdigit() and self._is_no_value(column, text):
                        return None
                    text = table.plain_number(text, column)
                if column in table.in_thousandths and column in table.layout.capacities:
                    text = f"{Decimal(text).scaleb(-3):f}" if _DECIMAL.fullmatch(text) else text
                return parse(text)
            except Refusal as refusal:
                self.refuse(column, str(refusal), refusal.problems[0].code)
        return None

    def says_nothing(self, column: str) -> bool:
        """Whether it holds a dash or `n/a`, rather than a value or a blank."""
        return is_nothing(self.cells[self.table.index[column]])

    def _is_no_value(self, column: str, text: str) -> bool:
        """A dash is no price, capacity or term. In other figures it may mean zero."""
        layout = self.table.layout
        is_figure = column in layout.numeric and column not in (*layout.prices, *layout.capacities)
        return not is_figure and is_nothing(text)

    def choice(self, column: str, meanings: Mapping[str, T], allowed: str) -> T | None:
        """`meanings` is by `spelling.key`."""
        text = self.text(column)
        if text and key(text) not in meanings and not is_nothing(text):
            self.refuse(column, f"{quoted(text)} is not known here. Write {allowed}.")
        return meanings.get(key(text))

    def refuse(self, column: str, message: str, code: str | None = None) -> None:
        self.faulty = True
        self.table.faults.append(self.fault(column, message, code))

    def fault(self, column: str, message: str, code: str | None = None) -> Fault:
        heading = self.table.heading(column)
        return Fault(self.table.file, message, self.number, heading, self.cmu_id, code)
