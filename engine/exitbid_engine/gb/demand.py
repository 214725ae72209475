"""The demand curve: two straight lines, flat at the cap to the left and at £0 to the right."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exitbid_engine.amounts import round_half_up
from exitbid_engine.gb.auction import Auction


class Point(NamedTuple):
    """A price and a capacity, on the supply curve or the demand curve."""

    price_pence: int
    capacity_kw: int


def corners(auction: Auction) -> tuple[Point, Point, Point]:
    return (
        Point(auction.price_cap_pence, auction.volume_at_cap_kw),
        Point(auction.net_cone_pence, auction.target_kw),
        Point(0, auction.volume_at_zero_kw),
    )


def demand_kw(auction: Auction, price_pence: int) -> int:
    """Demand at a price from £0 to the cap, rounded half up to the kW."""
    at_cap, at_net_cone, at_zero = corners(auction)
    above_net_cone = price_pence >= at_net_cone.price_pence
    upper, lower = (at_cap, at_net_cone) if above_net_cone else (at_net_cone, at_zero)
    share = Fraction(upper.price_pence - price_pence, upper.price_pence - lower.price_pence)
    return round_half_up(upper.capacity_kw + share * (lower.capacity_kw - upper.capacity_kw))


def price_at(auction: Auction, capacity_kw: int) -> Fraction:
    """The height of the curve, in pence."""
    if capacity_kw <= auction.volume_at_cap_kw:
        return Fraction(auction.price_cap_pence)
    for left, right in pairwise(corners(auction)):
        if capacity_kw <= right.capacity_kw:
            share = Fraction(capacity_kw - left.capacity_kw, right.capacity_kw - left.capacity_kw)
            return left.price_pence - share * (left.price_pence - right.price_pence)
    return Fraction(0)


def area_pence(auction: Auction, from_kw: int, to_kw: int) -> Fraction:
    """The exact area under the curve, in pence a year. Negative when `to_kw` is the smaller."""
    return _area_up_to(auction, to_kw) - _area_up_to(auction, from_kw)


def _area_up_to(auction: Auction, capacity_kw: int) -> Fraction:
    area = Fraction(0)
    for left, right in pairwise((Point(auction.price_cap_pence, 0), *corners(auction))):
        width_kw = min(capacity_kw, right.capacity_kw) - left.capacity_kw
        if width_kw > 0:
            fall = Fraction(
                (left.price_pence - right.price_pence) * width_kw,
                right.capacity_kw - left.capacity_kw,
            )
            area += width_kw * (left.price_pence - fall / 2)
    return area
