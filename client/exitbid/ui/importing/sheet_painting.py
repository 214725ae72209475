"""Paints the sheet of an import: its cells, the choice above each column, and each row's state."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QToolTip,
    QWidget,
)

from exitbid.files.errors import printable
from exitbid.ui.importing.sheet_model import SheetModel
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import LEFT, RIGHT, Index

PADDING = 8

_ARROW_ROOM, _TICK_SIZE = 12, 16
_LONGEST_STATE = "Left out: above the headings"
_LONGEST_HEADING, _WIDEST_WORD = 120, 130


def _write(
    painter: QPainter, area: QRect, text: str, tone: str, font: QFont, *, right: bool = False
) -> None:
    painter.setFont(font)
    painter.setPen(theme.colour(tone))
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
    painter.drawText(area, int(RIGHT if right else LEFT), shown)


def _underline(painter: QPainter, area: QRect) -> None:
    painter.fillRect(area.left(), area.bottom(), area.width(), 1, theme.colour("line"))


def _box(painter: QPainter, area: QRect, fill: str, edge: str, radius: int) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.colour(edge), 1))
    painter.setBrush(theme.colour(fill))
    painter.drawRoundedRect(QRectF(area).adjusted(0.5, 0.5, -0.5, -0.5), radius, radius)
    painter.restore()


def _stroke(painter: QPainter, colour: QColor, *points: tuple[float, float]) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(colour, 1.7, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline([QPointF(x, y) for x, y in points])
    painter.restore()


class CellDelegate(QStyledItemDelegate):
    """A cell that is read is bold. A struck-out cell is struck out, and a hidden one in italics."""

    def __init__(self, source: SheetModel, grid: QTableView) -> None:
        super().__init__(grid)
        self._source, self._grid = source, grid
        self._plain, self._bold = theme.figure_font(), theme.figure_font(bold=True)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        source, place, at = self._source, index.row(), index.column()
        reading, area, use = source.reading, option.rect, source.columns[at]
        assert reading
        number, mark = source.number(place), source.mark(place, at)
        is_read = bool(use.field) and source.state(place).is_used
        has_keys = bool(option.state & QStyle.StateFlag.State_HasFocus)
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        if mark:
            painter.fillRect(area, theme.colour(f"{mark}_fill"))
        elif is_selected and option.widget.hasFocus():
            painter.fillRect(area, theme.colour("selection"))
        _underline(painter, area)
        if has_keys:
            painter.setPen(theme.colour("accent"))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        font = QFont(self._bold if is_read else self._plain)
        lone = source.lone_cell(place)
        font.setStrikeOut(reading.is_struck(number, at if lone is None else lone))
        font.setItalic(use.hidden or reading.is_hidden(number))
        tone = mark or ("plain" if is_read or use.asked else "muted")
        inside = area.adjusted(PADDING, 0, -PADDING, 0)
        if lone is None:
            _write(painter, inside, source.text(place, at), tone, font, right=at in source.figures)
            return
        # As in a spreadsheet, it runs on over the empty cells, each of which paints its part.
        inside.setLeft(self._grid.columnViewportPosition(lone) + PADDING)
        inside.setRight(self._grid.horizontalHeader().length())
        painter.save()
        painter.setClipRect(area)
        _write(painter, inside, source.text(place, lone), "muted", font)
        painter.restore()


class ColumnChoices(QHeaderView):
    """Each column's own heading, under a button that says what it is taken for."""

    chosen = Signal(int)

    def __init__(self, source: SheetModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._source = source
        self._font, self._bold = theme.font(theme.SMALL), theme.font(theme.SMALL, bold=True)
        self._line_height = QFontMetrics(self._bold).height()
        self.setSectionsClickable(True)
        self.sectionClicked.connect(self.chosen)

    def button_bottom(self) -> int:
        return self._line_height + 17

    def sizeHint(self) -> QSize:
        return QSize(0, self.button_bottom() + 2 * self._line_height + 8)

    def widths_for(self, at: int) -> tuple[int, int]:
        """The least, and that which has the heading on one line."""
        metrics, heading = QFontMetrics(self._bold), self._heading(at)
        use = self._source.columns[at]
        is_read = bool(use.field or use.asked)
        words = QFontMetrics(self._bold if is_read else self._font)
        button = words.horizontalAdvance(self._source.use_of(at)) + _ARROW_ROOM + 2 * PADDING + 2
        whole = metrics.horizontalAdvance(heading) + 2 * PADDING + 2
        parts = heading.split()
        halves = ((" ".join(parts[:cut]), " ".join(parts[cut:])) for cut in range(len(parts)))
        folded = min((max(map(metrics.horizontalAdvance, each)) for each in halves), default=0)
        least = min(_WIDEST_WORD, folded + 2 * PADDING + 2) if is_read else 0
        return max(button, least), max(button, whole)

    def paintSection(self, painter: QPainter, area: QRect, at: int) -> None:
        source = self._source
        use = source.columns[at]
        painter.fillRect(area, theme.colour("card"))
        _underline(painter, area)
        if use.asked:
            fill, edge, tone = "draft_fill", "marker", "draft"
        elif use.field:
            fill, edge, tone = "selection", "accent", "accent"
        else:
            fill, edge, tone = "card", "edge", "muted"
        button = QRect(area.left() + 2, 5, area.width() - 4, self.button_bottom() - 5)
        _box(painter, button, fill, edge, radius=6)
        font = self._font if tone == "muted" else self._bold
        words = button.adjusted(PADDING - 2, 0, -_ARROW_ROOM - 4, 0)
        _write(painter, words, source.use_of(at), tone, font)
        x, y = button.right() - 9, button.center().y() + 1
        _stroke(painter, theme.colour(tone), (x - 3, y - 1.5), (x, y + 1.5), (x + 3, y - 1.5))
        self._paint_heading(painter, area.adjusted(PADDING, button.bottom() + 4, -PADDING, -4), at)

    def _paint_heading(self, painter: QPainter, area: QRect, at: int) -> None:
        use, metrics = self._source.columns[at], QFontMetrics(self._bold)
        words, first = self._heading(at).split(), 1
        while first < len(words) and (
            metrics.horizontalAdvance(" ".join(words[: first + 1])) <= area.width()
        ):
            first += 1
        lines = [" ".join(each) for each in (words[:first], words[first:]) if each]
        font = QFont(self._bold)
        font.setItalic(use.hidden)
        top = area.top() + (area.height() - len(lines) * self._line_height) // 2
        for below, text in enumerate(lines):
            line = QRect(
                area.left(), top + below * self._line_height, area.width(), self._line_height
            )
            tone = "plain" if use.heading else "muted"
            _write(painter, line, text, tone, font, right=at in self._source.figures)

    def _heading(self, at: int) -> str:
        use = self._source.columns[at]
        heading = printable(use.heading[:_LONGEST_HEADING]) or use.letters
        return f"{heading} (hidden)" if use.hidden else heading


class _Margin(QWidget):
    """A strip beside the grid, with a line for each row that is in sight."""

    def __init__(self, source: SheetModel, grid: QTableView) -> None:
        super().__init__()
        self._source, self._grid = source, grid
        grid.verticalScrollBar().valueChanged.connect(lambda: self.update())
        grid.horizontalScrollBar().rangeChanged.connect(lambda: self.update())

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._grid.verticalScrollBar(), event)

    def _header(self) -> QRect:
        return QRect(0, 0, self.width(), self._grid.viewport().y())

    def _heading_line(self) -> QRect:
        area = self._header().adjusted(PADDING, 0, -PADDING, -4)
        area.setTop(area.bottom() - 2 * QFontMetrics(theme.font(theme.SMALL, bold=True)).height())
        return area

    def _lines(self, painter: QPainter) -> Iterator[tuple[int, QRect]]:
        grid, top = self._grid, self._grid.viewport().y()
        height = grid.viewport().height()
        _underline(painter, self._header())
        painter.setClipRect(0, top, self.width(), height)
        for place in range(max(0, grid.rowAt(0)), self._source.rowCount()):
            if (y := grid.rowViewportPosition(place)) >= height:
                return
            area = QRect(0, top + y, self.width(), grid.rowHeight(place))
            _underline(painter, area)
            yield place, area.adjusted(PADDING, 0, -PADDING, 0)


class RowNumbers(_Margin):
    """The rows' numbers, as the spreadsheet has them."""

    def fit(self) -> None:
        last = str(self._source.number(self._source.rowCount()))
        digits = QFontMetrics(theme.figure_font()).horizontalAdvance(last.zfill(2))
        self.setFixedWidth(digits + 2 * PADDING + 4)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        font, reading = theme.figure_font(), self._source.reading
        with QPainter(self) as painter:
            if reading and reading.heading_row:
                _write(painter, self._heading_line(), str(reading.heading_row), "muted", font)
            for place, area in self._lines(painter):
                _write(painter, area, str(self._source.number(place)), "muted", font)


class RowStates(_Margin):
    """Whether each row is used, as a tick and in words. A click changes it."""

    clicked = Signal(int)

    def __init__(self, source: SheetModel, grid: QTableView) -> None:
        super().__init__(source, grid)
        words = self.fontMetrics().horizontalAdvance(_LONGEST_STATE)
        self.setMinimumWidth(words + _TICK_SIZE + 3 * PADDING)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            small = theme.font(theme.SMALL, bold=True)
            _write(painter, self._heading_line(), "This row", "muted", small)
            for place, area in self._lines(painter):
                if (state := self._source.state(place)).text:
                    self._paint_tick(painter, area, is_ticked=state.is_used)
                    words = area.adjusted(_TICK_SIZE + PADDING, 0, PADDING, 0)
                    _write(painter, words, state.text, state.tone, theme.font())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        place = self._place_at(event.position().y())
        is_near = event.position().x() < self.minimumWidth()
        if event.button() == Qt.MouseButton.LeftButton and place >= 0 and is_near:
            self.clicked.emit(place)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (place := self._place_at(event.y())) >= 0:
            state = self._source.state(place)
            QToolTip.showText(event.globalPos(), tip(state.detail or state.text), self)
            return True
        return super().event(event)

    def _place_at(self, y: float) -> int:
        viewport = self._grid.viewport()
        inside = int(y) - viewport.y()
        return self._grid.rowAt(inside) if 0 <= inside < viewport.height() else -1

    def _paint_tick(self, painter: QPainter, area: QRect, *, is_ticked: bool) -> None:
        x, y = area.left(), area.center().y() - _TICK_SIZE // 2 + 1
        fill, edge = ("button", "button") if is_ticked else ("card", "faint")
        _box(painter, QRect(x, y, _TICK_SIZE, _TICK_SIZE), fill, edge, radius=4)
        if is_ticked:
            _stroke(painter, QColor("white"), (x + 4, y + 8.5), (x + 7, y + 11), (x + 12, y + 5))
