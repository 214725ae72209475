"""What is assumed about rivals, by group of technologies: a table that a bidder can edit."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from exitbid_engine.amounts import pounds
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_engine.problems import Problem

HIGHEST_PRICE_PENCE = 100_000


class Technology(StrEnum):
    """A group of technologies that the model of rivals treats alike."""

    CCGT = "CCGT"
    PEAKERS = "OCGT and engines"
    CHP = "CHP"
    NUCLEAR = "Nuclear"
    BATTERIES = "Storage under 8 hours"
    HYDRO = "Hydro and long storage"
    BIOMASS = "Biomass and waste"
    WIND_AND_SOLAR = "Wind and solar"
    DSR = "DSR"
    INTERCONNECTOR = "Interconnectors"
    OTHER = "Other"


# The first match counts: a CMU can list several technologies.
_PATTERNS = {
    Technology.DSR: r"\bdsr\b|demand.side",
    Technology.INTERCONNECTOR: r"interconnector",
    Technology.CCGT: r"ccgt|combined cycle",
    Technology.CHP: r"\bchp\b|combined heat",
    Technology.PEAKERS: r"ocgt|open cycle|reciprocating|engine|diesel",
    Technology.NUCLEAR: r"nuclear",
    Technology.HYDRO: r"hydro(?!gen)|pumped|duration (?:[89]|1[0-9])(?:\.[0-9])? ?h",
    Technology.BATTERIES: r"storage|batter|\bbess\b",
    Technology.BIOMASS: r"biomass|waste|\befw\b",
    Technology.WIND_AND_SOLAR: r"wind|solar|photovoltaic",
}


def technology_of(cmu: Cmu) -> Technology:
    if cmu.kind is Kind.DSR:
        return Technology.DSR
    if cmu.kind is Kind.INTERCONNECTOR:
        return Technology.INTERCONNECTOR
    return technology_named(cmu.technology)


@lru_cache(maxsize=1024)
def technology_named(text: str) -> Technology:
    matches = (group for group, words in _PATTERNS.items() if re.search(words, text, re.IGNORECASE))
    return next(matches, Technology.OTHER)


class Market(StrEnum):
    """Where a simulated market's prices and volume come from."""

    HISTORY = "history"
    """Fitted to real auctions. The others are named markets, which follow the assumptions."""
    TIGHT = "tight"
    TYPICAL = "typical"
    OVERSUPPLIED = "oversupplied"


NAMED_MARKETS = (Market.TIGHT, Market.TYPICAL, Market.OVERSUPPLIED)


class RivalRole(StrEnum):
    """What decides a rival's prices, beside its technology."""

    PRICE_TAKER = "price-taker"
    PRICE_MAKER = "price-maker"
    """An existing CMU or DSR that may exit above the threshold."""
    NEW_BUILD = "new-build"

    @property
    def label(self) -> str:
        return "New build" if self is RivalRole.NEW_BUILD else self.value.replace("-", " ").title()


@dataclass(frozen=True, slots=True)
class RivalRow:
    """What is assumed of the bids of rivals with one technology and role."""

    technology: Technology
    role: RivalRole
    bid_percent: int
    """The CMUs that place an Exit Bid."""
    lowest_pence: int
    highest_pence: int
    share_percent: int | None = None
    """Where a file does not say: the CMUs that are new build, or the existing ones that are
    Price Makers. None for Price Takers, who are the rest."""


@dataclass(frozen=True, slots=True)
class MarketRow:
    """What is assumed of the prices and volume in one kind of market."""

    market: Market
    level_percent: int
    """Multiplies every rival's prices."""
    spread_percent: int
    """How much dearer or cheaper than that level one whole market can be."""
    volume_percent: int
    """What enters a generated market, against demand at the level times Net CONE."""


@dataclass(frozen=True, slots=True)
class Assumptions:
    """All that the model of rivals assumes, which a bidder can see and edit."""

    rivals: tuple[RivalRow, ...]
    markets: tuple[MarketRow, ...]
    reference_price_cap_pence: int
    """Under another Price Cap, the prices scale with it."""
    round_price_percent: int
    one_year_percent: int
    pre_refurb_percent: int

    def market(self, market: Market) -> MarketRow:
        return next(row for row in self.markets if row.market == market)

    def rival(self, technology: Technology, role: RivalRole) -> RivalRow:
        """That technology's row, or the one for other technologies."""
        rows = {row.technology: row for row in self.rivals if row.role == role}
        return rows.get(technology) or rows[Technology.OTHER]

    def share_percent(self, technology: Technology, role: RivalRole) -> int:
        row = self.rival(technology, role)
        return (row.share_percent or 0) if row.technology == technology else 0


def assumption_problems(assumptions: Assumptions) -> list[Problem]:
    """Every reason that these cannot be used, each with its key in an assumptions file."""
    faults = [
        *_price_faults("", "reference_price_cap", assumptions.reference_price_cap_pence, 1),
        *_percent_faults("", "round_price_percent", assumptions.round_price_percent),
        *_percent_faults("", "one_year_percent", assumptions.one_year_percent),
        *_percent_faults("", "pre_refurb_percent", assumptions.pre_refurb_percent),
        *_row_count_faults(assumptions),
    ]
    for market in assumptions.markets:
        where = f"The {market.market} market: "
        faults += _percent_faults(where, "level_percent", market.level_percent, 1, 500)
        faults += _percent_faults(where, "spread_percent", market.spread_percent, 0, 95)
        faults += _percent_faults(where, "volume_percent", market.volume_percent, 50, 300)
    for row in assumptions.rivals:
        faults += _rival_faults(row)
    return [Problem("bad-assumption", message, field=key) for key, message in faults]


_Faults = Iterator[tuple[str, str]]


def _rival_faults(row: RivalRow) -> _Faults:
    where = f"{row.technology}, {row.role.label}: "
    yield from _percent_faults(where, "bid_percent", row.bid_percent)
    yield from _price_faults(where, "lowest", row.lowest_pence)
    yield from _price_faults(where, "highest", row.highest_pence)
    if row.highest_pence < row.lowest_pence:
        yield "highest", f"{where}the highest price must be {pounds(row.lowest_pence)} or more."
    if row.role is RivalRole.PRICE_TAKER and row.share_percent is not None:
        yield "share_percent", f"{where}Price Takers are the rest, and take no share."
    elif row.role is not RivalRole.PRICE_TAKER and row.share_percent is None:
        yield "share_percent", f"{where}give a share from 0% to 100%."
    else:
        yield from _percent_faults(where, "share_percent", row.share_percent or 0)


def _row_count_faults(assumptions: Assumptions) -> _Faults:
    markets = Counter(row.market for row in assumptions.markets)
    if markets[Market.HISTORY]:
        yield "markets", "The history market is fitted to real auctions, and takes no row."
    for market in NAMED_MARKETS:
        if markets[market] != 1:
            yield "markets", f"The {market} market needs one row, and has {markets[market]}."
    rivals = Counter((row.technology, row.role) for row in assumptions.rivals)
    for technology, role in sorted({*rivals, *((Technology.OTHER, role) for role in RivalRole)}):
        if (count := rivals[technology, role]) != 1:
            yield "rivals", f"{technology}, {role.label} needs one row, and has {count}."


def _percent_faults(where: str, key: str, value: int, least: int = 0, most: int = 100) -> _Faults:
    if not least <= value <= most:
        yield key, f"{where}{key} must be from {least} to {most}."


def _price_faults(where: str, key: str, price_pence: int, least_pence: int = 0) -> _Faults:
    if not least_pence <= price_pence <= HIGHEST_PRICE_PENCE:
        yield key, f"{where}{key} must be {pounds(least_pence)} to {pounds(HIGHEST_PRICE_PENCE)}."
