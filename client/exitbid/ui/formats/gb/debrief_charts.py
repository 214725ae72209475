"""The debrief's two charts: the whole market, and the net welfare test up close."""

from collections.abc import Sequence

from exitbid.ui.formats.gb.demand_chart import KW_IN_GW, draw_demand
from exitbid.ui.kit.charts import Canvas
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.demand import Point, corners, price_at
from exitbid_engine.gb.results import Explanation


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
    canvas.axes((left, right), (0, cap * 1.06))
    draw_demand(canvas, auction, left, right)
    canvas.text(left, cap, "Demand", "accent", (0, 1))
    _draw_supply(canvas, auction, supply)
    canvas.text(supply[-1].capacity_kw / KW_IN_GW, cap, "Supply", "plain", (0.8, 1))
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
