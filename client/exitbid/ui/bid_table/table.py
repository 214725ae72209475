"""The table in which prices are typed, cleared, copied and pasted."""

from collections.abc import Callable, Collection, Sequence
from math import ceil

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QLineEdit, QTableView, QWidget

from exitbid.bidding.bid_table import BidTable
from exitbid.bidding.bulk import pasted_edits, single_cell
from exitbid.bidding.pasting import pasted_source
from exitbid.common.text import counted
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.bid_table.delegate import ENTER, BidTableDelegate
from exitbid.ui.bid_table.model import BidTableModel
from exitbid.ui.kit import theme
from exitbid.ui.tables import Index, style_table
from exitbid_engine.problems import Refusal

Hint = QAbstractItemDelegate.EndEditHint


class BidTableView(QTableView):
    """The table widget in which prices are typed, cleared, copied and pasted."""

    declined = Signal(str)
    """Why something that the user tried did nothing."""
    block_pasted = Signal(object)
    """The `Source` of a paste of several columns, which goes through the import step."""

    def __init__(self, bid_table: BidTable, columns: Sequence[Column]) -> None:
        super().__init__()
        self.setAccessibleName("CMUs and their prices")
        self._is_closing_editor = False
        self._tabbed_from: int | None = None
        self.source = BidTableModel(bid_table, columns, self)
        self.setModel(self.source)
        delegate = BidTableDelegate(self.source, self)
        self._widths = [delegate.width_for(column) for column in columns]
        self._least = [delegate.least_width_for(column) for column in columns]
        self._least[0] = self._widths[0] * 3 // 5
        self.setItemDelegate(delegate)
        style_table(self)
        self.setSortingEnabled(True)
        self.horizontalHeader().sectionPressed.connect(self.finish_typing)
        self.verticalHeader().setDefaultSectionSize(delegate.row_height)
        self.setEditTriggers(
            QTableView.EditTrigger.AnyKeyPressed
            | QTableView.EditTrigger.EditKeyPressed
            | QTableView.EditTrigger.DoubleClicked
        )
        for place, width in enumerate(self._widths):
            self.setColumnWidth(place, width)
        self._typed = [at for at, column in enumerate(columns) if column.field]
        self.selectionModel().currentChanged.connect(self._forget_tabs)
        self._go_to_top()
        self.source.modelReset.connect(self._go_to_top)

    def selected_ids(self) -> list[str]:
        places = {index.row() for index in self.selectedIndexes()}
        return [self.source.ids[place] for place in sorted(places)]

    def go_to(self, cmu_id: str, field: str) -> None:
        self._move_to(self.source.index_of(cmu_id, field))
        self.setFocus()

    def go_to_first(self, cmu_ids: Sequence[str]) -> None:
        """Brings the cursor to the first of these that the filter shows."""
        shown = set(self.source.ids)
        if first := next((cmu_id for cmu_id in cmu_ids if cmu_id in shown), None):
            self._move_to(self.source.index(self.source.ids.index(first), self._typed[0]))

    def finish_typing(self) -> None:
        """Keeps what is in an open editor, as Enter would."""
        for editor in self.viewport().findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                self.closeEditor(editor, Hint.NoHint)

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
            self._move_to(self.currentIndex().siblingAtRow(places[0]))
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
            self._move_to(index.sibling(min(index.row() + 1, len(self.source.ids) - 1), column))
        elif event.text().isprintable() and event.text().strip() and not self._is_open(index):
            self._decline_typing()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        # Tab moves on without opening the next cell, which may be locked or meant to stay.
        moves = {Hint.EditNextItem: 1, Hint.EditPreviousItem: -1}
        self._is_closing_editor = True
        super().closeEditor(editor, Hint.NoHint)
        self._is_closing_editor = False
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
        # The CMU's name gives way first, then notes and states are condensed: scrolling sideways
        # would cut off the start of its id.
        super().resizeEvent(event)
        widths = list(self._widths)
        for places in ([0], self._typed, [len(widths) - 1]):
            short = max(0, sum(widths) - self.viewport().width())
            for place in places:
                widths[place] = max(self._least[place], widths[place] - ceil(short / len(places)))
                self.setColumnWidth(place, widths[place])

    def paintEvent(self, event: QPaintEvent) -> None:
        # An opaque table spares the styled widgets behind it a repaint at every key.
        for part in (self, self.horizontalHeader()):
            part.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), theme.colour("card"))
        super().paintEvent(event)

    # Qt repaints every cell when the focus moves, even to and from the table's own editor.

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self._is_closing_editor:
            super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        focused = QApplication.focusWidget()
        if not (focused and self.viewport().isAncestorOf(focused)):
            super().focusOutEvent(event)

    def _move_to(self, index: Index) -> None:
        # setCurrentIndex would widen the selection while Ctrl or Shift is still held.
        only = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, only)

    def _tab(self, step: int) -> None:
        index, start = self.currentIndex(), self._tabbed_from
        if (beside := index.siblingAtColumn(index.column() + step)).isValid():
            self._move_to(beside)
            self._tabbed_from = min(index.column() if start is None else start, beside.column())

    def _forget_tabs(self) -> None:
        self._tabbed_from = None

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
        self._move_to(self.source.index(0, self._typed[0]))
