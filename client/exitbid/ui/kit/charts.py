"""A chart that loads pyqtgraph only after it is first painted, and follows the theme."""

from collections.abc import Callable, Sequence
from html import escape
from itertools import product
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFontMetricsF, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, column, frame, heading, label, row

_LEAST_LEGIBLE_HEIGHT = 70
_PADDING = 0.03
_TEXT_MARGIN = 4
"""Pixels that pyqtgraph leaves around a text."""
_BESIDE = ((0, 0.5), (1, 0.5), (0.5, 1), (0.5, 0), (0, 1), (0, 0), (1, 1), (1, 0))
"""The anchors that put a text beside its point, best first."""

Numbers = Sequence[float]
Labeller = Callable[[float], str]


def pounds_tick(value: float) -> str:
    return f"£{value:,.10g}"


def gigawatts_tick(value: float) -> str:
    return f"{value:,.6g} GW"


class Canvas:
    """What a chart is drawn on, in the theme's colours, by name.

    Floats are fine here: nothing is decided by them.
    """

    def __init__(self, graph: Any, plot: Any) -> None:
        self._graph, self._plot = graph, plot
        self.depends_on_size = False

    def size(self) -> tuple[float, float]:
        """Between the ends of the axes, in pixels. A drawing that asks is redrawn on a resize."""
        self.depends_on_size = True
        box, padded = self._plot.getViewBox(), 1 + 2 * _PADDING
        return max(box.width() / padded, 1), max(box.height() / padded, 1)

    def text_width(self, text: str) -> float:
        """In pixels, with its margins."""
        return QFontMetricsF(theme.font(theme.SMALL)).horizontalAdvance(text) + 2 * _TEXT_MARGIN

    def name_rows(self, names: Sequence[tuple[float, str]]) -> None:
        """Puts these heights and names on the left axis, in place of figures and their lines."""
        axis = self._plot.getAxis("left")
        axis.setTicks([list(names)])
        axis.setGrid(False)
        axis.setWidth(max(self.text_width(name) for _, name in names) + 2 * _TEXT_MARGIN)

    def axes(
        self,
        x_range: tuple[float, float],
        y_range: tuple[float, float],
        x_text: Labeller = gigawatts_tick,
        y_text: Labeller = pounds_tick,
    ) -> None:
        self._plot.setRange(xRange=x_range, yRange=y_range, padding=_PADDING)
        for side, text in (("bottom", x_text), ("left", y_text)):
            axis = self._plot.getAxis(side)
            axis.tickStrings = lambda values, *_, text=text: [text(value + 0.0) for value in values]
            axis.picture = None

    def line(
        self, xs: Numbers, ys: Numbers, colour: str, width: float = 2, *, dashed: bool = False
    ) -> None:
        # A pen's width is in the screen's own pixels, so at 200% it would be halved.
        ratio = self._plot.getViewWidget().devicePixelRatioF()
        pen = self._graph.mkPen(theme.colour(colour), width=width * ratio)
        pen.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        self._plot.addItem(self._graph.PlotCurveItem(list(xs), list(ys), pen=pen, antialias=True))

    def area(self, xs: Numbers, ys: Numbers, base: float, colour: str, opacity: float = 1) -> None:
        fill = QColor(theme.colour(colour))
        fill.setAlphaF(opacity)
        curve = self._graph.PlotCurveItem(list(xs), list(ys), pen=None, brush=fill, fillLevel=base)
        self._plot.addItem(curve)

    def bars(self, xs: Numbers, heights: Numbers, width: float, colour: str) -> None:
        brush = theme.colour(colour)
        self._plot.addItem(
            self._graph.BarGraphItem(
                x=list(xs),
                height=list(heights),
                width=width,
                brush=brush,
                pen=self._graph.mkPen(None),
            )
        )

    def block(
        self, xs: tuple[float, float], ys: tuple[float, float], colour: str, opacity: float = 1
    ) -> None:
        self.area(xs, (ys[1], ys[1]), ys[0], colour, opacity)

    def dots(
        self, xs: Numbers, ys: Numbers, colour: str, size: int = 9, *, square: bool = False
    ) -> None:
        brush, pen = theme.colour(colour), theme.colour("card")
        self._plot.addItem(
            self._graph.ScatterPlotItem(
                list(xs),
                list(ys),
                size=size,
                symbol="s" if square else "o",
                brush=brush,
                pen=pen,
                antialias=True,
            )
        )

    def text(
        self, x: float, y: float, text: str, colour: str, anchor: tuple[float, float] = (0, 0.5)
    ) -> None:
        """`anchor` is the point of the text, from its top left, that lies at (x, y)."""
        item = self._graph.TextItem(anchor=anchor)
        item.setFont(theme.font(theme.SMALL))
        item.setHtml(f'<span style="color: {theme.colour(colour).name()}">{escape(text)}</span>')
        item.setPos(x, y)
        self._plot.addItem(item)

    def name_points(
        self, points: Sequence[tuple[float, float, str, str]], clear_of_x: float | None = None
    ) -> None:
        """Each point is its x, y, text and colour. Its text goes on a side of it that is free.

        Earlier points choose first. A text crosses the line at `clear_of_x` only if it must, and
        is left out rather than cover another.
        """
        self.depends_on_size = True
        box, metrics = self._plot.getViewBox(), QFontMetricsF(theme.font(theme.SMALL))
        (left, right), (bottom, top) = box.viewRange()

        def at(x: float, y: float) -> QPointF:
            return QPointF(
                (x - left) / (right - left) * box.width(), (top - y) / (top - bottom) * box.height()
            )

        whole, radius = QRectF(0, 0, box.width(), box.height()), 4
        taken = [
            QRectF(-radius, -radius, 2 * radius, 2 * radius).translated(at(x, y))
            for x, y, *_ in points
        ]
        line = (
            QRectF()
            if clear_of_x is None
            else QRectF(at(clear_of_x, top), at(clear_of_x, bottom)).adjusted(-1, 0, 1, 0)
        )
        for x, y, text, colour in points:
            width, height = self.text_width(text) + radius, metrics.height() + 2 * _TEXT_MARGIN
            for avoided, (across, down) in product(([*taken, line], taken), _BESIDE):
                area = QRectF(-across * width, -down * height, width, height).translated(at(x, y))
                ink = area.adjusted(radius + 1, radius + 1, -radius - 1, -radius - 1)
                if whole.contains(ink) and not any(map(ink.intersects, avoided)):
                    taken.append(ink.adjusted(-3, -1, 3, 1))
                    shift = (0.5 - across) * radius / self.text_width(text)
                    self.text(x, y, text, colour, (across - shift, down))
                    break


class Chart(QWidget):
    """A widget that shows a drawing made on a `Canvas`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(200, 120)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._column = column()
        self.setLayout(self._column)
        self._draw: Callable[[Canvas], object] = lambda _: None
        self._view: Any = None
        self._depends_on_size = False

    @property
    def is_loading(self) -> bool:
        return self.isVisible() and self._view is None

    def give_way(self) -> None:
        """Lets warnings take its room, rather than push the window off a small screen."""
        self.setMinimumHeight(1)

    def resizeEvent(self, event: object) -> None:
        if self._view is not None:
            self._view.setVisible(self.height() >= _LEAST_LEGIBLE_HEIGHT)

    def show_drawing(self, draw: Callable[[Canvas], object], description: str = "") -> None:
        """`description` says the same to a screen reader."""
        self._draw = draw
        self.setAccessibleDescription(description)
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._view is None:
            QTimer.singleShot(0, self, self._load)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._redraw()

    def _load(self) -> None:
        if self._view is not None:
            return
        import pyqtgraph

        self._view = pyqtgraph.PlotWidget(enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.setMouseEnabled(False, False)
        self._view.hideButtons()
        self._view.showGrid(y=True, alpha=1)
        self._view.getPlotItem().setContentsMargins(0, 4, 14, 0)
        self._view.getViewBox().sigResized.connect(self._resized)
        self._column.addWidget(self._view)
        self.resizeEvent(None)
        self._redraw()

    def _resized(self) -> None:
        if self._depends_on_size:
            self._depends_on_size = False
            QTimer.singleShot(0, self, self._redraw)

    def _redraw(self) -> None:
        if self._view is None:
            return
        import pyqtgraph

        plot = self._view.getPlotItem()
        plot.clear()
        self._view.setBackground(theme.colour("card"))
        for side in ("bottom", "left"):
            axis = plot.getAxis(side)
            axis.setZValue(-1000)
            axis.setPen(theme.colour("card"))
            axis.setTickPen(theme.colour("line"))
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(tickFont=theme.font(theme.SMALL), maxTickLevel=0, tickLength=0)
            axis.setStyle(hideOverlappingLabels=False, tickTextOffset=6)
            axis.setTickDensity(1.3 if side == "left" else 1)
        self._draw(canvas := Canvas(pyqtgraph, plot))
        self._depends_on_size = canvas.depends_on_size


def picture(chart: Chart, keys: Sequence[tuple[str, str]] = ()) -> QFrame:
    """A card with the chart under its name. Each key is its text and its tone."""
    legend = (label(text, tone, theme.SMALL) for text, tone in keys)
    layout = column(row(heading(chart.accessibleName()), STRETCH, *legend), chart, gap=2, margin=14)
    layout.setStretchFactor(chart, 1)  # Or a chart that has given way would never get room again.
    return frame("card", layout)
