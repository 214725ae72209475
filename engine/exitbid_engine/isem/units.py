"""A Capacity Market Unit as it qualified, with the volume it must offer and its caps."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid_engine.amounts import quoted
from exitbid_engine.isem.auction import MOST_KW, IsemAuction
from exitbid_engine.isem.money import Currency, money, most_pence_within, to_cents, to_pence
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added

LONGEST_TERM_YEARS = 10
LONGEST_EXISTING_YEARS = 5

_NO_RATE = "A unit in sterling needs the auction's exchange rate: add sterling_rate to the auction."


class Capacity(StrEnum):
    """Whether capacity exists already or is new."""

    EXISTING = "existing"
    NEW = "new"


@dataclass(frozen=True, slots=True)
class Unit:
    """A Capacity Market Unit, as it qualified for an Irish auction."""

    cmu_id: str
    area: str | None = None
    """The innermost area that it lies in."""
    existing_kw: int = 0
    new_kw: int = 0
    firm_kw: int = 0
    """The Firm Offer Requirement."""
    max_years: int = 1
    """The longest term for its new capacity."""
    exempt: bool | None = False
    """Whether a multi-year step may clear above the price. None is withheld."""
    clean: bool = False
    own_cap_cents: int | None = None
    """A cap of its own, which replaces the Existing Capacity Price Cap."""
    currency: Currency = Currency.EURO
    company: str = ""
    name: str = ""
    lottery: int | None = None
    """Its number for breaking ties. With None, one is drawn from the auction's seed."""
    existing_max_years: int = added(1)
    """The longest term for its existing capacity: above 1 with an Intermediate Length Contract."""

    @property
    def required_kw(self) -> int:
        """The existing capacity that it must offer."""
        return min(self.existing_kw, self.firm_kw)

    def qualified_kw(self, capacity: Capacity) -> int:
        return self.existing_kw if capacity is Capacity.EXISTING else self.new_kw

    def longest_years(self, capacity: Capacity) -> int:
        return self.existing_max_years if capacity is Capacity.EXISTING else self.max_years


def cap_cents(auction: IsemAuction, unit: Unit, capacity: Capacity) -> int:
    if capacity is Capacity.NEW:
        return auction.price_cap_cents
    return auction.existing_price_cap_cents if unit.own_cap_cents is None else unit.own_cap_cents


def cap_hundredths(auction: IsemAuction, unit: Unit, capacity: Capacity) -> int:
    """The highest price that the unit may offer, in its own currency."""
    cents = cap_cents(auction, unit, capacity)
    return cents if unit.currency is Currency.EURO else most_pence_within(cents, _rate(auction))


def in_euro(auction: IsemAuction, currency: Currency, hundredths: int) -> int:
    return hundredths if currency is Currency.EURO else to_cents(hundredths, _rate(auction))


def in_currency(auction: IsemAuction, currency: Currency, cents: int) -> int:
    return cents if currency is Currency.EURO else to_pence(cents, _rate(auction))


def _rate(auction: IsemAuction) -> int:
    if auction.sterling_rate_millionths is None:
        raise Refusal(Problem("no-rate", _NO_RATE, field="currency"))
    return auction.sterling_rate_millionths


def unit_problems(auction: IsemAuction, unit: Unit) -> list[Problem]:
    """Every reason that a unit cannot enter, each with its column in a table of units."""
    names = [area.name for area in auction.areas]
    remedy = f"Use one of {', '.join(names)}, or none." if names else "This auction has no areas."
    sizes = {"existing_mw": unit.existing_kw, "new_mw": unit.new_kw, "firm_mw": unit.firm_kw}
    rules = [
        ("cmu_id", bool(unit.cmu_id), "A unit needs an id."),
        (
            "area",
            unit.area is None or unit.area in names,
            f"The area {quoted(unit.area or '')} is unknown. {remedy}",
        ),
        *(
            (key, 0 <= size_kw <= MOST_KW, f"A capacity is from 0 to {MOST_KW // 1000:,} MW.")
            for key, size_kw in sizes.items()
        ),
        (
            "existing_mw",
            bool(unit.existing_kw or unit.new_kw),
            "A unit needs existing or new capacity above 0 MW.",
        ),
        (
            "max_years",
            1 <= unit.max_years <= LONGEST_TERM_YEARS,
            f"The longest term must be from 1 to {LONGEST_TERM_YEARS} years.",
        ),
        (
            "existing_max_years",
            1 <= unit.existing_max_years <= LONGEST_EXISTING_YEARS,
            f"The longest term for existing capacity is from 1 to {LONGEST_EXISTING_YEARS} years.",
        ),
        (
            "price_cap",
            0 <= (unit.own_cap_cents or 0) <= auction.price_cap_cents,
            "A unit's own cap must be from €0 up to the Auction Price Cap, "
            f"{money(auction.price_cap_cents)}.",
        ),
        (
            "currency",
            unit.currency is Currency.EURO or auction.sterling_rate_millionths is not None,
            _NO_RATE,
        ),
    ]
    return [
        Problem("bad-unit", f"Unit {quoted(unit.cmu_id)}: {text}", unit.cmu_id, key)
        for key, holds, text in rules
        if not holds
    ]
