"""Zonal auctions: which zones need one, and how a zone's round ends (70, 71, 75)."""

from collections.abc import Iterable, Sequence

from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import offer_at
from exitbid_engine.gb.clearing import lottery_number, rank
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.entrants import Entrants, order_of
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013_options import Zone
from exitbid_engine.gb.design2013_stages import ZoneClearing, ZoneOutcome
from exitbid_engine.gb.results import Step


def members(auction: Auction, zone: Zone, cmus: Iterable[Cmu]) -> list[Cmu]:
    """With those of the zones within it."""
    design = options(auction)
    inside = (each for each in design.zones if zone in design.zones_around(each.name))
    names = {each.name.casefold() for each in inside}
    return [cmu for cmu in cmus if cmu.zone and cmu.zone.casefold() in names]


def zones_due(auction: Auction, cmus: Sequence[Cmu]) -> list[Zone]:
    """Those over their limits that hold no other such zone. They run side by side."""
    design = options(auction)
    over = [
        zone
        for zone in design.zones
        if sum(cmu.capacity_kw for cmu in members(auction, zone, cmus)) > zone.limit_kw
    ]
    waiting = {outer for zone in over for outer in design.zones_around(zone.within)}
    return [zone for zone in over if zone not in waiting]


def zone_outcome(
    auction: Auction, zone: Zone, own: Entrants, closed: Round, seed: str
) -> ZoneOutcome:
    remaining_kw, order = own.supply_kw(closed.floor_pence), order_of(auction)
    clearing = None
    if remaining_kw <= zone.limit_kw:
        ranking = rank(auction, own.cmus, own.bids, closed, seed, order)
        clearing = _fill(zone, closed, remaining_kw, ranking)
    elif closed.floor_pence == 0:
        clearing = _fill(zone, closed, 0, sorted(_at_zero(auction, own, closed, seed), key=order))
    return ZoneOutcome(zone.name, closed, remaining_kw, zone.limit_kw, clearing)


def _fill(zone: Zone, closed: Round, held_kw: int, ranking: Sequence[Step]) -> ZoneClearing:
    """The first step that does not fit sets the price. The round began over the limit."""
    fitted = 0
    while held_kw + ranking[fitted].size_kw <= zone.limit_kw:
        held_kw += ranking[fitted].size_kw
        fitted += 1
    price_pence = ranking[fitted].price_pence
    displaced = sorted(step.cmu_id for step in ranking[fitted:] if step.price_pence == price_pence)
    return ZoneClearing(zone.name, closed.number, price_pence, held_kw, tuple(displaced))


def _at_zero(auction: Auction, own: Entrants, closed: Round, seed: str) -> Iterable[Step]:
    """All that is still offered at £0 is tied there."""
    for cmu in own.cmus:
        if offer := offer_at(auction, cmu, own.bids[cmu.cmu_id], 0, closed):
            size_kw, lottery = offer.capacity_kw, lottery_number(cmu, seed)
            yield Step(cmu.cmu_id, False, 0, size_kw, size_kw, offer.years, lottery)
