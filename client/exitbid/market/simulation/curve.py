"""An auction's demand curve and rounds as look-up tables."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from exitbid.market.bid_model import Ints
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.demand import Point, area_pence, corners

_DOUBT = 1e-9
"""Of the sums in a net welfare test. Floats decide only outside it, far beyond their error."""


class Curve:
    """An auction's demand curve and rounds, as arrays for clearing many markets at once."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        prices = range(1, auction.price_cap_pence + 1)
        self.demand_kw: Ints = _demand_table(auction)
        """By price."""
        self.round_of: Ints = np.array([0, *map(auction.round_number_of, prices)], np.int64)
        """By price. No bid, which is 0, is in round 0."""
        self.floor_pence: Ints = np.array([r.floor_pence for r in auction.rounds], np.int64)
        self.cap_pence: Ints = np.array([r.cap_pence for r in auction.rounds], np.int64)
        """By round, from index 0."""

    def buys_high(
        self, low_pence: Ints, low_kw: Ints, high_pence: Ints, high_kw: Ints
    ) -> NDArray[np.bool_]:
        """Whether each pair of points passes the net welfare test."""
        cost_pence = high_pence * high_kw - low_pence * low_kw
        margin = self._area_up_to(high_kw) - self._area_up_to(low_kw) - cost_pence
        passes: NDArray[np.bool_] = margin > 0
        in_doubt = abs(margin) <= _DOUBT * self.auction.price_cap_pence * high_kw
        for index in np.flatnonzero(in_doubt):
            benefit_pence = area_pence(self.auction, int(low_kw[index]), int(high_kw[index]))
            passes[index] = benefit_pence > int(cost_pence[index])
        return passes

    def _area_up_to(self, capacity_kw: Ints) -> NDArray[np.float64]:
        area = np.zeros(len(capacity_kw))
        left = Point(self.auction.price_cap_pence, 0)
        for right in corners(self.auction):
            if span_kw := right.capacity_kw - left.capacity_kw:
                width_kw = np.clip(capacity_kw - left.capacity_kw, 0, span_kw)
                fall = (left.price_pence - right.price_pence) / span_kw * width_kw
                area += width_kw * (left.price_pence - fall / 2)
            left = right
        return area


def _demand_table(auction: Auction) -> Ints:
    """The engine's `demand_kw` at every price. Calling it for each would slow every run."""
    table = np.empty(auction.price_cap_pence + 1, np.int64)
    for upper, lower in pairwise(corners(auction)):
        span_pence = upper.price_pence - lower.price_pence
        gain = np.arange(span_pence, -1, -1) * (lower.capacity_kw - upper.capacity_kw)
        rounded_kw = (2 * gain + span_pence) // (2 * span_pence)
        table[lower.price_pence : upper.price_pence + 1] = upper.capacity_kw + rounded_kw
    return table
