"""A `BidTable` as a table model. Rows keep their order while they are edited."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal

from exitbid.bidding.bid_table import BidRow, BidTable, Cell, Edit
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import LEFT, NO_PARENT, RIGHT, Index, Role
from exitbid.ui.typing_table import EDITABLE, SELECTABLE

_SPOKEN = Role.AccessibleTextRole


class BidTableModel(QAbstractTableModel):
    """Qt's table model over a `BidTable`."""

    typed = Signal()
    """A key has changed the verdict on the row that is being typed in."""
    refreshed = Signal()
    """Rows have changed, other than by a key in an open editor."""

    def __init__(self, bid_table: BidTable, columns: Sequence[Column], parent: QObject) -> None:
        super().__init__(parent)
        self.bid_table, self.columns = bid_table, columns
        self.ids: list[str] = []
        self._places: dict[str, int] = {}
        self.typing: Edit | None = None
        """What is in an open editor, and not yet in the bid table."""
        self._preview: BidRow | None = None
        self._committing: tuple[Index, BidRow] | None = None
        """The cell whose editor is handing over its text, and its row as that is on screen."""
        self._keep: Callable[[BidRow], bool] | None = None
        self._order = (-1, Qt.SortOrder.AscendingOrder)
        self._arrange()
        bid_table.changed.add(self._changed)

    def row(self, place: int) -> BidRow:
        cmu_id = self.ids[place]
        if self.typing and self.typing.cmu_id == cmu_id:
            self._preview = self._preview or self.bid_table.preview(self.typing)
            return self._preview
        return self.bid_table.row(cmu_id)

    def cell(self, index: Index) -> Cell | None:
        field = self.columns[index.column()].field
        return None if field is None else self.row(index.row()).cells[field]

    def edit_at(self, index: Index, text: str) -> Edit:
        return Edit(self.ids[index.row()], self.columns[index.column()].field or "", text)

    def index_of(self, cmu_id: str, field: str) -> Index:
        column = next(at for at, each in enumerate(self.columns) if each.field == field)
        return self.index(self._places.get(cmu_id, -1), column)

    def show_typing(self, edit: Edit | None) -> None:
        """Shows the verdict on text that is still being typed, or with None stops."""
        if self.typing and not (edit and edit.cmu_id == self.typing.cmu_id):
            before, self.typing = self.typing, None
            self._changed([before.cmu_id])
        if edit is None or edit.cmu_id not in self._places:
            return
        place = self._places[edit.cmu_id]
        old, under_editor = self.row(place), self.typing.field if self.typing else None
        self.typing, self._preview = edit, None
        self._repaint_changes(place, old, under_editor)
        self.typed.emit()

    def show_only(self, keep: Callable[[BidRow], bool] | None) -> None:
        self._keep = keep
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self._arrange()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            across = orientation == Qt.Orientation.Horizontal
            return self.columns[section].heading if across else self.ids[section]
        if role == Role.TextAlignmentRole and orientation == Qt.Orientation.Horizontal:
            return RIGHT if self.columns[section].is_figure else LEFT
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal:
            return tip(meaning) if (meaning := self.columns[section].meaning) else None
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        cell = self.cell(index)
        return EDITABLE if cell and not cell.locked else SELECTABLE

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole, _SPOKEN):
            return None
        row, column, cell = self.row(index.row()), self.columns[index.column()], self.cell(index)
        lines = [line.text for line in column.lines(row)]
        if role == Role.ToolTipRole:
            whole = "\n".join(lines).strip() if cell is None else row.explanation.text
            return tip((cell and cell.locked) or whole)
        if role == _SPOKEN:
            return ", ".join(filter(None, (*lines, cell.locked if cell else None)))
        return lines[0]

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self._committing = index, self.row(index.row())
        self.typing = None
        try:
            self.bid_table.edit([self.edit_at(index, str(value))])
        finally:
            self._committing = None
        return True

    def _arrange(self) -> None:
        ids = [cmu.cmu_id for cmu in self.bid_table.cmus]
        if keep := self._keep:
            ids = [cmu_id for cmu_id in ids if keep(self.bid_table.row(cmu_id))]
        column, order = self._order
        if column >= 0:
            key = self.columns[column].sort_key
            descending = order == Qt.SortOrder.DescendingOrder
            ids.sort(key=lambda cmu_id: key(self.bid_table.row(cmu_id)), reverse=descending)
        if ids != self.ids:
            self.beginResetModel()
            self.ids, self.typing = ids, None
            self._places = {cmu_id: place for place, cmu_id in enumerate(ids)}
            self.endResetModel()

    def _repaint_changes(self, place: int, old: BidRow, passed_over: str | None) -> None:
        """Most keys change a cell or two, and painting is what a key costs."""
        new = self.row(place)
        for number, column in enumerate(self.columns):
            if field := column.field:
                differs = field != passed_over and old.cells[field] != new.cells[field]
            else:
                differs = not column.is_fixed and column.lines(old) != column.lines(new)
            if differs or old.is_out != new.is_out:
                changed = self.createIndex(place, number)
                self.dataChanged.emit(changed, changed)

    def _changed(self, cmu_ids: Collection[str] | None) -> None:
        self._preview = None
        if cmu_ids is None:
            places = [0, len(self.ids) - 1] if self.ids else []
        else:
            places = [self._places[cmu_id] for cmu_id in cmu_ids if cmu_id in self._places]
        if self._committing and places == [self._committing[0].row()] and cmu_ids:
            (index, old), self._committing = self._committing, None
            self._repaint_changes(index.row(), old, self.columns[index.column()].field)
            self.dataChanged.emit(index, index)
            self.refreshed.emit()
        elif places:
            last_column = len(self.columns) - 1
            first, last = (
                self.createIndex(min(places), 0),
                self.createIndex(max(places), last_column),
            )
            self.dataChanged.emit(first, last)
            self.refreshed.emit()
