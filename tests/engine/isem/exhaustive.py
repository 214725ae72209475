"""Small auctions, and their answers by trying everything. It shares no rule with the engine."""

import random
from fractions import Fraction
from itertools import pairwise, product
from math import prod

from exitbid_engine.isem.auction import Area, IsemAuction, IsemPoint
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit

NESTING = {None: (), "South": ("South",), "City": ("City", "South"), "North": ("North",)}
MOST_COMBINATIONS = 4000


def small_market(seed):
    """Sizes of a few kW, so that every quantity can be tried, and few prices, so that many tie."""
    chance = random.Random(seed)
    while True:
        market = _market(chance)
        steps = [step for _, _, step in _all_steps(*market)]
        if prod(step.size_kw + 1 if step.flexible else 2 for step in steps) <= MOST_COMBINATIONS:
            return market


def _market(chance):
    knee = chance.randint(0, 6)
    middle = IsemPoint(knee + chance.choice([0, 3, 5]), chance.choice([40, 65, 70]) * 1000)
    end = IsemPoint(middle.capacity_kw + chance.randint(1, 16), chance.choice([0, 0, 20_000]))
    areas = (
        Area("South", chance.randint(0, 20)),
        Area("North", chance.randint(0, 8)),
        Area("City", chance.randint(0, 9), "South"),
    )
    auction = IsemAuction("Small", 100_000, 50_000, (IsemPoint(knee, 100_000), middle, end), areas)
    units, offers = [], {}
    for number, lottery in enumerate(chance.sample(range(100), chance.randint(4, 7))):
        steps = [_step(chance) for _ in range(chance.choice([1, 1, 2, 2, 3]))]
        offer = offers[f"U{number}"] = IsemOffer(tuple(steps))
        existing_kw = offer.offered_kw(Capacity.EXISTING) + chance.choice([0, 0, 0, 2])
        unit = Unit(
            f"U{number}",
            chance.choice([*NESTING, "City", "South"]),
            existing_kw,
            offer.offered_kw(Capacity.NEW),
            firm_kw=chance.choice([0, existing_kw + 1]),
            max_years=10,
            exempt=chance.random() < 0.6,
            clean=chance.random() < 0.3,
            lottery=lottery,
        )
        units.append(unit)
    return auction, units, offers


def _step(chance):
    flexible = chance.random() < 0.4
    size_kw = chance.randint(1, 3 if flexible else 7)
    if chance.random() < 0.5:
        return OfferStep(Capacity.EXISTING, size_kw, chance.randint(0, 5) * 10_000, flexible)
    years = chance.choice([1, 5, 10])
    return OfferStep(Capacity.NEW, size_kw, chance.randint(2, 10) * 10_000, flexible, years)


def _all_steps(auction, units, offers):
    for unit in units:
        steps = offers[unit.cmu_id].steps
        yield from ((unit, number, step) for number, step in enumerate(steps, 1))
        offered_kw = sum(step.size_kw for step in steps if step.capacity == "existing")
        missing_kw = min(unit.existing_kw, unit.firm_kw) - offered_kw
        if missing_kw > 0:
            cap = auction.existing_price_cap_cents
            yield unit, None, OfferStep(Capacity.EXISTING, missing_kw, cap, True)


def worth(auction, kw):
    """The height of the curve in the middle of that kW. None beyond its end."""
    middle = kw - Fraction(1, 2)
    if middle < auction.demand[0].capacity_kw:
        return auction.demand[0].price_cents
    for left, right in pairwise(auction.demand):
        if left.capacity_kw < middle < right.capacity_kw:
            along = (middle - left.capacity_kw) / (right.capacity_kw - left.capacity_kw)
            return left.price_cents * (1 - along) + right.price_cents * along
    return None


def search(auction, units, offers):
    """The price, and for each cleared step its kW and what it is paid."""
    entries = sorted(
        _all_steps(auction, units, offers),
        key=lambda entry: (not entry[0].clean, entry[2].years, entry[0].lottery, entry[1] or 9),
    )
    steps = [step for _, _, step in entries]
    price, floors = _unconstrained(auction, steps)
    dear = [step.years > 1 and step.price_hundredths > price for step in steps]
    options = [
        [0]
        if is_dear and not unit.exempt
        else [
            kw for kw in range(floor, step.size_kw + 1) if step.flexible or kw % step.size_kw == 0
        ]
        for (unit, _, step), floor, is_dear in zip(entries, floors, dear, strict=True)
    ]
    orders = [
        (a, b)
        for a, b in product(range(len(steps)), repeat=2)
        if entries[a][0] is entries[b][0] and steps[a].price_hundredths < steps[b].price_hundredths
    ]
    benefit = [0]
    for kw in range(1, sum(step.size_kw for step in steps) + 1):
        benefit.append(benefit[-1] + (worth(auction, kw) or 0))

    def badness(kws):
        pairs = list(zip(entries, kws, strict=True))
        shortfall = sum(
            max(0, area.minimum_kw - sum(kw for e, kw in pairs if area.name in NESTING[e[0].area]))
            for area in auction.areas
        )
        exempt = sum(kw for kw, is_dear in zip(kws, dear, strict=True) if is_dear)
        cost = sum(kw * entry[2].price_hundredths for entry, kw in pairs)
        return shortfall, exempt, cost - benefit[sum(kws)], sum(kws), [-kw for kw in kws]

    allowed = (
        kws
        for kws in product(*options)
        if all(kws[a] == steps[a].size_kw or not kws[b] for a, b in orders)
    )
    best = min(allowed, key=badness)
    return price, {
        (unit.cmu_id, number): (kw, max(price, step.price_hundredths))
        for (unit, number, step), kw in zip(entries, best, strict=True)
        if kw
    }


def _unconstrained(auction, steps):
    """One kW at a time, from the cheapest."""
    scheduled, price = [0] * len(steps), 0
    for at in sorted(range(len(steps)), key=lambda at: steps[at].price_hundredths):
        for _ in range(steps[at].size_kw):
            value = worth(auction, sum(scheduled) + 1)
            if value is not None and value >= steps[at].price_hundredths:
                scheduled[at] += 1
                price = steps[at].price_hundredths
    pairs = zip(steps, scheduled, strict=True)
    return price, [kw if step.flexible or kw == step.size_kw else 0 for step, kw in pairs]
