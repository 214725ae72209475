"""An auction's published parameters: caps, demand curve, areas and gate."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from exitbid_engine.amounts import quoted
from exitbid_engine.isem.money import RATE_SCALE, money
from exitbid_engine.problems import Problem
from exitbid_engine.timetable import Timetable, Window

MOST_AREAS = 100
MOST_DEMAND_POINTS = 100
# Beyond these the solver's floating point could no longer tell one kW or cent from the next.
MOST_KW = 1_000_000_000
MOST_CENTS = 1_000_000_000


@dataclass(frozen=True, slots=True)
class IsemPoint:
    """A corner of the Irish demand curve."""

    capacity_kw: int
    price_cents: int


@dataclass(frozen=True, slots=True)
class Area:
    """A Locational Capacity Constraint."""

    name: str
    minimum_kw: int
    within: str | None = None
    """For a Level 2 area, the Level 1 area around it."""


@dataclass(frozen=True, slots=True)
class IsemAuction:
    """An Irish auction's published parameters."""

    name: str
    price_cap_cents: int
    existing_price_cap_cents: int
    demand: tuple[IsemPoint, ...]
    """The demand curve: flat before the first point, straight between, and nothing after."""
    areas: tuple[Area, ...] = ()
    sterling_rate_millionths: int | None = None
    """Pounds to the euro: 880,000 is £0.88."""
    gate: Window | None = None
    capacity_year: str | None = None
    support_phone: str | None = None

    @property
    def title(self) -> str:
        """The name as it is shown."""
        return self.name

    @property
    def round_count(self) -> int:
        return 1

    @property
    def timetable(self) -> Timetable:
        return (self.gate,) if self.gate else ()

    def areas_around(self, name: str | None) -> tuple[str, ...]:
        """The areas that a unit in that one counts toward, the inner one first."""
        for area in self.areas:
            if area.name == name:
                return (area.name,) if area.within is None else (area.name, area.within)
        return ()


def auction_problems(auction: IsemAuction) -> list[Problem]:
    """Every reason that these parameters make no auction, each with its key in an auction file."""
    rate, gate = auction.sterling_rate_millionths, auction.gate
    rules = [
        ("name", bool(auction.name.strip()), "The auction needs a name."),
        (
            "price_cap",
            0 < auction.price_cap_cents <= MOST_CENTS,
            f"The Auction Price Cap must be above €0 and at most {money(MOST_CENTS)}.",
        ),
        (
            "existing_price_cap",
            0 <= auction.existing_price_cap_cents <= auction.price_cap_cents,
            "The Existing Capacity Price Cap must be from €0 up to the Auction Price Cap, "
            f"{money(auction.price_cap_cents)}.",
        ),
        (
            "sterling_rate",
            rate is None or RATE_SCALE // 10 <= rate <= RATE_SCALE * 10,
            "The exchange rate is pounds to the euro, from 0.1 to 10.",
        ),
        (
            "gate_closes",
            gate is None or gate.opens_ms < gate.closes_ms,
            "The gate must close after it opens.",
        ),
    ]
    faults = [(key, text) for key, holds, text in rules if not holds]
    faults += [("demand", text) for text in _demand_faults(auction.demand)]
    faults += [("areas", text) for text in _area_faults(auction.areas)]
    return [Problem("bad-parameter", text, field=key) for key, text in faults]


def _demand_faults(points: tuple[IsemPoint, ...]) -> Iterator[str]:
    if not 2 <= len(points) <= MOST_DEMAND_POINTS:
        yield f"The demand curve needs from 2 to {MOST_DEMAND_POINTS} points."
        return
    for number, point in enumerate(points, 1):
        if not (0 <= point.capacity_kw <= MOST_KW and 0 <= point.price_cents <= MOST_CENTS):
            yield (
                f"Point {number} of the demand curve must be from 0 to {MOST_KW // 1000:,} MW "
                f"and from €0 to {money(MOST_CENTS)}."
            )
    for number, (left, right) in enumerate(pairwise(points), 2):
        if right.capacity_kw < left.capacity_kw or right.price_cents > left.price_cents:
            yield (
                f"Point {number} of the demand curve has fewer MW or a higher price than the one "
                "before. Write each as [MW, price], from left to right."
            )
    if points[-1].capacity_kw == 0:
        yield "The demand curve must end above 0 MW."


def _area_faults(areas: tuple[Area, ...]) -> Iterator[str]:
    if len(areas) > MOST_AREAS:
        yield f"An auction has at most {MOST_AREAS} areas."
        return
    for name, count in Counter(area.name.casefold() for area in areas).items():
        if count > 1:
            yield f"{count} areas are called {quoted(name)}. Give each its own name."
    outer = {area.name: area.within for area in areas}
    for area in areas:
        if not area.name.strip():
            yield "Every area needs a name."
        if not 0 <= area.minimum_kw <= MOST_KW:
            yield f"The minimum of {quoted(area.name)} must be from 0 to {MOST_KW // 1000:,} MW."
        if fault := _nesting_fault(area.name, outer):
            yield fault


def _nesting_fault(name: str, outer: dict[str, str | None]) -> str | None:
    chain = [name]
    while (around := outer[chain[-1]]) is not None:
        path = " within ".join(map(quoted, [*chain, around]))
        if around not in outer:
            return f"The area {quoted(around)} is unknown: {path}. Add it, or correct the name."
        if around in chain:
            return f"Areas are nested in a circle: {path}. The outer one must be within none."
        chain.append(around)
    if len(chain) > 2:
        return f"Areas nest two deep at most, and here is {' within '.join(map(quoted, chain))}."
    return None
