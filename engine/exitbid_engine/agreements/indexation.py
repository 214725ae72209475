"""The price of a Delivery Year: the cleared price, moved by CPI since the base period."""

from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.months import Month, months_of, year_text
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, number, percent
from exitbid_engine.problems import Problem, Refusal

WINTER_MONTHS = 7
LOWEST_INFLATION, HIGHEST_INFLATION = Fraction(-1, 2), Fraction(1)
RULE = "Electricity Capacity Regulations 2014, Schedule 1, paragraph 3"


@dataclass(frozen=True, slots=True)
class Cpi:
    """The all-items index: by month, or else as each winter's sum from October to April."""

    source: str = "the CPI series"
    months: tuple[tuple[Month, Fraction], ...] = ()
    winter_sums: tuple[tuple[int, Fraction], ...] = ()


def indexed_price(
    agreement: Agreement, year: int, cpi: Cpi, inflation: Fraction | None = None
) -> Figure:
    """`inflation` is a share a year, and stands in only for months after the series ends."""
    label, base_year = f"Price for {year_text(year)}", agreement.terms.base_year
    cleared = UnitOfMeasure.PRICE.full(agreement.price_pence)
    if base_year is None:
        line = WorkingStep(f"{cleared}, as cleared: this agreement is not indexed", RULE)
        return Figure(label, agreement.price_pence, UnitOfMeasure.PRICE, (line,))
    if inflation is not None:
        check_inflation(inflation)
    base, recent = (winter_mean(cpi, winter, inflation) for winter in (base_year, year - 1))
    price = agreement.price_pence * recent.exact / base.exact
    ratio = f"{number(recent.exact)} ÷ {number(base.exact)}"
    line = WorkingStep(f"{cleared} × {ratio} = {UnitOfMeasure.PRICE.full(price)}", RULE)
    working = (*base.working, *recent.working, line)
    if agreement.terms.base_assumed:
        working += (
            WorkingStep(f"Assumed: the base period is the winter of {year_text(base_year)}"),
        )
    assumed = base.assumed or recent.assumed or agreement.terms.base_assumed
    return Figure(label, price, UnitOfMeasure.PRICE, working, assumed)


def check_inflation(inflation: Fraction) -> None:
    if not LOWEST_INFLATION <= inflation <= HIGHEST_INFLATION:
        limits = f"{percent(LOWEST_INFLATION)} to {percent(HIGHEST_INFLATION)}"
        message = f"Inflation must be from {limits} a year."
        raise Refusal(Problem("bad-inflation", message, field="inflation"))


def winter_mean(cpi: Cpi, year: int, inflation: Fraction | None) -> Figure:
    """Mean CPI from October of `year` to the next April."""
    label = f"Mean CPI, October {year} to April {year + 1}"
    parts = (_by_month if cpi.months else _by_winter)(cpi, year, inflation)
    mean = sum((value for value, _ in parts), Fraction(0)) / WINTER_MONTHS
    summed = " + ".join(number(value, at_most=4) for value, _ in parts)
    summed = f"({summed})" if len(parts) > 1 else f"a sum of {summed}"
    lines = [WorkingStep(f"{label}: {summed} ÷ {WINTER_MONTHS} = {number(mean)}", cpi.source)]
    assumed = any(ahead for _, ahead in parts)
    if assumed and inflation is not None:
        rise = f"{percent(inflation)} above the year before"
        lines.append(WorkingStep(f"Assumed: CPI after the published series ends is {rise}"))
    return Figure(label, mean, UnitOfMeasure.NONE, tuple(lines), assumed)


def _by_month(cpi: Cpi, year: int, inflation: Fraction | None) -> list[tuple[Fraction, int]]:
    """Each month's index, with the number of years that it was carried forward."""
    known = dict(cpi.months)
    latest = max(known)
    parts, missing = [], []
    for month in months_of(year)[:WINTER_MONTHS]:
        ahead = 0
        if inflation is not None and month > latest:
            ahead = month.year - latest.year + (month.number > latest.number)
        origin = month.plus(-12 * ahead)
        if origin in known:
            parts.append((known[origin] * (1 + (inflation or 0)) ** ahead, ahead))
        else:
            missing.append(origin)
    if missing:
        raise _missing(cpi, ", ".join(map(str, missing)), in_future=missing[0] > latest)
    return parts


def _by_winter(cpi: Cpi, year: int, inflation: Fraction | None) -> list[tuple[Fraction, int]]:
    known = dict(cpi.winter_sums)
    beyond = max(0, year - max(known, default=year))
    ahead = 0 if inflation is None else beyond
    if year - ahead not in known:
        raise _missing(cpi, f"October {year} to April {year + 1}", in_future=beyond > 0)
    return [(known[year - ahead] * (1 + (inflation or 0)) ** ahead, ahead)]


def _missing(cpi: Cpi, months: str, *, in_future: bool) -> Refusal:
    remedy = "Set an inflation rate to assume, or use" if in_future else "Use"
    message = f"There is no CPI for {months} in {cpi.source}. {remedy} ONS's full series D7BT."
    return Refusal(Problem("missing-cpi", message, field="inflation" if in_future else "cpi"))
