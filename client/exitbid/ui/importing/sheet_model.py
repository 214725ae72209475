"""A sheet's rows below its headings as a table model, with what became of each."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from exitbid.files.errors import Fault, printable
from exitbid.files.reading import ColumnUse, Reading
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import NO_PARENT, Index, Role

NOT_USED_TEXT, ASKED_TEXT = "Not used", "Choose…"
ROWS_MEASURED = 40

_LONGEST_CELL = 300
_FIGURE = re.compile(r"[£€(\s-]*[0-9][0-9.,\s]*[%)]?")


class RowLabel(NamedTuple):
    """What became of a row, in words."""

    text: str
    tone: str
    is_used: bool
    detail: str = ""
    """Its faults and questions."""


class SheetModel(QAbstractTableModel):
    """Qt's table model over a `Reading`. It looks at a row only when that is painted."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.reading: Reading | None = None
        self.columns: list[ColumnUse] = []
        self.figures: set[int] = set()
        """The columns that hold numbers."""
        self._first_row, self._height = 1, 0
        self._faults: dict[int, list[Fault]] = {}
        self._asked: dict[int, list[tuple[int | None, str]]] = {}
        self._states: dict[int, RowLabel] = {}

    def show_reading(self, reading: Reading, faults: Iterable[Fault]) -> None:
        self.beginResetModel()
        self.reading, self.columns = reading, reading.columns
        self._first_row = reading.first_row
        self._height = max(0, reading.height - reading.first_row + 1)
        self._faults, self._asked, self._states = {}, {}, {}
        for fault in faults:
            self._faults.setdefault(fault.row or 0, []).append(fault)
        for each in reading.questions:
            self._asked.setdefault(each.row or 0, []).append((each.column, each.message))
        self.figures = {at for at in range(len(self.columns)) if self._holds_figures(at)}
        self.endResetModel()

    def number(self, place: int) -> int:
        """The row's number in the sheet."""
        return self._first_row + place

    def place(self, number: int) -> int:
        return number - self._first_row

    def text(self, place: int, column: int) -> str:
        assert self.reading
        return printable(self.reading.shown(self.number(place), column)[:_LONGEST_CELL]).strip()

    def sample(self, column: int) -> list[str]:
        """From the first rows that are used or, if none is, from the first rows."""
        places = range(min(self._height, ROWS_MEASURED))
        used = [place for place in places if self.state(place).is_used]
        return [self.text(place, column) for place in used or places]

    def use_of(self, column: int) -> str:
        """What the column is taken for, in words."""
        assert self.reading
        use = self.columns[column]
        if use.asked:
            return ASKED_TEXT
        return self.reading.fields.get(use.field, use.field) if use.field else NOT_USED_TEXT

    def state(self, place: int) -> RowLabel:
        if place not in self._states:
            self._states[place] = self._state(self.number(place))
        return self._states[place]

    def lone_cell(self, place: int) -> int | None:
        """The column of a note or a heading that has its row to itself."""
        assert self.reading
        if self.state(place).is_used:
            return None
        cells = self.reading.grid.rows[self.number(place) - 1]
        filled = [at for at, cell in enumerate(cells) if cell.strip()]
        return filled[0] if len(filled) == 1 and not _FIGURE.fullmatch(cells[filled[0]]) else None

    def mark(self, place: int, column: int) -> str | None:
        """The tone of a cell that is at fault or in question."""
        number, use = self.number(place), self.columns[column]
        if any(is_about(fault, use) for fault in self._faults.get(number, ())):
            return "bad"
        return "draft" if any(at == column for at, _ in self._asked.get(number, ())) else None

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._height

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self.number(section)) if role == Role.DisplayRole else None
        if section >= len(self.columns):
            return None
        use = self.columns[section]
        if role == Role.DisplayRole:
            return f"{use.name}: {self.use_of(section)}"
        if role == Role.ToolTipRole:
            why = f" ({use.why})" if use.why else ""
            return tip(f"Column {use.letters}. {use.heading}\n{self.use_of(section)}{why}")
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.AccessibleTextRole):
            return None
        text, state = self.text(index.row(), index.column()), self.state(index.row())
        if role == Role.ToolTipRole:
            return tip(f"{text}\n{state.detail}".strip())
        return text if role == Role.DisplayRole else f"{text}. {state.text}. {state.detail}"

    def _state(self, number: int) -> RowLabel:
        assert self.reading
        use = self.reading.row(number)
        why = printable(use.why[:1].upper() + use.why[1:])
        if asked := self._asked.get(number):
            text = f"{why}. Use it?" if why and not use.used else "Needs your answer"
            return RowLabel(text, "draft", use.used, "\n".join(message for _, message in asked))
        if faults := self._faults.get(number):
            detail = "\n".join(fault.message for fault in faults)
            return RowLabel("Cannot be read", "bad", use.used, detail)
        if use.used:
            return RowLabel(why or "Read", "draft" if why else "good", is_used=True)
        return RowLabel(f"Left out: {printable(use.why)}" if why else "", "muted", is_used=False)

    def _holds_figures(self, column: int) -> bool:
        texts = [text for text in self.sample(column) if text]
        return 2 * sum(bool(_FIGURE.fullmatch(text)) for text in texts) > len(texts)


def is_about(fault: Fault, column: ColumnUse) -> bool:
    return fault.column in (" ".join(column.name.split()), f"column {column.letters}")
