"""Draws rivals' prices in the `history` market."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from exitbid.market.assumptions import Assumptions
from exitbid.market.bid_model import POUND_PENCE, BidModel, Floats, Pence
from exitbid.market.history.parameters import REFERENCE_CAP, History, RivalGroup, group_of
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.cmus import Cmu

_PLACES = 2**16
"""A bid takes one of this many places among its group's. Small draws are the quick ones."""


class _Columns(NamedTuple):
    """For each of some CMUs: its middle price as the rest of the cap over it, and its limit."""

    odds_against: Floats
    limit_pence: Floats


class HistoryBids(BidModel):
    """Each price is its group's middle, moved by the year and then by the CMU's own costs.

    A rival in `status_assumed` may bid as a Price Maker: one that needs to would have become one.
    """

    def __init__(
        self,
        auction: Auction,
        rivals: Sequence[Cmu],
        assumptions: Assumptions,
        history: History,
        status_assumed: Collection[str],
    ) -> None:
        super().__init__(auction, rivals, assumptions)
        self._profile, self._bid_spread = history.profile(auction), history.bid_spread
        groups = [group_of(cmu) for cmu in rivals]
        stated = [column for column, cmu in enumerate(rivals) if cmu.cmu_id not in status_assumed]
        limits = np.full(len(rivals), self._cap_pence)
        limits[stated] = self._limits([rivals[column] for column in stated], PriceField.EXIT)
        limits[[group is RivalGroup.INTERCONNECTOR for group in groups]] = 0
        self._exit_columns = _Columns(self._odds_against(groups), limits)
        # Refurbishment is a small investment, so it is priced as the cheaper new build is.
        switchers = [rivals[column] for column in self._switchers]
        self._switch_columns = _Columns(
            self._odds_against([RivalGroup.NEW_OTHER] * len(switchers)),
            self._limits(switchers, PriceField.PRE_REFURB),
        )

    def _levels(self, random: np.random.Generator, markets: int) -> Floats:
        return np.exp(random.normal(0, self._profile.year_spread, (markets, 1))).astype(np.float32)

    def _exits(self, random: np.random.Generator, levels: Floats) -> Pence:
        return self._prices(random, levels, self._exit_columns)

    def _switches(self, random: np.random.Generator, levels: Floats) -> Pence:
        prices = self._prices(random, levels, self._switch_columns)
        given = random.random(prices.shape) < self._assumptions.pre_refurb_percent / 100
        return np.asarray(prices * given, np.int32)

    def _prices(self, random: np.random.Generator, levels: Floats, columns: _Columns) -> Pence:
        shape = (2, len(levels), len(columns.limit_pence))
        raw = random.bit_generator.random_raw(-(-int(np.prod(shape)) // 4))
        places, rounding = raw.view(np.uint16)[: np.prod(shape)].reshape(shape)
        # One array is worked on in place, since making more would take most of the time.
        pence = places.astype(np.float32)
        pence += np.float32(0.5)
        np.divide(np.float32(_PLACES), pence, out=pence)
        pence -= np.float32(1)
        np.log(pence, out=pence)
        pence *= np.float32(self._bid_spread)
        np.exp(pence, out=pence)
        pence *= columns.odds_against
        pence += levels
        np.divide(self._cap_pence * levels, pence, out=pence)
        is_round = rounding <= self._assumptions.round_price_percent * _PLACES // 100 - 1
        pence = self._rounded(pence, is_round & (pence >= POUND_PENCE))
        # Every real auction has cleared, so even the cheapest rival leaves before £0.
        np.maximum(pence, np.float32(1), out=pence)
        return np.minimum(pence, columns.limit_pence, out=pence).astype(np.int32)

    def _odds_against(self, groups: Sequence[RivalGroup]) -> Floats:
        odds = {g: REFERENCE_CAP / price - 1 for g, price in self._profile.middle_prices.items()}
        return np.array([odds.get(group, 1) for group in groups], np.float32)
