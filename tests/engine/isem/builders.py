"""Small I-SEM auctions, in MW and euro."""

import random
from dataclasses import replace

from exitbid_engine.isem.auction import Area, IsemAuction, IsemPoint
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit

CURVE = (IsemPoint(0, 100_00), IsemPoint(10_000, 100_00), IsemPoint(110_000, 0))
PLAIN = IsemAuction("Example", 100_00, 40_00, CURVE, sterling_rate_millionths=880_000)


def with_areas(*areas):
    return replace(PLAIN, areas=tuple(Area(name, mw * 1000, *outer) for name, mw, *outer in areas))


def existing(mw, euro, flexible=True, years=1):
    return OfferStep(Capacity.EXISTING, round(mw * 1000), round(euro * 100), flexible, years)


def new(mw, euro, flexible=True, years=1):
    return replace(existing(mw, euro, flexible, years), capacity=Capacity.NEW)


def entry(cmu_id, *steps, **traits):
    """A unit that qualified just what it offers, and its offer."""
    offer = IsemOffer(steps)
    sizes = {f"{capacity}_kw": offer.offered_kw(capacity) for capacity in Capacity}
    return Unit(cmu_id, **{"max_years": 10} | sizes | traits), offer


def market(auction, *entries):
    return auction, [unit for unit, _ in entries], {unit.cmu_id: offer for unit, offer in entries}


def jigsaw(count=20):
    """Inflexible steps at one price, for an area: a hard subset sum, with no exact fit."""
    chance = random.Random(1)
    sizes_kw = [2 * chance.randint(2_500, 100_000) for _ in range(count)]
    steps = (existing(kw / 1000, 40, flexible=False) for kw in sizes_kw)
    auction = replace(PLAIN, areas=(Area("A", sum(sizes_kw) * 6 // 10 | 1),))
    return market(auction, *(entry(f"U{n}", step, area="A") for n, step in enumerate(steps)))
