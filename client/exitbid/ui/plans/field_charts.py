"""The two charts of a field: its parts against demand, and its surplus among past auctions'."""

from collections.abc import Sequence

from exitbid.market.field_summary import FieldPart
from exitbid.market.past_auctions import PastAuction
from exitbid.ui.formats.gb.demand_chart import KW_IN_GW
from exitbid.ui.kit.charts import Canvas, pounds_tick
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.demand import corners

_CURVE_SHARE = 0.26
"""Of the height. The rest is the bars'."""
_THICKEST_BAR = 26
_THINNEST_MARK = 1.5


def whole_mw(capacity_kw: int) -> str:
    """`46,051 MW`. A small figure keeps a decimal, so that it never reads as nothing."""
    return f"{capacity_kw / 1000:,.{1 if 0 < abs(capacity_kw) < 10_000 else 0}f} MW"


def draw_parts(canvas: Canvas, auction: Auction, parts: Sequence[FieldPart]) -> None:
    """Each bar starts where the one above ends, so the last ends at the whole field."""
    width, height = canvas.size()
    total_gw = sum(part.capacity_kw for part in parts) / KW_IN_GW
    volumes = [point.capacity_kw / KW_IN_GW for point in corners(auction)]
    most_gw = max(total_gw, volumes[-1])
    figures_width = canvas.text_width(whole_mw(99_999_000)) + 10
    right = most_gw * width / max(width - figures_width, 1)
    least_gw = _THINNEST_MARK * right / width

    foot, step = 1 - _CURVE_SHARE, (0.95 - _CURVE_SHARE) / len(parts)
    rows = [(len(parts) - place - 0.5) * step for place in range(len(parts))]
    cap = auction.price_cap_pence
    levels = [foot + 0.88 * _CURVE_SHARE * point.price_pence / cap for point in corners(auction)]
    canvas.axes((0, right), (0, 1), lambda gw: f"{gw:g} GW" if gw <= most_gw else "")
    prices = [(levels[0], pounds_tick(cap / 100)), (foot, pounds_tick(0))]
    canvas.name_rows([*prices, *((y, part.name) for y, part in zip(rows, parts, strict=True))])
    canvas.block(
        (volumes[0], max(volumes[-1], volumes[0] + least_gw)), (0, levels[0]), "good", 0.16
    )
    canvas.line((0, most_gw), (foot, foot), "line", 1)
    canvas.line([0, *volumes], [levels[0], *levels], "good")
    demand = f"Demand: {volumes[0]:,.4g} GW at the cap, {volumes[-1]:,.4g} GW at £0"
    canvas.text(0, levels[0], demand, "good", (0, 0.9))

    start_gw, half = 0.0, min(0.36 * step, _THICKEST_BAR / 2 / height)
    for y, part in zip(rows, parts, strict=True):
        end_gw, ys = start_gw + part.capacity_kw / KW_IN_GW, (y - half, y + half)
        canvas.line((0, start_gw), (y, y), "line", 1)
        canvas.block((start_gw, max(end_gw, start_gw + least_gw)), ys, "edge")
        if part.conditional_kw:
            conditional_gw = max(part.conditional_kw / KW_IN_GW, least_gw)
            canvas.block((end_gw - conditional_gw, end_gw), ys, "marker")
        if part.my_kw:
            my_gw = max(min(part.my_kw, part.capacity_kw) / KW_IN_GW, least_gw)
            canvas.block((start_gw, start_gw + my_gw), ys, "accent")
        canvas.text(right * 1.03, y, whole_mw(part.capacity_kw), "plain", (1, 0.5))
        start_gw = end_gw
    canvas.line((total_gw, total_gw), (0, levels[0]), "plain", 1, dashed=True)
    is_clear = total_gw / right * width > canvas.text_width(f"{demand} The field")
    canvas.text(total_gw, levels[0], "The field", "plain", (0.5, 0.9) if is_clear else (0, 0))


def draw_surpluses(canvas: Canvas, past: Sequence[PastAuction], surplus_kw: int | None) -> None:
    """A line and no price marks this auction: where it would clear is not known."""
    points = [(each, each.surplus_kw / KW_IN_GW) for each in past if each.surplus_kw is not None]
    this_gw = None if surplus_kw is None else surplus_kw / KW_IN_GW
    spread = [0, this_gw or 0, *(gw for _, gw in points)]
    margin = (max(spread) - min(spread)) * 0.06
    left, right = min(spread) - margin, max(spread) + margin
    top = max(each.price_pence for each, _ in points) / 100 * 1.12
    canvas.axes((left, right), (0, top))
    if this_gw is not None:
        canvas.line((this_gw, this_gw), (0, top), "plain", 1.5, dashed=True)
        anchor = (0 if 2 * this_gw < left + right else 1, 0.3)
        canvas.text(this_gw, top, f"This auction: {this_gw:,.1f} GW", "plain", anchor)
    names = []
    for each, gw in reversed(points):
        is_t1, price = each.kind == "T-1", each.price_pence / 100
        canvas.dots(
            [gw], [price], "marker" if is_t1 else "accent", 8 if is_t1 else 10, square=is_t1
        )
        names.append((gw, price, each.delivery_year[2:], "muted"))
    canvas.name_points(names, this_gw)
