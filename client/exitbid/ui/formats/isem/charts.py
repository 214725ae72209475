"""Draws offers as staircases: one unit's against its caps, and a market's against demand."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from exitbid.ui.kit.charts import Canvas, Labeller
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import Currency, money
from exitbid_engine.isem.offers import IsemOffer, deemed_step
from exitbid_engine.isem.results import IsemAward
from exitbid_engine.isem.units import Capacity, Unit, cap_hundredths

_HEADROOM = 1.18


class _Tread(NamedTuple):
    size_kw: int
    hundredths: int
    colour: str
    opacity: float


def draw_offer(canvas: Canvas, auction: IsemAuction, unit: Unit, offer: IsemOffer | None) -> None:
    """An offer with an error, which is None, draws only the caps."""
    deemed = deemed_step(auction, unit, offer) if offer else None
    steps = offer.steps if offer else ()
    treads = [_Tread(s.size_kw, s.price_hundredths, "accent", 0.22) for s in steps]
    treads += [_Tread(deemed.size_kw, deemed.price_hundredths, "marker", 0.22)] if deemed else []
    caps = {c: cap_hundredths(auction, unit, c) / 100 for c in Capacity if unit.qualified_kw(c)}
    right = (unit.existing_kw + unit.new_kw) / 1000
    top = max(*caps.values(), 1) * _HEADROOM
    canvas.axes((0, right), (0, top), _megawatts_tick, _money_tick(unit.currency))
    for capacity, cap in caps.items():
        canvas.line((0, right), (cap, cap), "faint", 1, dashed=True)
        # In a low chart there is no room above the top line.
        anchor = (1, 0) if cap == max(caps.values()) else (0, 1)
        canvas.text(right * anchor[0], cap, f"Cap for {capacity} capacity", "muted", anchor)
    left = 0.0
    for tread in sorted(treads, key=lambda each: each.hundredths):
        left = _draw_tread(canvas, left, tread)


def draw_market(
    canvas: Canvas,
    auction: IsemAuction,
    price_cents: int,
    cleared_kw: int,
    awards: Sequence[IsemAward] = (),
    mine: Iterable[str] = (),
) -> None:
    """`awards` are everybody's, in merit order, where those may be shown."""
    own, curve = set(mine), auction.demand
    right = max(curve[-1].capacity_kw, sum(award.step.size_kw for award in awards)) / 1000
    top = max(auction.price_cap_cents, curve[0].price_cents) / 100 * _HEADROOM
    canvas.axes((0, right), (0, top), _megawatts_tick, _money_tick(Currency.EURO))
    treads = [tread for award in awards for tread in _treads(award, award.cmu_id in own)]
    _draw_runs(canvas, treads)
    xs = [0, *(point.capacity_kw / 1000 for point in curve)]
    canvas.line(xs, [point.price_cents / 100 for point in (curve[0], *curve)], "accent")
    canvas.text(0, curve[0].price_cents / 100, "Demand", "accent", (0, 1))
    _draw_price(canvas, right, price_cents)
    if not awards:
        canvas.dots([cleared_kw / 1000], [price_cents / 100], "good")
        canvas.text(cleared_kw / 1000, price_cents / 100, "Cleared", "good", (1, 0))


def draw_own(canvas: Canvas, price_cents: int, awards: Sequence[IsemAward]) -> None:
    """A participant's own steps, in euro, against the price."""
    right = max(1, sum(award.step.size_kw for award in awards)) / 1000
    top = max(price_cents, 100, *(award.offered_cents for award in awards)) / 100 * _HEADROOM
    canvas.axes((0, right), (0, top), _megawatts_tick, _money_tick(Currency.EURO))
    left = 0.0
    for award in sorted(awards, key=lambda each: each.offered_cents):
        for tread in _treads(award, is_mine=False):
            left = _draw_tread(canvas, left, tread)
    _draw_price(canvas, right, price_cents)


def _treads(award: IsemAward, is_mine: bool) -> list[_Tread]:
    parts = (
        _Tread(award.cleared_kw, award.offered_cents, "marker" if is_mine else "good", 0.3),
        _Tread(award.step.size_kw - award.cleared_kw, award.offered_cents, "faint", 0.25),
    )
    return [part._replace(opacity=0.8) if is_mine else part for part in parts if part.size_kw]


def _draw_tread(canvas: Canvas, left: float, tread: _Tread) -> float:
    xs, price = (left, left + tread.size_kw / 1000), tread.hundredths / 100
    canvas.area(xs, (price, price), 0, tread.colour, tread.opacity)
    canvas.line(xs, (price, price), tread.colour)
    return xs[1]


def _draw_runs(canvas: Canvas, treads: Sequence[_Tread]) -> None:
    """One shape for each look, however many hundred steps there are."""
    for look in dict.fromkeys((tread.colour, tread.opacity) for tread in treads):
        xs: list[float] = []
        ys: list[float] = []
        left = 0.0
        for tread in treads:
            height = tread.hundredths / 100 if (tread.colour, tread.opacity) == look else 0
            xs += left, left + tread.size_kw / 1000
            ys += height, height
            left = xs[-1]
        canvas.area(xs, ys, 0, *look)


def _draw_price(canvas: Canvas, right: float, price_cents: int) -> None:
    price = price_cents / 100
    canvas.line((0, right), (price, price), "plain", 1, dashed=True)
    canvas.text(0, price, f"Clearing price {money(price_cents)}", "plain", (0, 1))


def _megawatts_tick(value: float) -> str:
    return f"{value:,.6g} MW"


def _money_tick(currency: Currency) -> Labeller:
    return lambda value: f"{currency.symbol}{value:,.10g}"
