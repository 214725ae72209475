"""The demand curve: how much it buys at a price, and the benefit under it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from exitbid_engine.amounts import round_half_up
from exitbid_engine.isem.auction import IsemPoint

Curve = tuple[IsemPoint, ...]


def demand_kw(curve: Curve, price_cents: int) -> int:
    """How many kW on the curve are each worth that price or more."""
    for left, right in _segments(curve):
        if right.price_cents < price_cents:
            return round_half_up(_crossing_kw(left, right, price_cents))
    return curve[-1].capacity_kw


def gainful_kw(curve: Curve, price_cents: int) -> int:
    """How many kW on the curve are each worth more than that price."""
    for left, right in _segments(curve):
        if right.price_cents <= price_cents:
            return -round_half_up(-_crossing_kw(left, right, price_cents))
    return curve[-1].capacity_kw


def benefit_millicents(curve: Curve, capacity_kw: int) -> Fraction:
    """The exact area under the curve, a year. A kW at a cent per MW is a millicent."""
    area = Fraction(0)
    for left, right in _segments(curve):
        run_kw = right.capacity_kw - left.capacity_kw
        width_kw = min(capacity_kw - left.capacity_kw, run_kw)
        if width_kw > 0:
            fall_cents = left.price_cents - right.price_cents
            area += Fraction(
                width_kw * (2 * run_kw * left.price_cents - fall_cents * width_kw), 2 * run_kw
            )
    return area


def _segments(curve: Curve) -> Iterator[tuple[IsemPoint, IsemPoint]]:
    return pairwise((IsemPoint(0, curve[0].price_cents), *curve))


def _crossing_kw(left: IsemPoint, right: IsemPoint, price_cents: int) -> Fraction:
    if left.price_cents <= price_cents:
        return Fraction(left.capacity_kw)
    share = Fraction(left.price_cents - price_cents, left.price_cents - right.price_cents)
    return left.capacity_kw + share * (right.capacity_kw - left.capacity_kw)
