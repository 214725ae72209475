"""Invents the rival CMUs and companies of an auction, with a real one's mix and sizes."""

import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, islice, product
from typing import Any, NamedTuple

import numpy as np

from exitbid.market.assumptions import Assumptions, Market, MarketRow, Technology, technology_named
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.design2013_rivals import in_zones
from exitbid.market.history.parameters import GAS, History, RivalGroup, shipped_history
from exitbid.market.rivals import assume_statuses
from exitbid.market.seeds import Stream, generator
from exitbid.market.volumes import drawn_volume_kw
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
_GROUPS = {Technology.DSR: RivalGroup.DSR, Technology.INTERCONNECTOR: RivalGroup.INTERCONNECTOR}
_NEW_BUILD = {
    RivalGroup.NEW_GAS: GAS,
    RivalGroup.NEW_OTHER: (Technology.BATTERIES, Technology.WIND_AND_SOLAR),
}
_REFURBISHED = (*GAS, Technology.CHP, Technology.HYDRO)
_KINDS = {
    RivalGroup.EXISTING: Kind.EXISTING,
    RivalGroup.NEW_GAS: Kind.NEW_BUILD,
    RivalGroup.NEW_OTHER: Kind.NEW_BUILD,
    RivalGroup.DSR: Kind.DSR,
    RivalGroup.INTERCONNECTOR: Kind.INTERCONNECTOR,
}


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
    history: History | None = None,
) -> tuple[Cmu, ...]:
    """Rivals that, with my CMUs, make up `entered_kw`, or else that market's usual volume.

    None has an id or a company name of mine.
    """
    assumptions = assumptions or default_assumptions()
    random = generator(seed, Stream.MARKET)
    if market is Market.HISTORY:
        fitted = _of_history(auction, mine, history or shipped_history(), entered_kw, random)
        return in_zones(auction, mine, fitted, random)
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


def _of_history(
    auction: Auction,
    mine: Sequence[Cmu],
    history: History,
    entered_kw: int | None,
    random: np.random.Generator,
) -> list[Cmu]:
    """Each group has its usual share of this kind of auction. A given volume is met exactly."""
    my_kw = sum(cmu.capacity_kw for cmu in mine)
    if entered_kw is None:
        entered_kw = at_least_room_for(mine, drawn_volume_kw(auction, history, random.random()))
    profile = history.profile(auction)
    mix = profile.mix_in(auction)
    refurbishing = 0 if auction.longest_term_years == 1 else profile.most_refurbishing
    units = list(_units(random, entered_kw))
    groups, refurbishes = _grouped(units, mix, refurbishing * random.random(), random)

    totals_mw = dict.fromkeys(RivalGroup, 0.0)
    for unit, group in zip(units, groups, strict=True):
        totals_mw[group] += unit.size_mw
    shares = np.array([mix[group] / totals_mw[group] for group in groups])
    shares *= [unit.size_mw for unit in units]
    ends_kw = np.rint(shares.cumsum() / shares.sum() * max(entered_kw - my_kw, 0)).astype(np.int64)
    sizes_kw = np.diff(ends_kw, prepend=0).tolist()

    ids, rivals = _ids({cmu.cmu_id.casefold() for cmu in mine}), []
    for place, owner in enumerate(_owners(random, len(units), mine)):
        if sizes_kw[place]:
            unit = units[place]._replace(refurbishing=place in refurbishes)
            kind = _KINDS[groups[place]]
            rivals.append(_cmu(random, next(ids), owner, unit, sizes_kw[place], kind))
    return rivals


def at_least_room_for(mine: Sequence[Cmu], entered_kw: int) -> int:
    """A volume that was only drawn, raised if it would leave my company with too few rivals."""
    my_kw = sum(cmu.capacity_kw for cmu in mine)
    return max(entered_kw, my_kw + round(entered_kw * _LEAST_RIVAL_SHARE))


def _grouped(
    units: Sequence[_Unit],
    mix: Mapping[RivalGroup, float],
    refurbishing_share: float,
    random: np.random.Generator,
) -> tuple[list[RivalGroup], set[int]]:
    """Each unit's group, and the places of those that refurbish."""
    technologies = [technology_named(unit.technology) for unit in units]
    groups = [_GROUPS.get(technology, RivalGroup.EXISTING) for technology in technologies]
    total_mw, order = sum(unit.size_mw for unit in units), random.permutation(len(units)).tolist()

    def pick(share: float, among: Collection[Technology]) -> Iterator[int]:
        room_mw = share * total_mw
        for place in order:
            is_free = groups[place] is RivalGroup.EXISTING and technologies[place] in among
            if is_free and units[place].size_mw <= room_mw:
                room_mw -= units[place].size_mw
                yield place

    for group, among in _NEW_BUILD.items():
        for place in pick(mix[group], among):
            groups[place] = group
    return groups, set(pick(refurbishing_share, _REFURBISHED))


def _usual_volume_kw(auction: Auction, row: MarketRow) -> int:
    level_pence = min(auction.net_cone_pence * row.level_percent // 100, auction.price_cap_pence)
    return demand_kw(auction, level_pence) * row.volume_percent // 100


@cache
def _make_up() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "market.toml").read_text("utf-8"))


def _units(random: np.random.Generator, size_kw: int) -> Iterator[_Unit]:
    make_up = _make_up()
    scale = min((size_kw / 1000 / make_up["reference_mw"]) ** _COUNT_EXPONENT, _MOST_COUNT_SCALE)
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


def _cmu(
    random: np.random.Generator,
    cmu_id: str,
    owner: str,
    unit: _Unit,
    size_kw: int,
    kind: Kind = Kind.EXISTING,
) -> Cmu:
    cmu = Cmu(
        cmu_id,
        size_kw,
        kind,
        price_maker=kind.price_maker_by_default,
        years=LONGEST_TERM_YEARS if kind is Kind.NEW_BUILD else 1,
        company=_company(owner),
        name=f"{owner} {unit.label}",
        technology=unit.technology,
    )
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
