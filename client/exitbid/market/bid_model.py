"""Draws rivals' prices: one market for a rehearsal, or many to simulate."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exitbid.market.assumptions import Assumptions, Market, RivalRole, technology_of
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.checks import applies, highest_price
from exitbid_engine.gb.cmus import Cmu, Kind

Ints = NDArray[np.int64]
Pence = NDArray[np.int32]
"""Prices alone are narrow: a simulation moves millions of them."""
Floats = NDArray[np.float32]

POUND_PENCE = 100
_MOST_PENCE = 2**24
"""No rival bids more, since 32-bit floats are exact only that far."""
_ONE_YEAR_MARK_UP = 0.5
"""A one-year price is up to this much above the CMU's exit price."""


class Prices(NamedTuple):
    """The prices drawn for some markets.

    Pence, with a row for each market and a column for each CMU. 0 is no bid.
    """

    exit: Pence
    one_year: Pence
    pre_refurb: Pence

    def bids(self, row: int, cmus: Sequence[Cmu]) -> dict[str, Bid]:
        """One market as the engine takes it. A CMU with no price has no entry."""
        columns = zip(*(prices[row].tolist() for prices in self), strict=True)
        return {
            cmu.cmu_id: Bid(*(price_pence or None for price_pence in three))
            for cmu, three in zip(cmus, columns, strict=True)
            if any(three)
        }


class _Ranges(NamedTuple):
    """For each of some CMUs: how often it gives a price, from what range, and up to what limit."""

    share: Floats
    lowest_pence: Floats
    width_pence: Floats
    limit_pence: Floats


class BidModel(ABC):
    """Draws rivals' prices at random. The rivals keep their order as the columns."""

    def __init__(self, auction: Auction, rivals: Sequence[Cmu], assumptions: Assumptions) -> None:
        self._auction, self._assumptions = auction, assumptions
        self._cap_pence = np.float32(min(auction.price_cap_pence, _MOST_PENCE))
        self._long_terms = self._columns(rivals, PriceField.ONE_YEAR, lambda cmu: cmu.years > 1)
        self._one_year_limits = self._limits(
            [rivals[column] for column in self._long_terms], PriceField.ONE_YEAR
        )
        self._switchers = self._columns(rivals, PriceField.PRE_REFURB, attrgetter("pre_refurb_kw"))

    def draw(self, random: np.random.Generator, markets: int, *, with_terms: bool = True) -> Prices:
        """`with_terms` is whether to draw one-year prices."""
        levels = self._levels(random, markets)
        exits = self._exits(random, levels)
        one_years, pre_refurbs = np.zeros((2, *exits.shape), np.int32)
        if with_terms:
            one_years[:, self._long_terms] = self._one_years(random, exits[:, self._long_terms])
        switches = self._switches(random, levels)
        pre_refurbs[:, self._switchers] = switches * (switches > exits[:, self._switchers])
        return Prices(exits, one_years, pre_refurbs)

    @abstractmethod
    def _levels(self, random: np.random.Generator, markets: int) -> Floats:
        """The factor that all rivals of one market share, as fuel prices and outlook are shared."""

    @abstractmethod
    def _exits(self, random: np.random.Generator, levels: Floats) -> Pence:
        """Of every rival."""

    @abstractmethod
    def _switches(self, random: np.random.Generator, levels: Floats) -> Pence:
        """The pre-refurbishment prices of the rivals that are free to switch."""

    def _rounded(self, pence: Floats, is_round: NDArray[np.bool_]) -> Floats:
        """In place: to whole pounds where `is_round`, and else to whole pence."""
        unit_pence = (is_round * np.uint8(POUND_PENCE - 1) + np.uint8(1)).astype(np.float32)
        pence /= unit_pence
        np.rint(pence, out=pence)
        pence *= unit_pence
        return pence

    def _one_years(self, random: np.random.Generator, exits: Pence) -> Pence:
        gives, place = random.random((2, *exits.shape), np.float32)
        marked_up = exits.astype(np.float32) * (1 + place * _ONE_YEAR_MARK_UP)
        pence = np.minimum(marked_up, self._one_year_limits).astype(np.int32)
        given = (gives < self._assumptions.one_year_percent / 100) & (pence >= exits)
        return np.asarray(pence * given, np.int32)

    def _columns(
        self, rivals: Sequence[Cmu], field: PriceField, might: Callable[[Cmu], object]
    ) -> NDArray[np.intp]:
        """Of the rivals that take that price. `might` spares most of them the slower check."""
        takes = [bool(might(cmu)) and applies(self._auction, cmu, field) for cmu in rivals]
        return np.flatnonzero(takes)

    def _limits(self, cmus: Sequence[Cmu], field: PriceField) -> Floats:
        limits = [highest_price(self._auction, cmu, field) for cmu in cmus]
        return np.minimum(limits, _MOST_PENCE).astype(np.float32)


class AssumedBids(BidModel):
    """A named market's prices, each drawn evenly from its range in the assumptions."""

    def __init__(
        self, auction: Auction, rivals: Sequence[Cmu], assumptions: Assumptions, market: Market
    ) -> None:
        super().__init__(auction, rivals, assumptions)
        self._market = assumptions.market(market)
        self._row = cache(assumptions.rival)
        self._exit_ranges = self._ranges(rivals, PriceField.EXIT)
        self._switch_ranges = self._ranges(
            [rivals[column] for column in self._switchers], PriceField.PRE_REFURB
        )

    def _levels(self, random: np.random.Generator, markets: int) -> Floats:
        scale = self._auction.price_cap_pence / self._assumptions.reference_price_cap_pence
        swing = random.triangular(-1, 0, 1, (markets, 1)) * self._market.spread_percent / 100
        return (scale * self._market.level_percent / 100 * (1 + swing)).astype(np.float32)

    def _exits(self, random: np.random.Generator, levels: Floats) -> Pence:
        return self._prices(random, levels, self._exit_ranges)

    def _switches(self, random: np.random.Generator, levels: Floats) -> Pence:
        return self._prices(random, levels, self._switch_ranges)

    def _prices(self, random: np.random.Generator, levels: Floats, ranges: _Ranges) -> Pence:
        bids, pence, rounding = random.random((3, len(levels), len(ranges.share)), np.float32)
        pence *= ranges.width_pence
        pence += ranges.lowest_pence
        pence *= levels
        is_round = rounding < self._assumptions.round_price_percent / 100
        pence = np.minimum(self._rounded(pence, is_round), ranges.limit_pence)
        return np.asarray(pence * (bids < ranges.share), np.int32)

    def _ranges(self, cmus: Sequence[Cmu], field: PriceField) -> _Ranges:
        if field is PriceField.EXIT:
            rows = [self._row(technology_of(cmu), _exit_role(cmu)) for cmu in cmus]
            percents = [row.bid_percent for row in rows]
        else:
            # Refurbishment is an investment, so it is priced as new build is.
            rows = [self._row(technology_of(cmu), RivalRole.NEW_BUILD) for cmu in cmus]
            percents = [self._assumptions.pre_refurb_percent] * len(rows)
        return _Ranges(
            np.array(percents, np.float32) / np.float32(100),
            np.array([row.lowest_pence for row in rows], np.float32),
            np.array([row.highest_pence - row.lowest_pence for row in rows], np.float32),
            self._limits(cmus, field),
        )


def _exit_role(cmu: Cmu) -> RivalRole:
    if cmu.exits_as_price_taker:
        return RivalRole.PRICE_TAKER
    must_invest = cmu.kind is Kind.REFURBISHING and not cmu.can_switch
    return (
        RivalRole.NEW_BUILD if must_invest or cmu.kind is Kind.NEW_BUILD else RivalRole.PRICE_MAKER
    )
