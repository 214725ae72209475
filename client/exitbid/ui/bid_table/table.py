"""The table in which prices are typed, cleared, copied and pasted."""

from collections.abc import Callable, Collection, Sequence
from math import ceil

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView, QWidget

from exitbid.bidding.bid_table import BidTable
from exitbid.bidding.bulk import pasted_edits, single_cell
from exitbid.bidding.pasting import pasted_source
from exitbid.common.text import counted
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.bid_table.delegate import ENTER, BidTableDelegate
from exitbid.ui.bid_table.model import BidTableModel
from exitbid.ui.tables import Index
from exitbid.ui.typing_table import Hint, TypingTable
from exitbid_engine.problems import Refusal


class BidTableView(TypingTable):
    """The table widget in which prices are typed, cleared, copied and pasted."""

    block_pasted = Signal(object)
    """The `Source` of a paste of several columns, which goes through the import step."""

    def __init__(self, bid_table: BidTable, columns: Sequence[Column]) -> None:
        super().__init__()
        self.setAccessibleName("CMUs and their prices")
        self.source = BidTableModel(bid_table, columns, self)
        delegate = BidTableDelegate(self.source, self)
        self._widths = [delegate.width_for(column) for column in columns]
        self._least = [delegate.least_width_for(column) for column in columns]
        self._least[0] = self._widths[0] * 2 // 3
        self.show_model(self.source, delegate, delegate.row_height)
        self.setSortingEnabled(True)
        self.horizontalHeader().sectionPressed.connect(self.finish_typing)
        self.setEditTriggers(
            QTableView.EditTrigger.AnyKeyPressed
            | QTableView.EditTrigger.EditKeyPressed
            | QTableView.EditTrigger.DoubleClicked
        )
        for place, width in enumerate(self._widths):
            self.setColumnWidth(place, width)
        self._typed = [at for at, column in enumerate(columns) if column.field]
        self._go_to_top()
        self.source.modelReset.connect(self._go_to_top)

    def selected_ids(self) -> list[str]:
        places = {index.row() for index in self.selectedIndexes()}
        return [self.source.ids[place] for place in sorted(places)]

    def go_to(self, cmu_id: str, field: str) -> None:
        self._select(self.source.index_of(cmu_id, field))
        self.setFocus()

    def go_to_first(self, cmu_ids: Sequence[str]) -> None:
        """Brings the cursor to the first of these that the filter shows."""
        shown = set(self.source.ids)
        if first := next((cmu_id for cmu_id in cmu_ids if cmu_id in shown), None):
            self._select(self.source.index(self.source.ids.index(first), self._typed[0]))

    def clear_selected(self) -> None:
        self._fill_selected("")

    def paste(self) -> None:
        selected = self.selectedIndexes()
        text = QApplication.clipboard().text()
        if not selected:
            return
        top, left = min(each.row() for each in selected), min(each.column() for each in selected)
        fields = [column.field for column in self.source.columns[left:] if column.field]
        bid_table, shown_ids = self.source.bid_table, self.source.ids[top:]
        is_a_column = len(selected) > 1 and all(each.column() == left for each in selected)
        try:
            if source := pasted_source(bid_table.cmus, text, shown_ids, fields):
                self.block_pasted.emit(source)
            elif is_a_column and (value := single_cell(text)) is not None:
                self._fill_selected(value)
            elif fields:
                bid_table.edit(pasted_edits(bid_table, text, shown_ids, fields[0]))
            else:
                self._decline_typing()
        except Refusal as refusal:
            self.declined.emit(str(refusal))

    def show_change(self, change: Callable[[], object]) -> None:
        """Makes a change, such as an undo, and brings the cursor to a row that it touched."""
        self.finish_typing()
        touched: set[str] = set()

        def note(cmu_ids: Collection[str] | None) -> None:
            touched.update(cmu_ids or ())

        self.source.bid_table.changed.add(note)
        change()
        self.source.bid_table.changed.remove(note)
        places = [place for place, cmu_id in enumerate(self.source.ids) if cmu_id in touched]
        if places and self.currentIndex().row() not in places:
            self._select(self.currentIndex().siblingAtRow(places[0]))
        if hidden := len(touched) - len(places):
            self.declined.emit(f"That changed {counted(hidden, 'CMU')} that the filter hides.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_selected()
        elif event.key() in ENTER:
            # As in a spreadsheet. Else the next CMU's exit price would land under "1 year at".
            column = index.column() if self._tabbed_from is None else self._tabbed_from
            self.finish_typing()
            self._select(index.sibling(min(index.row() + 1, len(self.source.ids) - 1), column))
        elif event.text().isprintable() and event.text().strip() and not self._is_open(index):
            self._decline_typing()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        # Tab moves on without opening the next cell, which may be locked or meant to stay.
        moves = {Hint.EditNextItem: 1, Hint.EditPreviousItem: -1}
        super().closeEditor(editor, hint)
        if hint in moves:
            self._tab(moves[hint])

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Tab passes over a price that is to stay, and leaves the table after the row's last."""
        index = self.currentIndex()
        ahead = range(index.column() + 1, self._typed[-1] + 1)
        places = ahead if forwards else range(self._typed[0], index.column())
        if self.hasFocus() and any(self._is_open(index.siblingAtColumn(at)) for at in places):
            self._tab(1 if forwards else -1)
            return True
        return super().focusNextPrevChild(forwards)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # The prices' notes give way first, then the CMU's name, and its state last: scrolling
        # sideways would cut off the start of its id.
        super().resizeEvent(event)
        widths = list(self._widths)
        spare = max(0, self.viewport().width() - sum(widths))
        widths[0] += min(spare, widths[0]) // 2
        for places in (self._typed, [0], [len(widths) - 1]):
            short = max(0, sum(widths) - self.viewport().width())
            for place in places:
                widths[place] = max(self._least[place], widths[place] - ceil(short / len(places)))
                self.setColumnWidth(place, widths[place])

    def _tab(self, step: int) -> None:
        index, start = self.currentIndex(), self._tabbed_from
        if (beside := index.siblingAtColumn(index.column() + step)).isValid():
            self._select(beside)
            self._tabbed_from = min(index.column() if start is None else start, beside.column())

    def _fill_selected(self, text: str) -> None:
        cells = [(index, self.source.cell(index)) for index in self.selectedIndexes()]
        edits = [self.source.edit_at(index, text) for index, c in cells if c and not c.locked]
        self.source.bid_table.edit(edits)
        if not edits:
            self._decline_typing()

    def _decline_typing(self) -> None:
        index = self.currentIndex()
        cell = self.source.cell(index) if index.isValid() else None
        self.declined.emit((cell and cell.locked) or "Move to a price column to type a bid.")

    def _is_open(self, index: Index) -> bool:
        return bool(self.source.flags(index) & Qt.ItemFlag.ItemIsEditable)

    def _go_to_top(self) -> None:
        self._select(self.source.index(0, self._typed[0]))
