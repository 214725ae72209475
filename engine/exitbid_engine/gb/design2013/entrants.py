"""The CMUs as the next clock meets them, in the terms of today's auction, which clears them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, offer_at, supply_kw
from exitbid_engine.gb.clearing import Order, by_capacity
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import holding, reached_pence
from exitbid_engine.gb.design2013.terms import chosen_term
from exitbid_engine.gb.design2013_stages import ZoneClearing
from exitbid_engine.gb.results import Step


@dataclass(frozen=True, slots=True)
class Entrants:
    """The CMUs and bids that a clock starts with."""

    cmus: list[Cmu] = field(default_factory=list)
    """The CMUs, each with its chosen term, and as its zonal clearings left it."""
    bids: dict[str, Bid] = field(default_factory=dict)
    held_pence: dict[str, int] = field(default_factory=dict)
    """The most that a CMU of a zone that has cleared can be paid."""
    switched: set[str] = field(default_factory=set)
    """The CMUs that switched to pre-refurbishment on a zone's clock."""

    def supply_kw(self, price_pence: int) -> int:
        return supply_kw(self.cmus, self.bids, price_pence)


def entrants(
    auction: Auction, cmus: Iterable[Cmu], bids: Mapping[str, Bid], cleared: Sequence[ZoneClearing]
) -> Entrants:
    """No bid that is left is above its zone's price, so a wider clock re-enters it there (73)."""
    found = Entrants()
    for cmu in cmus:
        bid = bids.get(cmu.cmu_id, NO_BID)
        if (years := chosen_term(auction, cmu, bid)) != cmu.years:
            cmu = replace(cmu, years=years)
        if clearing := holding(auction, cmu, cleared):
            during = auction.round(auction.round_number_of(max(1, clearing.price_pence)))
            offer = offer_at(auction, cmu, bid, reached_pence(cmu, clearing), during)
            if offer is None:
                continue
            cmu = replace(cmu, capacity_kw=offer.capacity_kw, years=offer.years)
            found.held_pence[cmu.cmu_id] = clearing.price_pence
            if offer.pre_refurb:
                bid = Bid(bid.exit_pence)
                found.switched.add(cmu.cmu_id)
        found.cmus.append(cmu)
        found.bids[cmu.cmu_id] = bid
    return found


def order_of(auction: Auction) -> Order:
    return _by_term if options(auction).cheapest_loser_sets_price else by_capacity


def _by_term(step: Step) -> tuple[object, ...]:
    """40: at one price the shorter term wins, and then the lottery."""
    return step.price_pence, step.years, step.lottery, step.cmu_id
