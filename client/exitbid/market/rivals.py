"""Fills in what is secret about rivals: who is a Price Maker, and what each would bid."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from exitbid.market.assumptions import Assumptions, Market, RivalRole, Technology, technology_of
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.bid_model import BidModel
from exitbid.market.design2013_rivals import with_terms
from exitbid.market.seeds import Stream, generator
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import LONGEST_TERM_YEARS, Cmu, Kind, PreRefurbStatus

_KINDS = {Technology.DSR: Kind.DSR, Technology.INTERCONNECTOR: Kind.INTERCONNECTOR}


def draw_bids(
    auction: Auction,
    rivals: Sequence[Cmu],
    market: Market,
    seed: int,
    assumptions: Assumptions | None = None,
) -> dict[str, Bid]:
    """Bids that pass `check_bid` in round 1. A rival that stays at any price has no entry."""
    ordered = sorted(rivals, key=attrgetter("cmu_id"))
    model = BidModel(auction, ordered, market, assumptions or default_assumptions())
    random = generator(seed, Stream.BIDS)
    return with_terms(auction, ordered, model.draw(random, markets=1).bids(0, ordered), random)


def assume_statuses(
    cmus: Sequence[Cmu],
    status_assumed: Collection[str],
    kind_assumed: Collection[str],
    seed: int,
    assumptions: Assumptions | None = None,
) -> tuple[Cmu, ...]:
    """The CMUs in their order, with a status or kind drawn for the ids whose file gave none."""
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
        years = cmu.years if cmu.years > 1 else LONGEST_TERM_YEARS
        by_id[cmu.cmu_id] = replace(cmu, kind=Kind.NEW_BUILD, price_maker=True, years=years)

    takers = [cmu for cmu in by_id.values() if cmu.cmu_id in no_status and cmu.exits_as_price_taker]
    for cmu in _pick(takers, RivalRole.PRICE_MAKER, assumptions, random):
        status = cmu.pre_refurb_status and PreRefurbStatus.MAKER
        by_id[cmu.cmu_id] = replace(cmu, price_maker=True, pre_refurb_status=status)
    return tuple(by_id.values())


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
