"""The prices, targets and volumes of real auctions, as charts and a table."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHeaderView, QWidget

from exitbid.common.report import Report, Value, money, mw
from exitbid.market.past_auctions import CREDIT, PastAuction, past_auctions
from exitbid.ui.formats.gb.demand_chart import KW_IN_GW
from exitbid.ui.kit.charts import Canvas, Chart, gigawatts_tick, pounds_tick
from exitbid.ui.kit.widgets import STRETCH, button, card, column, frame, heading, label, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export

_SERIES = (("T-4", "accent"), ("T-1", "marker"))
_HEADER = ("Auction", "Delivery Year", "Price £/kW", "Target MW", "Awarded MW")


class PastAuctionsView(QWidget):
    """Shows real auctions' published results, as charts and a table."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        rows: list[tuple[Value, ...]] = [
            (
                each.kind,
                each.delivery_year,
                money(each.price_pence),
                mw(each.target_kw),
                mw(each.awarded_kw),
            )
            for each in reversed(past_auctions())
        ]
        report = Report("Past auctions", _HEADER, rows)
        self.table = ReportTable("Past auctions")
        self.table.show_report(report)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        charts = column(
            _chart_card("Clearing price, per kW per year", _draw_prices),
            _chart_card("Capacity awarded, with the target dashed", _draw_volumes),
        )
        body = row(charts, card(self.table, margin=2))
        body.setStretch(0, 4)
        body.setStretch(1, 3)
        credit = label(
            f"{CREDIT} The charts leave out the T-3 and the transitional (TR) auctions.", "muted"
        )
        save = button("Export the table…", lambda: export(shell, report), "link")
        layout = column(body, row(credit, STRETCH, save), gap=6)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)


def _chart_card(title: str, draw: Callable[[Canvas], None]) -> QFrame:
    chart = Chart(title)
    chart.show_drawing(draw, "The table has the same figures.")
    layout = column(heading(title), chart, gap=2)
    layout.setContentsMargins(14, 10, 4, 6)
    layout.setStretchFactor(chart, 1)
    return frame("card", layout)


def _draw_prices(canvas: Canvas) -> None:
    highest = max(each.price_pence for each in past_auctions()) / 100
    canvas.axes(_years(), (0, highest * 1.05), _delivery_year, pounds_tick)
    _draw_series(canvas, lambda each: each.price_pence / 100)


def _draw_volumes(canvas: Canvas) -> None:
    largest = max(each.awarded_kw for each in past_auctions()) / KW_IN_GW
    canvas.axes(_years(), (0, largest * 1.1), _delivery_year, gigawatts_tick)
    for kind, _ in _SERIES:
        targets = [(each.first_year, each.target_kw / KW_IN_GW) for each in _of_kind(kind)]
        canvas.line([x for x, _ in targets], [y for _, y in targets], "faint", 1, dashed=True)
    _draw_series(canvas, lambda each: each.awarded_kw / KW_IN_GW)


def _draw_series(canvas: Canvas, height: Callable[[PastAuction], float]) -> None:
    for kind, colour in _SERIES:
        auctions = _of_kind(kind)
        years, heights = [each.first_year for each in auctions], list(map(height, auctions))
        canvas.line(years, heights, colour)
        canvas.dots(years, heights, colour)
        canvas.text(years[-1], heights[-1], kind, colour, (-0.2, 0.5))


def _of_kind(kind: str) -> list[PastAuction]:
    return [each for each in past_auctions() if each.kind == kind]


def _years() -> tuple[float, float]:
    years = [each.first_year for kind, _ in _SERIES for each in _of_kind(kind)]
    return min(years) - 0.3, max(years) + 0.8


def _delivery_year(year: float) -> str:
    return f"{year:.0f}/{(year + 1) % 100:02.0f}" if year.is_integer() else ""
