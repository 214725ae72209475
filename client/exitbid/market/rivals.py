"""Fills in what is secret about rivals: who is a Price Maker, and what each would bid."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter

import numpy as np

from exitbid.market.assumptions import Assumptions, Market, RivalRole, Technology, technology_of
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.bid_model import AssumedBids, BidModel
from exitbid.market.design2013_rivals import with_terms
from exitbid.market.history.bids import HistoryBids
from exitbid.market.history.parameters import History, shipped_history
from exitbid.market.seeds import Stream, generator
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.checks import highest_price
from exitbid_engine.gb.cmus import LONGEST_TERM_YEARS, Cmu, Kind, PreRefurbStatus

_REMEMBERED = 2048
"""A simulation picks from the same CMUs many times, and copying one is slow."""
_KINDS = {Technology.DSR: Kind.DSR, Technology.INTERCONNECTOR: Kind.INTERCONNECTOR}


def draw_market(
    auction: Auction,
    rivals: Sequence[Cmu],
    market: Market,
    seed: int,
    assumptions: Assumptions | None = None,
    status_assumed: Collection[str] = (),
) -> tuple[tuple[Cmu, ...], dict[str, Bid]]:
    """The rivals, and bids for them that pass `check_bid` in round 1.

    One in `status_assumed` becomes a Price Maker if its bid needs that. One that stays at any
    price has no bid.
    """
    ordered = sorted(rivals, key=attrgetter("cmu_id"))
    assumptions = assumptions or default_assumptions()
    model = bid_model(auction, ordered, market, assumptions, shipped_history(), status_assumed)
    random = generator(seed, Stream.BIDS)
    bids = with_terms(auction, ordered, model.draw(random, markets=1).bids(0, ordered), random)

    def able_to_bid(cmu: Cmu) -> Cmu:
        exit_pence = bids.get(cmu.cmu_id, NO_BID).exit_pence or 0
        is_over = exit_pence > highest_price(auction, cmu, PriceField.EXIT)
        return _as_price_maker(cmu) if is_over else cmu

    return tuple(map(able_to_bid, rivals)), bids


def bid_model(
    auction: Auction,
    rivals: Sequence[Cmu],
    market: Market,
    assumptions: Assumptions,
    history: History,
    status_assumed: Collection[str],
) -> BidModel:
    if market is Market.HISTORY:
        return HistoryBids(auction, rivals, assumptions, history, set(status_assumed))
    return AssumedBids(auction, rivals, assumptions, market)


def assume_statuses(
    cmus: Sequence[Cmu],
    status_assumed: Collection[str],
    kind_assumed: Collection[str],
    seed: int,
    assumptions: Assumptions | None = None,
    market: Market | None = None,
) -> tuple[Cmu, ...]:
    """The CMUs in their order, with a status or kind drawn for the ids whose file gave none.

    In the `history` market no status is drawn, since it follows from the bid.
    """
    assumptions = assumptions or default_assumptions()
    random = generator(seed, Stream.STATUSES)
    no_status, no_kind = set(status_assumed), set(kind_assumed)
    by_id = {cmu.cmu_id: cmu for cmu in cmus}

    generators = []
    for cmu in cmus:
        if cmu.cmu_id in no_kind and cmu.kind is Kind.EXISTING:
            if kind := _KINDS.get(technology_of(cmu)):
                by_id[cmu.cmu_id] = replace(cmu, kind=kind)
            elif cmu.price_maker or cmu.cmu_id in no_status:
                generators.append(cmu)
    for cmu in _pick(generators, RivalRole.NEW_BUILD, assumptions, random):
        by_id[cmu.cmu_id] = _as_new_build(cmu)
    if market is Market.HISTORY:
        return tuple(by_id.values())

    takers = [cmu for cmu in by_id.values() if cmu.cmu_id in no_status and cmu.exits_as_price_taker]
    for cmu in _pick(takers, RivalRole.PRICE_MAKER, assumptions, random):
        by_id[cmu.cmu_id] = _as_price_maker(cmu)
    return tuple(by_id.values())


@lru_cache(maxsize=_REMEMBERED)
def _as_new_build(cmu: Cmu) -> Cmu:
    years = cmu.years if cmu.years > 1 else LONGEST_TERM_YEARS
    return replace(cmu, kind=Kind.NEW_BUILD, price_maker=True, years=years)


@lru_cache(maxsize=_REMEMBERED)
def _as_price_maker(cmu: Cmu) -> Cmu:
    status = cmu.pre_refurb_status and PreRefurbStatus.MAKER
    return replace(cmu, price_maker=True, pre_refurb_status=status)


def _pick(
    cmus: Iterable[Cmu], role: RivalRole, assumptions: Assumptions, random: np.random.Generator
) -> Iterator[Cmu]:
    """Each technology's share, taken evenly down the order of size from a random start.

    Independent draws would now and then pick most of the large stations, or none of them.
    """
    groups = defaultdict(list)
    for cmu in sorted(cmus, key=attrgetter("capacity_kw", "cmu_id")):
        groups[technology_of(cmu)].append(cmu)
    for technology in Technology:
        share_percent = assumptions.share_percent(technology, role)
        owed_percent = int(random.integers(100))
        for cmu in groups[technology]:
            picked, owed_percent = divmod(owed_percent + share_percent, 100)
            if picked:
                yield cmu
