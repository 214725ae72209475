"""A chart that loads pyqtgraph only after it is first painted, and follows the theme."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QColor, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, column, frame, heading, label, row

_LEAST_LEGIBLE_HEIGHT = 70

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

    def axes(
        self,
        x_range: tuple[float, float],
        y_range: tuple[float, float],
        x_text: Labeller = gigawatts_tick,
        y_text: Labeller = pounds_tick,
    ) -> None:
        self._plot.setRange(xRange=x_range, yRange=y_range, padding=0.03)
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

    def dots(self, xs: Numbers, ys: Numbers, colour: str, size: int = 9) -> None:
        brush, pen = theme.colour(colour), theme.colour("card")
        self._plot.addItem(
            self._graph.ScatterPlotItem(
                list(xs), list(ys), size=size, brush=brush, pen=pen, antialias=True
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
        self._column.addWidget(self._view)
        self.resizeEvent(None)
        self._redraw()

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
        self._draw(Canvas(pyqtgraph, plot))


def picture(chart: Chart, keys: Sequence[tuple[str, str]] = ()) -> QFrame:
    """A card with the chart under its name. Each key is its text and its tone."""
    legend = (label(text, tone, theme.SMALL) for text, tone in keys)
    layout = column(row(heading(chart.accessibleName()), STRETCH, *legend), chart, gap=2, margin=14)
    layout.setStretchFactor(chart, 1)  # Or a chart that has given way would never get room again.
    return frame("card", layout)
