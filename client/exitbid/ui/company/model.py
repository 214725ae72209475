"""A `CmuList` as a table model, with its columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from exitbid.company.cmu_list import CmuList
from exitbid.company.cmu_reading import ParsedCmu
from exitbid.company.cmu_rows import CmuField
from exitbid.company.cmu_text import CellText, cell_text, exit_range, verdict
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import LEFT, NO_PARENT, RIGHT, Index, Role
from exitbid.ui.typing_table import EDITABLE, SELECTABLE


class CmuColumn(NamedTuple):
    """A column of the CMU table. The last has no field, and gives the verdict."""

    heading: str
    field: CmuField | None
    sample: str
    """Text as wide as the column should be."""
    advice: str
    is_figure: bool = False


COLUMNS = (
    CmuColumn(
        "CMU ID",
        CmuField.ID,
        "Type a CMU ID",
        "A CMU is a battery or plant that bids as one. Type its ID, or make one up to practise, "
        "then press Tab.",
    ),
    CmuColumn(
        "Technology",
        CmuField.TECHNOLOGY,
        "Reciprocating engines, g",
        "Type a technology, such as Battery 2h, CCGT or DSR, or press F2 for the list.",
    ),
    CmuColumn(
        "Connection MW",
        CmuField.CONNECTION,
        "0,000.000",
        "Type its connection capacity. Its de-rated MW is worked out with this auction’s factor.",
        is_figure=True,
    ),
    CmuColumn(
        "De-rated MW",
        CmuField.DERATED,
        "from the notice",
        "Leave it to be worked out, or type the figure from the prequalification notice.",
        is_figure=True,
    ),
    CmuColumn(
        "Kind",
        CmuField.KIND,
        "Interconnector",
        "Existing, New build, Refurbishing, DSR or Interconnector. The first letter is enough.",
    ),
    CmuColumn(
        "Status",
        CmuField.STATUS,
        "its present part",
        "It follows from the kind. Type Maker if you have lodged a Price Maker memorandum.",
    ),
    CmuColumn(
        "Term, years",
        CmuField.YEARS,
        "by spending",
        "Type the term from the notice, or enter its capital spending under Eligibility.",
        is_figure=True,
    ),
    CmuColumn(
        "Before refurb. MW",
        CmuField.PRE_REFURB,
        "from the notice",
        "A refurbishing CMU’s de-rated MW without the refurbishment.",
        is_figure=True,
    ),
    CmuColumn("Name", CmuField.NAME, "Long Meadow East", "A name of your own, if you want one."),
    CmuColumn("In this auction", None, "", "Whether it goes into your plans, and if not, why."),
)
PLACES = {column.field: place for place, column in enumerate(COLUMNS)}

_TEXT_ROLES = (Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.AccessibleTextRole)
_PROMPTS = {
    CmuField.ID: "Type a CMU ID",
    CmuField.TECHNOLOGY: "such as Battery 2h",
    CmuField.CONNECTION: "such as 49.9",
}


class CmuTableModel(QAbstractTableModel):
    """Qt's table model over a `CmuList`, with a blank row at the end."""

    def __init__(self, cmus: CmuList, parent: QObject) -> None:
        super().__init__(parent)
        self.cmus = cmus
        self._count = len(cmus.rows) + 1
        self._cells: dict[int, tuple[CellText, ...]] = {}
        cmus.changed.add(self._changed)

    def cells(self, place: int) -> tuple[CellText, ...]:
        if place not in self._cells:
            self._cells[place] = self._word(place)
        return self._cells[place]

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return self._count

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            across = orientation == Qt.Orientation.Horizontal
            return COLUMNS[section].heading if across else self.cmus.row(section).cmu_id
        if role == Role.TextAlignmentRole and orientation == Qt.Orientation.Horizontal:
            return RIGHT if COLUMNS[section].is_figure else LEFT
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if COLUMNS[index.column()].field else SELECTABLE

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _TEXT_ROLES:
            return None
        place, field = index.row(), COLUMNS[index.column()].field
        cell = self.cells(place)[index.column()]
        if role == Role.EditRole:
            return self.cmus.row(place).text(field) if field else ""
        if role == Role.DisplayRole:
            return cell.text if place < len(self.cmus.rows) else ""
        fault = field and place < len(self.cmus.rows) and self.cmus.reading(place).faults.get(field)
        words = filter(None, (cell.text, fault.message if fault else cell.note))
        return tip("\n".join(words)) if role == Role.ToolTipRole else ", ".join(words)

    def _word(self, place: int) -> tuple[CellText, ...]:
        cmus = self.cmus
        if place >= len(cmus.rows):
            prompts = {CmuField.ID: "Add a CMU"} if cmus.rows else _PROMPTS
            texts = (prompts.get(each.field, "") if each.field else "" for each in COLUMNS)
            return tuple(CellText(text, tone="faint") for text in texts)
        row, reading = cmus.rows[place], cmus.reading(place)
        fields = (column.field for column in COLUMNS if column.field)
        typed = (cell_text(row, reading, field, cmus.rules) for field in fields)
        return (*typed, self._verdict(reading))

    def _verdict(self, reading: ParsedCmu) -> CellText:
        cell = verdict(reading)
        return cell._replace(note=cell.note or exit_range(reading, self.cmus.rules))

    def _changed(self, places: Sequence[int] | None) -> None:
        if places is not None and len(places) == 1:
            # Painting is what an edit costs, and most edits change two or three cells.
            old = self._cells.pop(places[0], None)
            for number, cell in enumerate(self.cells(places[0])):
                if old is None or old[number] != cell:
                    changed = self.createIndex(places[0], number)
                    self.dataChanged.emit(changed, changed)
            return
        self._cells.clear()
        # Not a reset, which would lose the cursor and the place scrolled to.
        count = len(self.cmus.rows) + 1
        if count > self._count:
            self.beginInsertRows(NO_PARENT, self._count, count - 1)
            self._count = count
            self.endInsertRows()
        elif count < self._count:
            self.beginRemoveRows(NO_PARENT, count, self._count - 1)
            self._count = count
            self.endRemoveRows()
        self.dataChanged.emit(self.createIndex(0, 0), self.createIndex(count - 1, len(COLUMNS) - 1))
