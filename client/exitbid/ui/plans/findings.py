"""What a simulation found: two spreads, and each CMU's shares."""

from collections.abc import Callable
from itertools import count

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from exitbid.common.report import Report, Value, money
from exitbid.market.simulation import Findings, Spread, percent_of
from exitbid.ui.kit import theme
from exitbid.ui.kit.charts import Canvas, Chart, pounds_tick
from exitbid.ui.kit.widgets import STRETCH, button, card, column, heading, label, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import Index, ReportTable, export
from exitbid_engine.amounts import pounds

_HEADER = ("CMU", "Wins, % of markets", "Bound below its limit, %", "Mean £ a year")
_BAR_COLOURS = {1: "accent", 2: "bad"}
_MOST_BINS = 45
_RANGE_HEIGHT = 20
_PENCE_IN_MILLION = 10**8


class FindingsView(QWidget):
    """Shows a simulation's spreads of price and revenue, and how each CMU fared."""

    def __init__(self, shell: Shell, *, is_short: bool) -> None:
        """`is_short` puts the charts side by side, for a tab with little height."""
        super().__init__()
        self.price = _SpreadCard("Clearing price, per kW per year", pounds, pounds_tick)
        self.revenue = _SpreadCard("Your revenue a year", _large_sum, _large_tick)
        self.table = ReportTable("Each CMU’s share of wins")
        self.table.setItemDelegate(_ShareBars(self.table))
        save = button("Export…", lambda: export(shell, self.table.source.report), "link")
        title = row(heading("Each CMU"), STRETCH, save)
        title.setContentsMargins(10, 8, 8, 0)
        charts = (row if is_short else column)(self.price, self.revenue)
        layout = row(charts, card(title, self.table, gap=0, margin=2))
        layout.setStretch(0, 6)
        layout.setStretch(1, 5)
        self.setLayout(layout)

    def show_findings(self, findings: Findings, without_capacity: Spread | None) -> None:
        self.price.show_spread(findings.price, without_capacity)
        self.revenue.show_spread(findings.revenue)
        rows: list[tuple[Value, ...]] = [
            (
                *(each.cmu_id, percent_of(each.win_share)),
                "no limit"
                if each.below_limit_share is None
                else percent_of(each.below_limit_share),
                money(each.mean_revenue_pence),
            )
            for each in findings.cmus
        ]
        self.table.show_report(Report("Simulated scenario", _HEADER, rows))


class _SpreadCard(QFrame):
    def __init__(
        self, title: str, text: Callable[[int], str], tick: Callable[[float], str]
    ) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._text, self._tick = text, tick
        self.summary, self.chart = label("", "muted", wrap=True), Chart(title)
        layout = column(heading(title), self.summary, self.chart, gap=2)
        layout.setContentsMargins(14, 10, 4, 6)
        layout.setStretchFactor(self.chart, 1)
        self.setLayout(layout)

    def show_spread(self, spread: Spread | None, other: Spread | None = None) -> None:
        """`other` is the spread without the capacity entered, whose range is drawn above."""
        if spread is None:
            self.summary.setText("There is no market to show.")
            self.chart.show_drawing(lambda canvas: canvas.axes((0, 1), (0, 1), _blank, _blank))
            return
        low, middle, high = (self._text(spread.percentile(percent)) for percent in (10, 50, 90))
        self.summary.setText(f"Middle {middle}. Eight in ten are from {low} to {high}.")
        self.chart.show_drawing(
            lambda canvas: self._draw(canvas, spread, other), self.summary.text()
        )

    def _draw(self, canvas: Canvas, spread: Spread, other: Spread | None) -> None:
        counts, edges = np.histogram(spread.values_pence / 100, _bin_edges(spread))
        shares, centres = 100 * counts / counts.sum(), (edges[1:] + edges[:-1]) / 2
        top, width = float(shares.max()) * 1.12, float(edges[1] - edges[0]) * 0.88
        ends = [other.percentile(percent) / 100 for percent in (10, 90)] if other else []
        left, right = min([edges[0], *ends]), max([edges[-1], *ends])
        height = canvas.size()[1] if other else 0
        ceiling = top * height / (height - _RANGE_HEIGHT) if height > 2 * _RANGE_HEIGHT else top
        canvas.axes(
            (left, right),
            (0, ceiling),
            self._tick,
            lambda share: f"{share:g}%" if share <= top else "",
        )
        if ceiling > top:
            canvas.line(ends, (top, top), "faint", 3)
            is_left = ends[0] - left < right - ends[1]
            at, anchor = (ends[0], (0, 1)) if is_left else (ends[1], (1, 1))
            canvas.text(at, top, "Range without the capacity", "muted", anchor)
        is_usual = (edges[1:] >= spread.percentile(10) / 100) & (
            edges[:-1] <= spread.percentile(90) / 100
        )
        for chosen, colour in ((is_usual, "accent"), (~is_usual, "edge")):
            if chosen.any():
                canvas.bars(centres[chosen].tolist(), shares[chosen].tolist(), width, colour)
        middle = spread.percentile(50) / 100
        canvas.line((middle, middle), (0, top), "plain", 1, dashed=True)


class _ShareBars(QStyledItemDelegate):
    """Draws a share as a bar beside its figure."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        text = str(index.data())
        if index.column() in _BAR_COLOURS and text[:1].isdigit():
            area = QRectF(option.rect)
            room = area.width() - option.fontMetrics.horizontalAdvance("100.0") - 30
            bar = QRectF(area.x() + 10, area.center().y() - 4, room, 7)
            painter.fillRect(bar, theme.colour("line"))
            bar.setWidth(room * float(text) / 100)
            painter.fillRect(bar, theme.colour(_BAR_COLOURS[index.column()]))


def _bin_edges(spread: Spread) -> list[float]:
    """In pounds. Many prices are whole pounds, which uneven bins would show as false peaks."""
    least, most = spread.percentile(0), spread.percentile(100)
    widths = (step * 10**power for power in count(2) for step in (1, 2, 5))
    width = next(each for each in widths if (most - least) // each < _MOST_BINS)
    return [number * width / 100 for number in range(least // width, most // width + 2)]


def _large_sum(pence: int) -> str:
    return f"£{pence / _PENCE_IN_MILLION:,.2f}m" if pence >= _PENCE_IN_MILLION else pounds(pence)


def _large_tick(value: float) -> str:
    return f"£{value / 1e6:,.6g}m" if value >= 1e6 else pounds_tick(value)


def _blank(_: float) -> str:
    return ""
