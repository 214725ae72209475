"""Clears many markets at once. The engine's `clear` is the rule; tests hold this equal to it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exitbid.market.bid_model import Ints, Pence, Prices
from exitbid_engine.gb.auction import Amendments, Auction
from exitbid_engine.gb.cmus import Cmu, opening_term
from exitbid_engine.gb.demand import Point, area_pence, corners

Lottery = NDArray[np.int64] | NDArray[np.uint32]
"""A number for each market and CMU. Drawn ones are narrow, for speed."""

_DOUBT = 1e-9
"""Of the sums in a net welfare test. Floats decide only outside it, far beyond their error."""


class Curve:
    """An auction's demand curve and rounds, as arrays for clearing many markets at once."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.demand_kw: Ints = _demand_table(auction)
        """By price."""
        self.floor_pence: Ints = np.array([r.floor_pence for r in auction.rounds], np.int64)
        self.cap_pence: Ints = np.array([r.cap_pence for r in auction.rounds], np.int64)
        """By round, from index 0."""

    def round_of(self, price_pence: Pence) -> NDArray[np.int32]:
        """The engine's `round_number_of` for many prices. No bid, which is 0, is in round 0."""
        step_pence = min(self.auction.decrement_pence, self.auction.price_cap_pence)
        rounds = np.int32(self.auction.price_cap_pence + step_pence) - price_pence
        rounds //= np.int32(step_pence)
        rounds *= price_pence > 0
        return rounds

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
        # On Windows, NumPy 1 would choose 32 bits, and overflow in silence.
        fall_pence = np.arange(span_pence, -1, -1, dtype=np.int64)
        gain = fall_pence * (lower.capacity_kw - upper.capacity_kw)
        rounded_kw = (2 * gain + span_pence) // (2 * span_pence)
        table[lower.price_pence : upper.price_pence + 1] = upper.capacity_kw + rounded_kw
    return table


class Cleared(NamedTuple):
    """The results of clearing many markets. Each array has a row for each market."""

    round_number: Ints
    """The Clearing Round; 0 where the auction does not clear."""
    price_pence: Ints
    """0 where the auction does not clear."""
    remaining_kw: Ints
    """A column for each round's floor, past the Clearing Round too."""
    awarded_kw: Ints
    """A column for each watched CMU; 0 where it loses."""


class _Steps(NamedTuple):
    """The exits and switches of every market's Clearing Round, by market and then by rank."""

    market: Ints
    cmu: Ints
    price_pence: Ints
    size_kw: Ints


class FastClearing:
    """Clears many markets of the same CMUs at once.

    The CMUs keep their order as the columns of the prices. The first `watched` get awards.
    """

    def __init__(self, curve: Curve, cmus: Sequence[Cmu], watched: int) -> None:
        self._curve, self._watched = curve, watched
        self._capacity_kw = np.array([cmu.capacity_kw for cmu in cmus], np.int64)
        self._pre_refurb_kw = np.array([cmu.pre_refurb_kw or 0 for cmu in cmus], np.int64)
        self._years = np.array([opening_term(curve.auction, cmu) for cmu in cmus], np.int64)
        self._switchers = np.flatnonzero([cmu.pre_refurb_kw is not None for cmu in cmus])
        self._id_rank = np.argsort(sorted(range(len(cmus)), key=lambda i: cmus[i].cmu_id))
        # Largest first, of each CMU's capacity and then of each one's before refurbishment.
        sizes_kw = np.concatenate([self._capacity_kw, self._pre_refurb_kw])
        self._size_rank = np.searchsorted(np.sort(-sizes_kw), -sizes_kw)
        # A column of steps for each CMU's exit, and then one for each possible switch.
        self._cmu_of_step = np.concatenate([np.arange(len(cmus)), self._switchers])

    def clear(self, prices: Prices, lottery: Lottery) -> Cleared:
        curve = self._curve
        step_pence, step_kw = self._all_steps(prices)
        step_round = curve.round_of(step_pence)
        remaining_kw = self._remaining_kw(step_round, step_kw)
        within_demand = remaining_kw <= curve.demand_kw[curve.floor_pence]
        last = within_demand.argmax(axis=1)
        clears = within_demand[np.arange(len(last)), last]

        cells = np.flatnonzero(
            step_round == np.where(clears, last + 1, -1).astype(np.int32)[:, None]
        )
        market, column = np.divmod(cells, len(self._cmu_of_step))
        pence, size_kw = (each.take(cells).astype(np.int64) for each in (step_pence, step_kw))
        steps = _Steps(market, self._cmu_of_step[column], pence, size_kw)
        steps = self._ranked(steps, prices, lottery, last)

        at_floor_kw = remaining_kw[np.arange(len(last)), last]
        price_pence, added_back = _choose_points(curve, steps, last, at_floor_kw)
        awarded_kw = self._awards(prices, steps, added_back, curve.floor_pence[last])
        return Cleared(
            (last + 1) * clears, price_pence * clears, remaining_kw, awarded_kw * clears[:, None]
        )

    def _all_steps(self, prices: Prices) -> tuple[Pence, NDArray[np.float64]]:
        """Sizes are floats for `bincount`. They are whole and below 2**53, so sums are exact."""
        switchers, cmu_count = self._switchers, len(self._capacity_kw)
        switches = prices.pre_refurb[:, switchers]
        switches_first = switches > prices.exit[:, switchers]
        step_pence = np.hstack([prices.exit, switches * switches_first])
        gain_kw = (self._capacity_kw - self._pre_refurb_kw)[switchers]
        step_kw = np.empty(step_pence.shape)
        step_kw[:, :cmu_count], step_kw[:, cmu_count:] = self._capacity_kw, gain_kw
        step_kw[:, switchers] -= gain_kw * switches_first
        return step_pence, step_kw

    def _remaining_kw(self, step_round: NDArray[np.int32], step_kw: NDArray[np.float64]) -> Ints:
        markets, bins = len(step_round), len(self._curve.floor_pence) + 1
        step_bin = step_round + bins * np.arange(markets)[:, None]
        sums_kw = np.bincount(step_bin.ravel(), step_kw.ravel(), markets * bins)
        leaving_kw = sums_kw.reshape(markets, bins)[:, 1:].astype(np.int64)
        remaining_kw: Ints = self._capacity_kw.sum() - leaving_kw.cumsum(axis=1)
        return remaining_kw

    def _ranked(self, steps: _Steps, prices: Prices, lottery: Lottery, last: Ints) -> _Steps:
        auction = self._curve.auction
        market, cmu, price_pence, _ = steps
        cell = market * len(self._capacity_kw) + cmu
        switched = price_pence < prices.pre_refurb.take(cell)
        size_rank = self._size_rank.take(cmu + switched * len(self._capacity_kw))
        keys = (market * (auction.price_cap_pence + 1) + price_pence) * len(self._size_rank)
        keys += size_rank
        order = np.argsort(keys)

        # The slow sort on every key is kept for the few steps of the same price and size.
        same = np.diff(keys[order]) == 0
        tied = np.flatnonzero(np.append(same, False) | np.append(False, same))
        rows = order[tied]
        one_year_pence = prices.one_year.take(cell[rows])
        if auction.amendments is Amendments.BY_PRICE:
            amended = price_pence[rows] <= one_year_pence
        else:
            amended = self._curve.cap_pence[last[market[rows]]] < one_year_pence
        years = np.where(switched[rows] | amended, 1, self._years[cmu[rows]])
        last_key_first = self._id_rank[cmu[rows]], lottery.take(cell[rows]), years, keys[rows]
        order[tied] = rows[np.lexsort(last_key_first)]
        return _Steps(*(values[order] for values in steps))

    def _awards(
        self, prices: Prices, steps: _Steps, added_back: NDArray[np.bool_], floor_pence: Ints
    ) -> Ints:
        # A CMU stands as it did at the floor, or at the price of its last step added back.
        watched = slice(self._watched)
        stands_pence = np.repeat(floor_pence[:, None], self._watched, axis=1)
        restored = added_back & (steps.cmu < self._watched)
        cells = (steps.market[restored], steps.cmu[restored])
        np.maximum.at(stands_pence, cells, steps.price_pence[restored])
        switched = stands_pence < prices.pre_refurb[:, watched]
        offered_kw = np.where(switched, self._pre_refurb_kw[watched], self._capacity_kw[watched])
        return np.where(stands_pence < prices.exit[:, watched], 0, offered_kw)


def _choose_points(
    curve: Curve, steps: _Steps, last: Ints, at_floor_kw: Ints
) -> tuple[Ints, NDArray[np.bool_]]:
    """Each market's price, and for each step whether it is added back."""
    # Every market's points in one list: its floor, its steps in rank order, and its round's cap.
    point_counts = np.bincount(steps.market, minlength=len(last)) + 2
    at_cap = point_counts.cumsum() - 1
    at_floor = at_cap - point_counts + 1
    at_step = np.arange(len(steps.market)) + 2 * steps.market + 1
    pence, total_kw = np.zeros((2, point_counts.sum()), np.int64)
    pence[at_floor], pence[at_cap] = curve.floor_pence[last], curve.cap_pence[last]
    pence[at_step], total_kw[at_step] = steps.price_pence, steps.size_kw
    total_kw = total_kw.cumsum()
    total_kw += np.repeat(at_floor_kw - total_kw[at_floor], point_counts)

    excess_kw = total_kw - curve.demand_kw[pence]
    ends_search = excess_kw >= 0
    ends_search[at_cap] = True
    candidates = np.flatnonzero(ends_search)
    high = candidates[np.searchsorted(candidates, at_floor)]
    low = np.maximum(high - 1, at_floor)

    takes_high = excess_kw[high] == 0
    if curve.auction.net_welfare:
        takes_high |= curve.buys_high(pence[low], total_kw[low], pence[high], total_kw[high])
    short_supply = (last == 0) & (excess_kw[at_cap] <= 0)
    chosen = np.where(short_supply, at_cap, np.where(takes_high, high, low))
    return pence[chosen], at_step <= chosen[steps.market]
