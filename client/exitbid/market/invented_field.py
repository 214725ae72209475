"""Invents the rival CMUs and companies of an auction, with a real one's mix and sizes."""

import tomllib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, islice, product
from typing import Any, NamedTuple

import numpy as np

from exitbid.market.assumptions import Assumptions, Market, MarketRow
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.design2013_rivals import in_zones
from exitbid.market.rivals import assume_statuses
from exitbid.market.seeds import Stream, generator
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import LONGEST_TERM_YEARS, Cmu, Kind, PreRefurbStatus
from exitbid_engine.gb.demand import demand_kw
from exitbid_resources import FOLDER

_LEAST_RIVAL_SHARE = 0.25
"""Of the market, however large my own company is."""
_COUNT_EXPONENT = 0.6
"""A smaller auction has fewer CMUs and smaller ones: a sixth of the size has a third as many."""
_MOST_COUNT_SCALE = 1.5
_OWNERSHIP_EXPONENT = 1.2
_PRE_REFURB_SHARES = (1.0, 1.0, 0.95, 0.85)
"""Of the refurbished capacity. In the register the two are often equal."""


class _Unit(NamedTuple):
    technology: str
    label: str
    size_mw: float
    refurbishing: bool


def generate_rivals(
    auction: Auction,
    mine: Sequence[Cmu],
    market: Market,
    seed: int,
    assumptions: Assumptions | None = None,
    entered_kw: int | None = None,
) -> tuple[Cmu, ...]:
    """Rivals that, with my CMUs, make up `entered_kw`, or else that market's usual volume.

    None has an id or a company name of mine.
    """
    assumptions = assumptions or default_assumptions()
    random = generator(seed, Stream.MARKET)
    entered_kw = entered_kw or _usual_volume_kw(auction, assumptions.market(market))
    my_kw = sum(cmu.capacity_kw for cmu in mine)
    volume_kw = max(entered_kw - my_kw, entered_kw * _LEAST_RIVAL_SHARE)

    units = list(_units(random, auction.target_kw))
    kw_per_mw = volume_kw / sum(unit.size_mw for unit in units)
    ids = _ids({cmu.cmu_id.casefold() for cmu in mine})
    owners = _owners(random, len(units), mine)
    rivals = [
        _cmu(random, next(ids), owner, unit, max(1, round(unit.size_mw * kw_per_mw)))
        for unit, owner in zip(units, owners, strict=True)
    ]
    everyone = [cmu.cmu_id for cmu in rivals]
    assumed = assume_statuses(rivals, everyone, everyone, seed, assumptions)
    return in_zones(auction, mine, assumed, random)


def _usual_volume_kw(auction: Auction, row: MarketRow) -> int:
    level_pence = min(auction.net_cone_pence * row.level_percent // 100, auction.price_cap_pence)
    return demand_kw(auction, level_pence) * row.volume_percent // 100


@cache
def _make_up() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "market.toml").read_text("utf-8"))


def _units(random: np.random.Generator, target_kw: int) -> Iterator[_Unit]:
    make_up = _make_up()
    scale = min((target_kw / 1000 / make_up["reference_mw"]) ** _COUNT_EXPONENT, _MOST_COUNT_SCALE)
    for row in make_up["technologies"]:
        number = max(1, round(row["count"] * scale))
        # One size from each slice of the distribution keeps every seed's mix near the real one.
        percentiles = (random.permutation(number) + random.random(number)) * 100 / number
        sizes_mw = np.exp(np.interp(percentiles, make_up["percentiles"], np.log(row["sizes_mw"])))
        refurbishing = round(row.get("refurbishing", 0) * scale)
        for index, size_mw in enumerate(sizes_mw.tolist()):
            yield _Unit(row["name"], row["label"], size_mw, index < refurbishing)


def _ids(taken: Collection[str]) -> Iterator[str]:
    ids = (f"SIM{number:04d}" for number in count(1))
    return (cmu_id for cmu_id in ids if cmu_id.casefold() not in taken)


def _owners(random: np.random.Generator, cmu_count: int, mine: Sequence[Cmu]) -> list[str]:
    """A name for each CMU's owner. Most own one CMU and a few own dozens, as in the register."""
    make_up = _make_up()
    taken = {name.casefold() for cmu in mine for name in (cmu.company, cmu.parent_company)}
    names = ["".join(parts) for parts in product(make_up["name_starts"], make_up["name_ends"])]
    shuffled = (names[index] for index in random.permutation(len(names)))
    free = (name for name in shuffled if _company(name).casefold() not in taken)
    owners = list(islice(free, round(cmu_count * make_up["companies_percent"] / 100)))
    weights = 1 / np.arange(2, len(owners) + 2) ** _OWNERSHIP_EXPONENT
    further = random.choice(len(owners), cmu_count - len(owners), p=weights / weights.sum())
    return [owners[index] for index in random.permutation([*range(len(owners)), *further])]


def _company(owner: str) -> str:
    return f"{owner} Energy (simulated)"


def _cmu(random: np.random.Generator, cmu_id: str, owner: str, unit: _Unit, size_kw: int) -> Cmu:
    company, name = _company(owner), f"{owner} {unit.label}"
    cmu = Cmu(cmu_id, size_kw, company=company, name=name, technology=unit.technology)
    if not unit.refurbishing:
        return cmu
    return replace(
        cmu,
        kind=Kind.REFURBISHING,
        price_maker=True,
        years=int(random.choice((3, LONGEST_TERM_YEARS))),
        pre_refurb_kw=max(1, round(size_kw * float(random.choice(_PRE_REFURB_SHARES)))),
        pre_refurb_status=PreRefurbStatus.TAKER,
    )
