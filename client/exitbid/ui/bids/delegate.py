"""Paints a cell's one or two lines, and edits a price as plain text."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QRect, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QFontMetrics, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from exitbid.bidding.sheet import Cell, Line, Tone
from exitbid.ui import theme
from exitbid.ui.bids.columns import Column
from exitbid.ui.bids.model import SheetModel
from exitbid.ui.tables import LEFT, RIGHT, Index
from exitbid.ui.widgets import set_tone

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
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus
_ANTIALIASING = QPainter.RenderHint.Antialiasing
_OTHER_WINDOW = Qt.FocusReason.ActiveWindowFocusReason
_ELIDE = Qt.TextElideMode.ElideRight
_ALIGNED = {False: int(LEFT), True: int(RIGHT)}


class SheetDelegate(QStyledItemDelegate):
    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        fonts = (theme.font(), theme.font(bold=True), theme.figure_font(), theme.font(theme.SMALL))
        self._regular, self._bold, self._figure, self._small = ((f, QFontMetrics(f)) for f in fonts)
        self._upper, self._lower = self._regular[1].height(), self._small[1].height()
        self.row_height = self._upper + self._lower + 10

    def width_for(self, column: Column) -> int:
        metrics = self._small[1] if column.field else self._regular[1]
        sample = metrics.horizontalAdvance(column.sample)
        heading = QFontMetrics(theme.font(theme.SMALL, bold=True)).horizontalAdvance(column.heading)
        return max(sample, heading) + 2 * PADDING + (6 if column.field else 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, column = self._model.row(index.row()), self._model.columns[index.column()]
        area, state = option.rect, option.state
        x, y, width, height = area.x(), area.y(), area.width(), area.height()
        if state & _SELECTED:
            painter.fillRect(area, theme.colour("selection"))
        painter.fillRect(x, y + height - 1, width, 1, theme.colour("line"))

        lines = column.lines(row)
        cell = row.cells[column.field] if column.field else None
        if cell and (cell.tone is not Tone.PLAIN or not cell.locked):
            _box(painter, area, *_BOXES[cell.tone])
        if state & _FOCUSED:
            _box(painter, area, "accent", None)

        first, second = lines[0], lines[1] if len(lines) > 1 and lines[1].text else None
        if cell and not (first.text or cell.locked):
            first = _no_price(cell)
        font = self._figure if column.is_figure else self._bold if column.is_bold else self._regular
        top = y + (height - self._upper - (self._lower if second else 0)) // 2
        shown = [(first._replace(text=_MARKS.get(first.tone, "") + first.text), font, self._upper)]
        if second:
            shown.append((second, self._small, self._lower))
        for line, (line_font, metrics), line_height in shown:
            faded = row.is_out and line.tone is Tone.PLAIN
            painter.setFont(line_font)
            painter.setPen(theme.colour("muted" if faded else _COLOUR_NAMES[line.tone]))
            room = width - 2 * PADDING
            text = metrics.elidedText(line.text, _ELIDE, room)
            painter.drawText(x + PADDING, top, room, line_height, _ALIGNED[column.is_figure], text)
            top += line_height

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column, edit = self._model.columns[index.column()], self._model.edit_at(index, "")
        editor = QLineEdit(index.data(), parent)
        editor.setAccessibleName(f"{column.heading} for {edit.cmu_id}")
        editor.setAlignment(RIGHT if column.is_figure else LEFT)
        editor.setFont(self._figure[0])
        place = QModelIndex(self._model.index(index.row(), index.column()))

        def typed(text: str) -> None:
            self._model.show_typing(edit._replace(text=text))
            cell = self._model.cell(place)
            set_tone(editor, "bad" if cell and cell.tone is Tone.BAD else "plain")

        editor.textEdited.connect(typed)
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
        super().destroyEditor(editor, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect.adjusted(2, 2, -2, -3))


def _no_price(cell: Cell) -> Line:
    return Line("—") if cell.tone is Tone.PLAIN else Line("no bid", Tone.PLAIN)


def _box(painter: QPainter, area: QRect, edge: str, fill: str | None) -> None:
    painter.setRenderHint(_ANTIALIASING, True)
    painter.setPen(QPen(theme.colour(edge), 1 if fill else 2))
    painter.setBrush(theme.colour(fill) if fill else Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(area).adjusted(3.5, 2.5, -3.5, -3.5), 5, 5)
    painter.setRenderHint(_ANTIALIASING, False)
