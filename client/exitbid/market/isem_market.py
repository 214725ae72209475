"""An invented all-island market, and an invented company to rehearse as. All of it is assumed."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from exitbid.files.isem.auctions import ALL_ISLAND, TODAY, load_auction
from exitbid.files.isem.examples import IsemExample
from exitbid.market.seeds import Stream, generator
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.offers import MOST_STEPS, IsemOffer, OfferStep
from exitbid_engine.isem.units import (
    LONGEST_EXISTING_YEARS,
    LONGEST_TERM_YEARS,
    Capacity,
    Unit,
    cap_hundredths,
)

SAMPLE_COMPANY = "Example Island Power Ltd"
RIVAL_UNITS = 126

_DUBLIN, _REST, _NORTH = "Greater Dublin", "Rest of Ireland", "Northern Ireland"
_UNITS_A_COMPANY = 4


class _Region(NamedTuple):
    area: str
    prefix: str
    share_of_units: float
    existing_kw: int
    new_kw: int


# Dublin and the North have little to spare over their minimums, so those usually bind.
_REGIONS = (
    _Region(_REST, "IE", 0.55, 4_500_000, 500_000),
    _Region(_DUBLIN, "DU", 0.20, 1_350_000, 350_000),
    _Region(_NORTH, "NI", 0.25, 1_750_000, 250_000),
)
_SHARE_WITH_NEW = 0.3
_SHARE_FLEXIBLE = 0.5
_SHARE_CLEAN = 0.3
_SHARE_WITH_OWN_CAP = 0.1
_SHARE_EXEMPT = 0.5
_SHARE_MULTI_YEAR = 0.6


def sample_units() -> tuple[Unit, ...]:
    """Existing and new capacity, alone and together, in every area and both currencies."""
    named = (
        (Unit("BAY01", _DUBLIN, existing_kw=210_000, firm_kw=210_000), "Bay CCGT"),
        (Unit("BOG02", _REST, 96_000, 40_000, 80_000, LONGEST_TERM_YEARS), "Bog peaker"),
        (Unit("CAPE03", _REST, new_kw=18_500, max_years=10, clean=True), "Cape battery"),
        (
            Unit("LOUGH04", _NORTH, 120_000, 25_000, 120_000, currency=Currency.STERLING),
            "Lough OCGT",
        ),
    )
    return tuple(replace(unit, name=name, company=SAMPLE_COMPANY) for unit, name in named)


def generate_market(
    seed: int, rival_units: int = RIVAL_UNITS, name: str = ALL_ISLAND
) -> IsemExample:
    """A practice auction with the sample company and its rivals, all with five steps.

    More rivals share the same capacity. In a rehearsal, drop the offers of the user's own units.
    """
    auction, chance = load_auction(name), generator(seed, Stream.MARKET)
    rivals = [
        unit
        for region in _REGIONS
        for unit in _rivals(auction, region, round(region.share_of_units * rival_units), chance)
    ]
    units = (*sample_units(), *rivals)
    if name == TODAY:
        units = tuple(map(_with_intermediate_contract, units))
    return IsemExample(auction, units, generate_offers(auction, units, seed))


def generate_offers(
    auction: IsemAuction, units: tuple[Unit, ...], seed: int
) -> dict[str, IsemOffer]:
    """Offers that pass the checks, for any units in any auction."""
    chance = generator(seed, Stream.BIDS)
    return {unit.cmu_id: _offer(auction, unit, chance) for unit in units}


def _with_intermediate_contract(unit: Unit) -> Unit:
    """For the sample's largest station, and for rivals whose costs earned a cap of their own."""
    if unit.existing_kw and (unit.own_cap_cents or unit.cmu_id == "BAY01"):
        return replace(unit, existing_max_years=LONGEST_EXISTING_YEARS)
    return unit


def _rivals(
    auction: IsemAuction, region: _Region, count: int, chance: np.random.Generator
) -> list[Unit]:
    with_new = max(1, round(count * _SHARE_WITH_NEW))
    # A third of the units with new capacity have no other.
    only_new = with_new // 3
    existing_kw = _sizes_kw(region.existing_kw, count - only_new, chance) + [0] * only_new
    new_kw = [0] * (count - with_new) + _sizes_kw(region.new_kw, with_new, chance)
    units = []
    for number, (existing, new) in enumerate(zip(existing_kw, new_kw, strict=True)):
        multi_year = new > 0 and chance.random() < _SHARE_MULTI_YEAR
        own_cap_cents = int(auction.existing_price_cap_cents * chance.uniform(1.1, 2))
        unit = Unit(
            f"{region.prefix}{number + 1:03d}",
            region.area,
            existing,
            new,
            firm_kw=existing,
            max_years=LONGEST_TERM_YEARS if multi_year else 1,
            exempt=multi_year and region.area != _REST and chance.random() < _SHARE_EXEMPT,
            clean=chance.random() < _SHARE_CLEAN,
            own_cap_cents=own_cap_cents if chance.random() < _SHARE_WITH_OWN_CAP else None,
            currency=Currency.STERLING if region.area == _NORTH else Currency.EURO,
            company=f"Rival {region.prefix}{number // _UNITS_A_COMPANY + 1}",
        )
        units.append(unit)
    return units


def _sizes_kw(total_kw: int, count: int, chance: np.random.Generator) -> list[int]:
    """A few large stations and many small ones."""
    weights = np.minimum(chance.lognormal(0, 1.2, count), 12)
    return [max(MOST_STEPS, int(kw)) for kw in total_kw * weights / weights.sum()]


def _offer(auction: IsemAuction, unit: Unit, chance: np.random.Generator) -> IsemOffer:
    new_steps = 0 if not unit.new_kw else 2 if unit.existing_kw else MOST_STEPS
    existing = _steps(auction, unit, Capacity.EXISTING, MOST_STEPS - new_steps, chance)
    return IsemOffer((*existing, *_steps(auction, unit, Capacity.NEW, new_steps, chance)))


def _steps(
    auction: IsemAuction, unit: Unit, capacity: Capacity, count: int, chance: np.random.Generator
) -> list[OfferStep]:
    qualified_kw = unit.qualified_kw(capacity)
    count = min(count, qualified_kw)
    if not count:
        return []
    cuts_kw = sorted(
        int(kw) + 1 for kw in chance.choice(qualified_kw - 1, count - 1, replace=False)
    )
    # Shares of the cap. Some existing steps would ask for more than it, and so tie at it.
    lowest = chance.uniform(0, 0.8) if capacity is Capacity.EXISTING else chance.uniform(0.2, 0.75)
    shares = lowest + np.sort(chance.uniform(0, 0.25, count))
    cap = cap_hundredths(auction, unit, capacity)
    return [
        OfferStep(
            capacity,
            high_kw - low_kw,
            min(cap, round(cap * float(share))),
            flexible=chance.random() < _SHARE_FLEXIBLE,
            years=unit.longest_years(capacity),
        )
        for (low_kw, high_kw), share in zip(
            pairwise((0, *cuts_kw, qualified_kw)), shares, strict=True
        )
    ]
