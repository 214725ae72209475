"""The table in which CMUs are typed, as in a spreadsheet."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QTableView

from exitbid.company.cmu_list import CmuList
from exitbid.company.cmu_rows import KIND_WORDS, CmuField
from exitbid.ui.bid_table.delegate import ENTER
from exitbid.ui.company.delegate import CellEditor, CmuDelegate
from exitbid.ui.company.model import COLUMNS, PLACES, CmuTableModel
from exitbid.ui.typing_table import TypingTable
from exitbid_engine.gb.cmus import Kind
from exitbid_engine.problems import Refusal

_STEPS = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}


class CmuTableView(TypingTable):
    """The table widget in which CMUs are typed and cleared."""

    def __init__(self, cmus: CmuList) -> None:
        super().__init__()
        self.setAccessibleName("CMUs")
        self.cmus, self.source = cmus, CmuTableModel(cmus, self)
        delegate = CmuDelegate(self.source, self)
        delegate.left.connect(self._leave_cell)
        delegate.typed.connect(self._keep)
        self.show_model(self.source, delegate, delegate.row_height)
        self.setEditTriggers(QTableView.EditTrigger.AnyKeyPressed)
        for place, column in enumerate(COLUMNS):
            self.setColumnWidth(place, delegate.width_for(column))
        self.doubleClicked.connect(self._open_cell)
        self.setColumnHidden(PLACES[CmuField.PRE_REFURB], True)
        self._reveal_columns(None)
        cmus.changed.add(self._reveal_columns)
        self.go_to(0, CmuField.ID)

    @property
    def place(self) -> int:
        return max(0, self.currentIndex().row())

    def selected_places(self) -> list[int]:
        """Without the blank row."""
        places = {each.row() for each in self.selectedIndexes()}
        return sorted(places - {len(self.cmus.rows)})

    def fields_from(self, column: int) -> list[CmuField]:
        """Those on show, from a column to the right."""
        shown = (each for each in COLUMNS[column:] if not self.isColumnHidden(PLACES[each.field]))
        return [each.field for each in shown if each.field]

    def go_to(self, place: int, field: CmuField | None = None) -> None:
        column = PLACES[field] if field else self.currentIndex().column()
        self._move_to(min(place, len(self.cmus.rows)), column)

    def attempt(self, change: Callable[[], object]) -> bool:
        try:
            change()
        except Refusal as refusal:
            self.declined.emit(str(refusal))
            return False
        return True

    def fill_selected(self, text: str) -> None:
        last = len(self.cmus.rows)
        cells = [
            (index.row(), field, text)
            for index in self.selectedIndexes()
            if (field := COLUMNS[index.column()].field) and index.row() < last
        ]
        self.attempt(lambda: self.cmus.type_in(cells))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.fill_selected("")
        elif event.key() in ENTER:
            self._leave_cell(event.key())
        elif event.key() == Qt.Key.Key_F2:
            self._open_cell(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing over the verdict must not jump to another row."""

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Tab goes through the cells, and leaves the table at the blank row or the first cell."""
        at_end = self.place >= len(self.cmus.rows) and forwards
        if self.hasFocus() and not at_end and self._tab(1 if forwards else -1):
            return True
        return super().focusNextPrevChild(forwards)

    def _open_cell(self, index: QModelIndex) -> None:
        if COLUMNS[index.column()].field:
            self.edit(index)
            if isinstance(editor := self.indexWidget(index), CellEditor):
                editor.show_suggestions()

    def _keep(self, place: int, column: int, text: str) -> None:
        if field := COLUMNS[column].field:
            self.attempt(lambda: self.cmus.type_in([(place, field, text)]))

    def _leave_cell(self, key: int) -> None:
        start = self._tabbed_from
        self.finish_typing()
        self._tabbed_from, column = start, self.currentIndex().column()
        if step := _STEPS.get(Qt.Key(key)):
            self._tab(step)
        elif key == Qt.Key.Key_Up:
            self._move_to(max(0, self.place - 1), column)
        elif self.place + 1 >= len(self.cmus.rows) and key in ENTER:
            self._move_to(len(self.cmus.rows), 0)
        else:
            # As in a spreadsheet, Enter goes back under the cell from which Tab set out.
            below = min(self.place + 1, len(self.cmus.rows))
            self._move_to(below, column if start is None or key not in ENTER else start)

    def _tab(self, step: int) -> bool:
        place, column, start = self.place, self.currentIndex().column(), self._tabbed_from
        columns = [PLACES[field] for field in self.fields_from(0)][::step]
        if ahead := [each for each in columns if (each - column) * step > 0]:
            self._move_to(place, ahead[0])
            self._tabbed_from = min(column if start is None else start, ahead[0])
        elif 0 <= place + step <= len(self.cmus.rows):
            self._move_to(place + step, columns[0])
        else:
            return False
        return True

    def _move_to(self, place: int, column: int) -> None:
        self._select(self.source.index(place, column))

    def _reveal_columns(self, places: Sequence[int] | None) -> None:
        rows = self.cmus.rows if places is None else [self.cmus.rows[place] for place in places]
        if any(row.pre_refurb_mw or row.kind == KIND_WORDS[Kind.REFURBISHING] for row in rows):
            self.setColumnHidden(PLACES[CmuField.PRE_REFURB], False)
