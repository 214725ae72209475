"""What simulated rivals do differently under the 2013 design: they have zones, and terms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.terms import longest_term
from exitbid_engine.gb.design2013.zones import members

_OVER_LIMIT = 1.35
"""What enters a zone, against its limit."""
_MAKERS_SHARE = 0.45
"""Of a zone's limit. More than its excess, so that Price Makers usually set its price."""
_LARGEST_SHARE = 0.15


def in_zones(
    auction: Auction, mine: Sequence[Cmu], rivals: Sequence[Cmu], random: np.random.Generator
) -> tuple[Cmu, ...]:
    """The rivals in their order, with enough in each zone that it holds an auction."""
    design2013, placed = options(auction), list(rivals)
    for zone in sorted(design2013.zones, key=lambda zone: -len(design2013.zones_around(zone.name))):
        for makers_only, share in ((True, _MAKERS_SHARE), (False, _OVER_LIMIT)):
            inside = members(auction, zone, (*mine, *placed))
            counted = (cmu for cmu in inside if not (makers_only and cmu.exits_as_price_taker))
            room_kw = zone.limit_kw * share - sum(cmu.capacity_kw for cmu in counted)
            for place in random.permutation(len(placed)):
                cmu = placed[place]
                fits = cmu.capacity_kw <= min(room_kw, zone.limit_kw * _LARGEST_SHARE)
                if fits and not cmu.zone and not (makers_only and cmu.exits_as_price_taker):
                    placed[place] = replace(cmu, zone=zone.name)
                    room_kw -= cmu.capacity_kw
    return tuple(placed)


def with_terms(
    auction: Auction, rivals: Sequence[Cmu], bids: dict[str, Bid], random: np.random.Generator
) -> dict[str, Bid]:
    """A rival that would have given a one-year price states a term instead, and keeps to it."""
    if not options(auction).term_each_round:
        return bids
    stated = {}
    for cmu in rivals:
        if (bid := bids.get(cmu.cmu_id, NO_BID)).one_year_pence is not None:
            longest = longest_term(auction, cmu)
            years = int(random.integers(1, longest + 1)) if longest > 1 else None
            stated[cmu.cmu_id] = replace(bid, one_year_pence=None, years=years)
    return bids | stated
