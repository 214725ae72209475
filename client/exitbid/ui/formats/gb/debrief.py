"""The Debrief tab: what the rivals bid, and how the price came from it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from exitbid.common.report import Value
from exitbid.formats.gb.clearing_text import story
from exitbid.rehearsal.debrief import ranking_report
from exitbid.ui.formats.gb.demand_chart import KW_IN_GW, draw_demand
from exitbid.ui.kit.charts import Canvas, Chart, picture
from exitbid.ui.kit.widgets import GAP, STRETCH, card, column, heading, hint, label, scrolling
from exitbid.ui.tables import RIGHT, ReportTable
from exitbid_engine.amounts import pounds, round_half_up
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.clearing import supply_curve
from exitbid_engine.gb.demand import Point, corners, price_at
from exitbid_engine.gb.results import Explanation, Result
from exitbid_engine.gb.state import AuctionState

_RANK_COLUMN, _ADDED_BACK_COLUMN = 0, 5


class DebriefTab(QWidget):
    """The tab that reveals a finished GB rehearsal's bids, and how they set the price."""

    def __init__(self, state: AuctionState, result: Result, my_ids: frozenset[str]) -> None:
        super().__init__()
        auction, explanation = state.auction, result.explanation
        supply = supply_curve(state.cmus.values(), state.bids)
        mine = frozenset(
            bid.exit_pence for key, bid in state.bids.items() if key in my_ids and bid.exit_pence
        )
        clearing = result.clearing
        cleared = Point(clearing.price_pence, clearing.capacity_kw) if clearing else None
        market = Chart("The simulated market")
        market.show_drawing(lambda canvas: draw_market(canvas, auction, supply, mine, cleared))
        self.story = label("\n\n".join(story(result)), wrap=True)
        self.ranking = ReportTable("Ranking")
        self.ranking.setSortingEnabled(False)
        self.ranking.source.tone_of = partial(_tone, explanation.added_back if explanation else 0)
        self.ranking.show_report(ranking_report(state, result, my_ids))
        self.ranking.squeeze_last_column()
        self.notes = column(heading("How the price was set"), self.story)
        """Other parts of a rehearsal add what they have to say here."""

        if explanation and explanation.benefit_pence is not None:
            benefit_pence = round_half_up(explanation.benefit_pence)
            self.notes.addLayout(_scales(benefit_pence, explanation.cost_pence or 0))

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(GAP)
        keys = [("━ demand", "waiting"), ("━ supply", "plain")]
        if mine:
            keys.append(("● your exits", "marker"))
        grid.addWidget(picture(market, keys), 0, 0, 1, 1 if explanation else 2)
        grid.addWidget(card(scrolling(column(self.notes, STRETCH))), 0, 2)
        if explanation:
            close = Chart("The clearing point, up close")
            close.show_drawing(lambda canvas: draw_welfare(canvas, auction, supply, explanation))
            tested = explanation.benefit_pence is not None
            keys_close = (("■ benefit", "good"), ("▢ extra cost", "bad")) if tested else ()
            grid.addWidget(picture(close, keys_close), 0, 1)
        has_steps = bool(explanation and explanation.ranking)
        nothing = hint("There was no exit or switch to rank.")
        ranking = self.ranking if has_steps else column(nothing, STRETCH)
        grid.addWidget(card(heading("The Clearing Round’s ranking"), ranking, gap=2), 1, 0, 1, 3)
        for place, share in enumerate((6, 5)):
            grid.setRowStretch(place, share)
        for place in range(3):
            grid.setColumnStretch(place, 1)
        if explanation:
            marginal = self.ranking.index_of_row(max(0, explanation.added_back - 1))
            self.ranking.setCurrentIndex(marginal)
        self.setFocusProxy(self.ranking)

    def showEvent(self, event: object) -> None:
        self.ranking.scrollTo(self.ranking.currentIndex(), ReportTable.ScrollHint.PositionAtCenter)


def debrief(state: AuctionState, my_ids: frozenset[str]) -> DebriefTab:
    assert state.result is not None
    return DebriefTab(state, state.result, my_ids)


def _scales(benefit_pence: int, cost_pence: int) -> QGridLayout:
    """The two sides of the net welfare test, as bars to one scale."""
    grid = QGridLayout()
    most_pence = max(benefit_pence, cost_pence, 1)
    sides = (("Benefit", benefit_pence, "good"), ("Extra cost", cost_pence, "bad"))
    for place, (name, pence, tone) in enumerate(sides):
        bar = QProgressBar(
            maximum=1000, value=max(0, pence) * 1000 // most_pence, textVisible=False
        )
        bar.setProperty("tone", tone)
        bar.setAccessibleName(name)
        grid.addWidget(label(name), place, 0)
        grid.addWidget(bar, place, 1)
        grid.addWidget(label(f"{pounds(pence)} a year", bold=True), place, 2, RIGHT)
    return grid


def _tone(added_back: int, values: tuple[Value, ...], column: int) -> str | None:
    if column != _ADDED_BACK_COLUMN:
        return None
    return "good" if values[_RANK_COLUMN] in range(added_back + 1) else "muted"


def draw_market(
    canvas: Canvas,
    auction: Auction,
    supply: Sequence[Point],
    my_prices_pence: frozenset[int],
    cleared: Point | None,
) -> None:
    volumes_kw = [point.capacity_kw for point in (*supply, *corners(auction))]
    margin_kw = max(1_000, (max(volumes_kw) - min(volumes_kw)) // 20)
    left, right = (min(volumes_kw) - margin_kw) / KW_IN_GW, (max(volumes_kw) + margin_kw) / KW_IN_GW
    cap = auction.price_cap_pence / 100
    canvas.axes((left, right), (0, cap))
    draw_demand(canvas, auction, left, right)
    _draw_supply(canvas, auction, supply)
    mine = [point for point in supply if point.price_pence in my_prices_pence]
    canvas.dots(*_coordinates(mine), "marker")
    if cleared:
        _mark(canvas, cleared, f"Clears at {pounds(cleared.price_pence)}", "good", (1.06, 0.9))


def draw_welfare(
    canvas: Canvas, auction: Auction, supply: Sequence[Point], explanation: Explanation
) -> None:
    low, high = explanation.low or explanation.cleared, explanation.high or explanation.cleared
    (low_gw, high_gw), (low_price, high_price) = _coordinates((low, high))
    worth = [float(price_at(auction, point.capacity_kw)) / 100 for point in (low, high)]
    width = max(abs(high_gw - low_gw), 0.006)  # Any closer, and the axis's labels run together.
    left, right = min(low_gw, high_gw) - 1.2 * width, max(low_gw, high_gw) + 1.2 * width
    prices = (low_price, high_price, *worth)
    height = max(max(prices) - min(prices), 0.05)
    bottom = max(0, min(prices) - 0.9 * height)
    canvas.axes((left, right), (bottom, max(prices) + 0.6 * height), y_text=lambda p: f"£{p:.2f}")
    if explanation.benefit_pence is not None:
        canvas.area((0, low_gw), (high_price, high_price), low_price, "bad", 0.22)
        outline = (0, high_price, high_price, 0)
        canvas.line((low_gw, low_gw, high_gw, high_gw), outline, "bad", 1.5, dashed=True)
        inner = [p for p in corners(auction) if low.capacity_kw < p.capacity_kw < high.capacity_kw]
        inner_gw, inner_prices = _coordinates(inner)
        canvas.area(
            (low_gw, *inner_gw, high_gw), (worth[0], *inner_prices, worth[1]), 0, "good", 0.3
        )
    draw_demand(canvas, auction, left, right)
    _draw_supply(canvas, auction, supply)
    if low == high:
        _mark(canvas, low, "Clears here", "good", (1.1, 1))
        return
    for name, point, anchor in (("Low", low, (1.0, 1.1)), ("High", high, (-0.05, 0))):
        clears = point == explanation.cleared
        text = f"{name} point" + (": clears" if clears else "")
        _mark(canvas, point, text, "good" if clears else "muted", anchor)


def _draw_supply(canvas: Canvas, auction: Auction, supply: Sequence[Point]) -> None:
    tops = [*(point.price_pence for point in supply[1:]), auction.price_cap_pence]
    stairs = [
        corner
        for point, top_pence in zip(supply, tops, strict=True)
        for corner in (point, Point(top_pence, point.capacity_kw))
    ]
    canvas.line(*_coordinates(stairs), "plain", 1.5)


def _mark(
    canvas: Canvas, point: Point, text: str, colour: str, anchor: tuple[float, float]
) -> None:
    xs, ys = _coordinates([point])
    canvas.dots(xs, ys, colour, 11)
    canvas.text(xs[0], ys[0], text, colour, anchor)


def _coordinates(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return (
        [point.capacity_kw / KW_IN_GW for point in points],
        [point.price_pence / 100 for point in points],
    )
