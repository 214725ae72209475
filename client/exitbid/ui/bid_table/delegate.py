"""Paints a cell's one or two lines, and edits a price as plain text."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QEvent, QModelIndex, QObject, QRect, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QFont, QFontMetrics, QKeyEvent, QPainter, QStaticText
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from exitbid.bidding.bid_table import Cell, Edit, StyledText, Tone
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.bid_table.model import BidTableModel
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import set_tone
from exitbid.ui.tables import LEFT, RIGHT, Index

PADDING = 9
ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)

_MARKS = {Tone.GOOD: "✓ ", Tone.DRAFT: "✎ ", Tone.WAITING: "◌ ", Tone.BAD: "✕ "}
_BOXES = {
    Tone.DRAFT: ("marker", "draft_fill"),
    Tone.BAD: ("bad", "bad_fill"),
    Tone.WAITING: ("waiting", "waiting_fill"),
    Tone.PLAIN: ("line", "card"),
}
_COLOUR_NAMES = {tone: tone.name.lower() for tone in Tone}
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected.value, QStyle.StateFlag.State_HasFocus.value
_ANTIALIASING = QPainter.RenderHint.Antialiasing
_OTHER_WINDOW = Qt.FocusReason.ActiveWindowFocusReason
_ELIDE = Qt.TextElideMode.ElideRight
_OPAQUE = Qt.WidgetAttribute.WA_OpaquePaintEvent
_TEXTS_KEPT = 1_000
NARROWEST = 0.72
"""A state or a second line is condensed to this share of its width before any of it is cut."""


class Fitted(NamedTuple):
    """A line of text, laid out and scaled to fit its cell."""

    text: QStaticText
    width: int
    scale: float


class CachedFont:
    """A font that keeps the lines it has laid out, which is most of the cost of painting them."""

    def __init__(self, font: QFont) -> None:
        self.font, self.metrics = font, QFontMetrics(font)
        self.height = self.metrics.height()
        self.lay_out = lru_cache(_TEXTS_KEPT)(self._lay_out)

    def _lay_out(self, text: str, room: int, may_condense: bool) -> Fitted:
        shown = " ".join(text.splitlines())
        if self.metrics.horizontalAdvance(shown) > (room / NARROWEST if may_condense else room):
            shown = self.metrics.elidedText(shown, _ELIDE, room)
        laid_out = QStaticText(shown)
        laid_out.setTextFormat(Qt.TextFormat.PlainText)
        width = self.metrics.horizontalAdvance(shown)
        return Fitted(laid_out, min(width, room), room / width if width > room > 0 else 1)


class _PriceEditor(QLineEdit):
    """The line in which a price is typed. It shows the verdict on each key."""

    def __init__(self, model: BidTableModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model, self._edit, self._place = model, Edit("", "", ""), QModelIndex()
        self.setProperty("tone", "plain")
        self.setFont(theme.figure_font())
        self.setObjectName("cell")
        self.textEdited.connect(self._typed)

    def start(self, index: Index) -> None:
        """Nothing of an earlier cell stays: setting the text also empties its undo."""
        column = self._model.columns[index.column()]
        self._edit = self._model.edit_at(index, "")
        self._place = self._model.index(index.row(), index.column())
        self.setText(index.data())
        self.setAccessibleName(f"{column.heading} for {self._edit.cmu_id}")
        self.setAlignment(RIGHT if column.is_figure else LEFT)
        set_tone(self, "plain")

    def _typed(self, text: str) -> None:
        self._model.show_typing(self._edit._replace(text=text))
        cell = self._model.cell(self._place)
        set_tone(self, "bad" if cell and cell.tone is Tone.BAD else "plain")
        # Each polish by the style sheet clears this.
        self.setAttribute(_OPAQUE)


class BidTableDelegate(QStyledItemDelegate):
    """Paints the bid table's cells, and edits a price as plain text."""

    def __init__(self, model: BidTableModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        self._spare: _PriceEditor | None = None
        """The last editor, hidden. To make and style another costs more than a key does."""
        fonts = (theme.font(), theme.font(bold=True), theme.figure_font(), theme.font(theme.SMALL))
        self._regular, self._bold, self._figure, self._small = map(CachedFont, fonts)
        self.row_height = self._regular.height + self._small.height + 10

    def width_for(self, column: Column) -> int:
        return self._width(column, 1)

    def least_width_for(self, column: Column) -> int:
        """Notes and states can be condensed, with some to spare for longer ones."""
        return self._width(column, (1 + NARROWEST) / 2 if column.field or column.states else 1)

    def fit(
        self, column: Column, lines: Sequence[StyledText], width: int
    ) -> list[tuple[Fitted, QFont]]:
        """Each line as a cell of that width shows it."""
        face = self._figure if column.is_figure else self._bold if column.is_bold else self._regular
        room, is_state = width - 2 * PADDING, bool(column.states)
        first = _MARKS.get(lines[0].tone, "") + lines[0].text
        fitted = [(face.lay_out(first, room, is_state), face.font)]
        for line in lines[1:]:
            fitted.append((self._small.lay_out(line.text, room, True), self._small.font))
        return fitted

    def _width(self, column: Column, share: float) -> int:
        face = self._small if column.field or column.is_bold else self._regular
        marked = (mark + state for state in column.states for mark in _MARKS.values())
        needs = [face.metrics.horizontalAdvance(column.sample)]
        needs += map(self._bold.metrics.horizontalAdvance, marked)
        heading = QFontMetrics(theme.font(theme.SMALL, bold=True)).horizontalAdvance(column.heading)
        return max(round(max(needs) * share), heading + 4 * bool(column.field)) + 2 * PADDING + 2

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        place, column = index.row(), self._model.columns[index.column()]
        row, area, state = self._model.row(place), option.rect, option.state.value
        x, y, width, height = area.x(), area.y(), area.width(), area.height()
        if state & _SELECTED:
            painter.fillRect(area, theme.colour("selection"))
        painter.fillRect(x, y + height - 1, width, 1, theme.colour("line"))
        typing = self._model.typing
        if typing and (typing.field, typing.cmu_id) == (column.field, row.cmu.cmu_id):
            return

        lines = column.lines(row)
        cell = row.cells[column.field] if column.field else None
        if cell and (cell.tone is not Tone.PLAIN or not cell.locked):
            draw_box(painter, area, *_BOXES[cell.tone])
        if state & _FOCUSED:
            draw_box(painter, area, "accent", None)

        first, second = lines[0], lines[1] if len(lines) > 1 and lines[1].text else None
        if cell and not (first.text or cell.locked):
            first = _no_price(cell)
        top = y + (height - self._regular.height - (self._small.height if second else 0)) // 2
        shown = (first, second) if second else (first,)
        for line, (fitted, font) in zip(shown, self.fit(column, shown, width), strict=True):
            if fitted.width:
                faded = row.is_out and line.tone is Tone.PLAIN
                painter.setFont(font)
                painter.setPen(theme.pen("muted" if faded else _COLOUR_NAMES[line.tone]))
                left = x + width - PADDING - fitted.width if column.is_figure else x + PADDING
                _draw(painter, left, top, fitted)
            top += self._regular.height

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, self._spare = self._spare or _PriceEditor(self._model, parent), None
        editor.start(index)
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in ENTER:
            # Qt would commit on a later turn, and a fast next key would join this price.
            # The editor passes Enter on to the table, which commits at once.
            return False
        if isinstance(event, QFocusEvent) and event.reason() == _OTHER_WINDOW:
            # Closed by a glance at another window, the editor would take 41.5 as 4 and then 1.5.
            return False
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this whenever the row changes, which must not overwrite what is being typed."""

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self._model.setData(index, editor.text())

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        self._model.show_typing(None)
        if self._spare is None and isinstance(editor, _PriceEditor):
            self._spare = editor
        else:
            super().destroyEditor(editor, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect.adjusted(2, 2, -2, -3))


def _draw(painter: QPainter, left: int, top: int, fitted: Fitted) -> None:
    if fitted.scale == 1:
        painter.drawStaticText(left, top, fitted.text)
        return
    painter.save()
    painter.translate(left, top)
    painter.scale(fitted.scale, 1)
    painter.drawStaticText(0, 0, fitted.text)
    painter.restore()


def _no_price(cell: Cell) -> StyledText:
    return StyledText("—") if cell.tone is Tone.PLAIN else StyledText("no bid", Tone.PLAIN)


def draw_box(painter: QPainter, area: QRect, edge: str, fill: str | None) -> None:
    painter.setRenderHint(_ANTIALIASING, True)
    painter.setPen(theme.pen(edge, 1 if fill else 2))
    painter.setBrush(theme.colour(fill) if fill else Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(area).adjusted(3.5, 2.5, -3.5, -3.5), 5, 5)
    painter.setRenderHint(_ANTIALIASING, False)
