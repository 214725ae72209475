"""Finds the markets that would have given the announcements, and adjusts others until they do."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from exitbid.market.bid_model import Ints, Pence, Prices
from exitbid.market.simulation.fast_clearing import Cleared, FastClearing, Lottery
from exitbid_engine.gb.announcements import Announcement, supply_band
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu


class Chunk(NamedTuple):
    """Some markets and their results. My CMUs are the first columns."""

    cmus: Sequence[Cmu]
    clearing: FastClearing
    prices: Prices
    lottery: Lottery
    cleared: Cleared


class Announced:
    """The least and the most capacity that was still in at the start of each announced round."""

    def __init__(self, auction: Auction, announcements: Sequence[Announcement]) -> None:
        told = sorted(announcements, key=attrgetter("round.number"))
        rows = [
            (each.round.number, each.round.cap_pence, *band)
            for each in told
            if each.round.number > 1 and (band := supply_band(auction, each))
        ]
        numbers, self.cap_pence, least_kw, most_kw = np.array(rows, np.int64).reshape(-1, 4).T
        self._rounds_before = numbers - 2
        # Supply only falls, so each announcement bounds the others too.
        self.least_kw: Ints = np.maximum.accumulate(least_kw[::-1])[::-1]
        self.most_kw: Ints = np.minimum.accumulate(most_kw)

    def __bool__(self) -> bool:
        return len(self.cap_pence) > 0

    @property
    def is_contradictory(self) -> bool:
        return bool((self.least_kw > self.most_kw).any())

    def misfit_kw(self, cleared: Cleared) -> Ints:
        """How far each market is from the announcements, in all. 0 if it would have given them."""
        remaining_kw = cleared.remaining_kw[:, self._rounds_before]
        outside_kw = remaining_kw - np.clip(remaining_kw, self.least_kw, self.most_kw)
        return np.asarray(abs(outside_kw).sum(axis=1) + self.is_contradictory)


class NearMisses:
    """Keeps the markets that come nearest to the announcements without fitting them.

    Their years and volumes are the likely ones, and they need the fewest bids moved.
    """

    def __init__(self, announced: Announced, mine: int, most: int) -> None:
        self._announced, self._mine, self._most = announced, mine, most
        self._kept: list[tuple[int, Chunk]] = []

    def add(self, chunk: Chunk, misfit_kw: Ints) -> None:
        is_full = len(self._kept) == self._most
        worst_kw = self._kept[-1][0] if is_full else np.inf
        for row in np.flatnonzero((misfit_kw > 0) & (misfit_kw < worst_kw)).tolist():
            # Indexing by a list copies, so the rest of the chunk can be freed.
            prices = Prices(*(each[[row]] for each in chunk.prices))
            cleared = Cleared(*(each[[row]] for each in chunk.cleared))
            one = chunk._replace(prices=prices, lottery=chunk.lottery[[row]], cleared=cleared)
            self._kept.append((int(misfit_kw[row]), one))
        self._kept = sorted(self._kept, key=lambda kept: kept[0])[: self._most]

    def adjusted(self, random: np.random.Generator) -> Iterator[Chunk]:
        """One market at a time, nearest first, each fitting. Some cannot be made to."""
        sizes: dict[FastClearing, tuple[Ints, Ints]] = {}
        for _, market in self._kept:
            if market.clearing not in sizes:
                both = [(cmu.capacity_kw, cmu.pre_refurb_kw or 0) for cmu in market.cmus]
                capacity_kw, pre_refurb_kw = np.array(both, np.int64).T
                sizes[market.clearing] = capacity_kw, pre_refurb_kw
            self._adjust(market.prices, *sizes[market.clearing], random)
            cleared = market.clearing.clear(market.prices, market.lottery)
            if not self._announced.misfit_kw(cleared).any():
                yield market._replace(cleared=cleared)

    def _adjust(
        self, prices: Prices, capacity_kw: Ints, pre_refurb_kw: Ints, random: np.random.Generator
    ) -> None:
        """Round by round: the dearest rivals still in leave, or the cheapest that left stay."""
        told, (exits, one_years, switches) = self._announced, (each[0] for each in prices)
        drawn, is_rival = exits.copy(), np.arange(len(exits)) >= self._mine
        # A switch moves little capacity. With none so far, a rival is either all in or out.
        switches[is_rival & (switches > told.cap_pence[-1])] = 0
        before_pence = np.iinfo(np.int32).max
        for cap_pence, least_kw, most_kw in zip(
            told.cap_pence, told.least_kw, told.most_kw, strict=True
        ):
            offered_kw = np.where(switches > cap_pence, pre_refurb_kw, capacity_kw)
            if (lack_kw := least_kw - offered_kw[exits <= cap_pence].sum()) > 0:
                left = _in_order(is_rival & (cap_pence < exits) & (exits <= before_pence), exits)
                moved = _enough(left, capacity_kw, lack_kw, lack_kw + most_kw - least_kw)
                if capacity_kw[moved].sum() < lack_kw:
                    # Only a large rival can fill the gap. Small ones then leave in its place.
                    moved = _enough(left, capacity_kw, lack_kw, capacity_kw.sum())
                exits[moved] = random.integers(1, cap_pence + 1, len(moved))
            if (spare_kw := offered_kw[exits <= cap_pence].sum() - most_kw) > 0:
                still_in = _in_order(is_rival & (exits <= cap_pence), -exits)
                moved = _enough(still_in, capacity_kw, spare_kw, spare_kw + most_kw - least_kw)
                exits[moved] = cap_pence + 1
            before_pence = cap_pence
        one_years[exits != drawn] = switches[exits != drawn] = 0


def _in_order(chosen: NDArray[np.bool_], key: Pence) -> NDArray[np.intp]:
    columns = np.flatnonzero(chosen)
    return columns[np.argsort(key[columns], kind="stable")]


def _enough(order: NDArray[np.intp], capacity_kw: Ints, least_kw: int, most_kw: int) -> list[int]:
    """The first CMUs that make up `least_kw`, passing over any that would exceed `most_kw`."""
    taken, total_kw = [], 0
    for column, size_kw in zip(order.tolist(), capacity_kw[order].tolist(), strict=True):
        if total_kw + size_kw <= most_kw:
            taken.append(column)
            total_kw += size_kw
            if total_kw >= least_kw:
                break
    return taken
