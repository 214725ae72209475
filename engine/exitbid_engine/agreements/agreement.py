"""A capacity agreement, and the terms that its auction gives it."""

from dataclasses import dataclass
from datetime import date

from exitbid_engine.agreements.months import DAY, EARLIEST_YEAR, LATEST_YEAR, year_start
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep
from exitbid_engine.amounts import PER_KW_HINT, megawatts, pounds
from exitbid_engine.gb.cmus import LONGEST_TERM_YEARS
from exitbid_engine.problems import Problem, Refusal

HIGHEST_PRICE_PENCE = 100_000
"""Over ten times any Price Cap so far, so a price above it was meant per MW."""


@dataclass(frozen=True, slots=True)
class Terms:
    """What an auction fixes for all its agreements."""

    auction: str = ""
    base_year: int | None = None
    """The year of the base period's October. None is not indexed, as in a T-1."""
    termination_pence_per_mw: tuple[int, ...] = ()
    """The termination fees, TF1 first."""
    monthly_cap_percent: int = 200
    annual_cap_percent: int = 100
    assumed: bool = False
    """Whether the fees and caps are taken from another auction."""
    base_assumed: bool = False
    """The auction is indexed, and its base period is not known."""


@dataclass(frozen=True, slots=True)
class Holder:
    """The company that holds an agreement."""

    company: str = ""
    company_number: str = ""
    address: str = ""
    contact: str = ""


@dataclass(frozen=True, slots=True)
class Agreement:
    """A capacity agreement: one CMU's capacity and price, for a term of Delivery Years."""

    cmu_id: str
    capacity_kw: int
    price_pence: int
    delivery_year: int
    """The first Delivery Year: 2027 is 2027/28."""
    years: int = 1
    terms: Terms = Terms()
    holder: Holder = Holder()
    metering: str = ""
    """Its BM Unit ids, or how it is made up and metered."""
    works: tuple[tuple[str, date], ...] = ()
    """A new unit's milestones."""

    @property
    def delivery_years(self) -> range:
        return range(self.delivery_year, self.delivery_year + self.years)

    @property
    def first_day(self) -> date:
        return year_start(self.delivery_year)

    @property
    def last_day(self) -> date:
        return year_start(self.delivery_year + self.years) - DAY


def check_agreement(agreement: Agreement) -> None:
    base_year = agreement.terms.base_year
    rules = [
        ("mw", agreement.capacity_kw > 0, "The capacity must be above 0 MW."),
        (
            "price",
            0 <= agreement.price_pence <= HIGHEST_PRICE_PENCE,
            f"The price must be from £0 to {pounds(HIGHEST_PRICE_PENCE)}. {PER_KW_HINT}",
        ),
        (
            "years",
            1 <= agreement.years <= LONGEST_TERM_YEARS,
            f"The term must be from 1 to {LONGEST_TERM_YEARS} years.",
        ),
        (
            "delivery_year",
            EARLIEST_YEAR <= agreement.delivery_year <= LATEST_YEAR,
            f"The Delivery Year must start from {EARLIEST_YEAR} to {LATEST_YEAR}.",
        ),
        (
            "base_year",
            base_year is None or EARLIEST_YEAR <= base_year < agreement.delivery_year,
            "The base period must come before the Delivery Year.",
        ),
    ]
    broken = [(key, text) for key, holds, text in rules if not holds]
    if broken:
        raise Refusal(Problem("bad-agreement", text, agreement.cmu_id, key) for key, text in broken)


def termination_fees(agreement: Agreement) -> tuple[Figure, ...]:
    """One for each of the auction's rates. The ground for termination decides which is due."""
    terms, size = agreement.terms, megawatts(agreement.capacity_kw)
    rule = "Electricity Capacity Regulations 2014, regulation 43"
    fees = []
    for place, rate_pence in enumerate(terms.termination_pence_per_mw, start=1):
        fee = UnitOfMeasure.CAPACITY.scale * agreement.capacity_kw * rate_pence
        line = WorkingStep(
            f"{size} × {pounds(rate_pence)}/MW = {UnitOfMeasure.MONEY.full(fee)}", rule
        )
        fees.append(
            Figure(f"Termination fee TF{place}", fee, UnitOfMeasure.MONEY, (line,), terms.assumed)
        )
    return tuple(fees)
