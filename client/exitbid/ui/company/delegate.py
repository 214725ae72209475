"""Paints the CMU table's cells, and edits one as text with suggestions."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QCompleter,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from exitbid.company.cmu_rows import KIND_WORDS, STATUS_WORDS, CmuField
from exitbid.company.cmu_text import short_name
from exitbid.ui.bid_table.delegate import ENTER, PADDING, CachedFont, draw_box
from exitbid.ui.company.model import COLUMNS, CmuColumn, CmuTableModel
from exitbid.ui.kit import theme
from exitbid.ui.tables import LEFT, RIGHT, Index, Role
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus

_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected.value, QStyle.StateFlag.State_HasFocus.value
_LEAVING_KEYS = (*ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_ARROWS = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_SUGGESTIONS_WIDTH = 300


class CellEditor(QLineEdit):
    """The text field in a cell. Keys that leave the cell go to the table at once."""

    left = Signal(int)
    """With the key."""

    def suggest(self, words: Sequence[str], *, is_wide: bool) -> None:
        completer = QCompleter(list(words), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setMaxVisibleItems(12)
        if is_wide and (popup := completer.popup()):
            popup.setMinimumWidth(_SUGGESTIONS_WIDTH)
        self.setCompleter(completer)

    def show_suggestions(self) -> None:
        if completer := self.completer():
            completer.setCompletionPrefix("")
            completer.complete()

    def event(self, event: QEvent) -> bool:
        # Not an event filter: an open list of suggestions hands its keys straight to this.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            popup = completer.popup() if (completer := self.completer()) else None
            is_choosing = popup is not None and popup.isVisible()
            if event.key() in _LEAVING_KEYS or (event.key() in _ARROWS and not is_choosing):
                if popup:
                    popup.hide()
                self.left.emit(event.key())
                event.accept()
                return True
        return super().event(event)


class CmuDelegate(QStyledItemDelegate):
    """Paints a value with the note on where it comes from, and makes the editors."""

    left = Signal(int)
    typed = Signal(int, int, str)
    """The row, the column and the text."""

    def __init__(self, model: CmuTableModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        self._regular, self._bold = CachedFont(theme.font()), CachedFont(theme.font(bold=True))
        self._figure, self._small = (
            CachedFont(theme.figure_font()),
            CachedFont(theme.font(theme.SMALL)),
        )
        self.row_height = self._regular.height + self._small.height + 10

    def width_for(self, column: CmuColumn) -> int:
        widths = map(self._regular.metrics.horizontalAdvance, (column.sample, column.heading))
        return max(widths) + 2 * PADDING + 4

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        number, area, state = index.column(), option.rect, option.state.value
        column, cell = COLUMNS[number], self._model.cells(index.row())[number]
        x, y, width, height = area.x(), area.y(), area.width(), area.height()
        if state & _SELECTED:
            painter.fillRect(area, theme.colour("selection"))
        painter.fillRect(x, y + height - 1, width, 1, theme.colour("line"))
        if column.field:
            painter.fillRect(x + width - 1, y, 1, height, theme.colour("line"))
            if cell.tone == "bad":
                draw_box(painter, area, "bad", "bad_fill")
        if state & _FOCUSED:
            draw_box(painter, area, "accent", None)
        is_bold = cell.tone != "faint" and column.field in (None, CmuField.ID)
        face = self._figure if column.is_figure else self._bold if is_bold else self._regular
        lines = [(cell.text, cell.tone, face), (cell.note, cell.note_tone, self._small)]
        lines = [line for line in lines if line[0]]
        top = y + (height - sum(line[2].height for line in lines)) // 2
        for text, tone, face in lines:
            fitted = face.lay_out(text, width - 2 * PADDING, False)
            painter.setFont(face.font)
            painter.setPen(theme.colour(tone))
            left = x + width - PADDING - fitted.width if column.is_figure else x + PADDING
            painter.drawStaticText(left, top, fitted.text)
            top += face.height

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column, row = COLUMNS[index.column()], self._model.cmus.row(index.row())
        editor = CellEditor(index.data(Role.EditRole), parent)
        editor.setAccessibleName(f"{column.heading} of {row.cmu_id or 'a new CMU'}")
        editor.setAlignment(RIGHT if column.is_figure else LEFT)
        editor.setObjectName("cell")
        editor.left.connect(self.left)
        if words := self._suggestions(index):
            editor.suggest(words, is_wide=column.field is CmuField.TECHNOLOGY)
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in _LEAVING_KEYS:
            return False
        if isinstance(event, QFocusEvent) and event.reason() in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            # Closed by a glance at the notice, the editor would take 41.5 as 4 and then 1.5.
            return False
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this whenever the row changes, which must not overwrite what is being typed."""

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        if isinstance(editor, CellEditor) and not editor.property("is_kept"):
            editor.setProperty("is_kept", True)
            if editor.isModified() or editor.text() != index.data(Role.EditRole):
                self.typed.emit(index.row(), index.column(), editor.text())

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect.adjusted(2, 2, -3, -3))

    def _suggestions(self, index: Index) -> list[str]:
        cmus = self._model.cmus
        match COLUMNS[index.column()].field:
            case CmuField.TECHNOLOGY:
                names = (short_name(each.technology) for each in cmus.rules.factors.factors)
                # Most who have one look for it under its everyday name.
                everyday = (re.sub(r"^Storage\b", "Battery storage", name) for name in names)
                return sorted(everyday, key=_alphabetical)
            case CmuField.KIND:
                return list(KIND_WORDS.values())
            case CmuField.STATUS:
                has_part = cmus.row(index.row()).kind == KIND_WORDS[Kind.REFURBISHING]
                out = PreRefurbStatus.OPT_OUT
                return [word for each, word in STATUS_WORDS.items() if has_part or each is not out]
        return []


def _alphabetical(name: str) -> str:
    """A store of 2 hours comes before one of 2.5, and that before one of 10."""
    return re.sub(r"[0-9]+(\.[0-9]+)?", lambda number: f"{float(number[0]):09.2f}", name.casefold())
