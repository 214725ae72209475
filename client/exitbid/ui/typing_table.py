"""What the bid table and the CMU table share: a table that is typed in, as a spreadsheet is."""

from PySide6.QtCore import QAbstractItemModel, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QLineEdit, QTableView, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.tables import Index, style_table

Hint = QAbstractItemDelegate.EndEditHint

SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = SELECTABLE | Qt.ItemFlag.ItemIsEditable


class TypingTable(QTableView):
    """A table whose cells are typed in, and which repaints little while they are."""

    declined = Signal(str)
    """Why something that the user tried did nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._is_closing_editor = False
        self._tabbed_from: int | None = None

    def show_model(
        self, model: QAbstractItemModel, delegate: QAbstractItemDelegate, row_height: int
    ) -> None:
        self.setModel(model)
        self.setItemDelegate(delegate)
        style_table(self)
        # The headings show no selection, and would be repainted at each move of the cursor.
        header = self.horizontalHeader()
        header.setSelectionModel(QItemSelectionModel(model, header))
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.selectionModel().currentChanged.connect(self._forget_tabs)

    def finish_typing(self) -> None:
        """Keeps what is in an open editor, as Enter would."""
        for editor in self.viewport().findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                self.closeEditor(editor, Hint.NoHint)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        self._is_closing_editor = True
        super().closeEditor(editor, Hint.NoHint)
        self._is_closing_editor = False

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

    def _select(self, index: Index) -> None:
        # setCurrentIndex would widen the selection while Ctrl or Shift is still held.
        only = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, only)

    def _forget_tabs(self) -> None:
        self._tabbed_from = None
