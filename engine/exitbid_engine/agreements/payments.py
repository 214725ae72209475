"""What an agreement pays, by month and year over its term."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from exitbid_engine.agreements.agreement import Agreement, check_agreement
from exitbid_engine.agreements.indexation import RULE, Cpi, indexed_price
from exitbid_engine.agreements.months import Month, days_from, months_of, year_text
from exitbid_engine.agreements.weights import Weights
from exitbid_engine.agreements.working import (
    Exact,
    Figure,
    UnitOfMeasure,
    WorkingStep,
    day_text,
    percent,
    total,
)
from exitbid_engine.problems import Problem, Refusal

_money, _capacity = UnitOfMeasure.MONEY.full, UnitOfMeasure.CAPACITY.full


@dataclass(frozen=True, slots=True)
class Basis:
    """The published figures and the assumption that turn an agreement into money."""

    weights: Weights
    cpi: Cpi = field(default_factory=Cpi)
    inflation: Fraction | None = None


@dataclass(frozen=True, slots=True)
class Change:
    """A change to the capacity that is paid for on a range of days, both ends included."""

    first: date
    last: date
    change_kw: Exact
    reason: WorkingStep


@dataclass(frozen=True, slots=True)
class MonthPayment:
    """One month's capacity payment."""

    month: Month
    payment: Figure


@dataclass(frozen=True, slots=True)
class YearPayments:
    """One Delivery Year's price and payments."""

    year: int
    price: Figure
    annual: Figure
    """Capacity × price, with what any changes add or take away."""
    months: tuple[MonthPayment, ...]

    @property
    def figures(self) -> tuple[Figure, ...]:
        return self.price, self.annual, *(month.payment for month in self.months)


@dataclass(frozen=True, slots=True)
class Schedule:
    """An agreement's payments over its whole term."""

    agreement: Agreement
    years: tuple[YearPayments, ...]
    total: Figure

    @property
    def months(self) -> tuple[MonthPayment, ...]:
        return tuple(month for year in self.years for month in year.months)

    @property
    def figures(self) -> tuple[Figure, ...]:
        return *(figure for year in self.years for figure in year.figures), self.total

    def year_of(self, month: Month) -> YearPayments:
        agreement = self.agreement
        if month.delivery_year not in agreement.delivery_years:
            term = f"{day_text(agreement.first_day)} to {day_text(agreement.last_day)}"
            message = f"{month} is outside the agreement, which runs from {term}."
            raise Refusal(Problem("outside-term", message, agreement.cmu_id, "date"))
        return self.years[month.delivery_year - agreement.delivery_year]

    def payment(self, month: Month) -> Figure:
        return next(each.payment for each in self.year_of(month).months if each.month == month)


def payment_schedule(
    agreement: Agreement,
    basis: Basis,
    changes: Sequence[Change] = (),
    *,
    held_kw: int | None = None,
) -> Schedule:
    """`held_kw` is what is held before any change: the whole agreement unless it says otherwise."""
    check_agreement(agreement)
    held_kw = agreement.capacity_kw if held_kw is None else held_kw
    years = tuple(
        _year(
            year,
            indexed_price(agreement, year, basis.cpi, basis.inflation),
            held_kw,
            basis,
            changes,
        )
        for year in agreement.delivery_years
    )
    return Schedule(agreement, years, total("Total over the term", [y.annual for y in years]))


def payment_loss(whole: Schedule, changed: Schedule) -> Figure:
    before, after = whole.total, changed.total
    line = WorkingStep(f"{_money(before.exact)} in full, less the {_money(after.exact)} paid")
    lost = before.exact - after.exact
    return Figure(
        "Payments lost", lost, UnitOfMeasure.MONEY, (line,), before.assumed or after.assumed
    )


def held_on(day: date, held_kw: int, changes: Iterable[Change]) -> Exact:
    changed = sum(each.change_kw for each in changes if each.first <= day <= each.last)
    return max(0, held_kw + changed)


def _year(
    year: int, price: Figure, held_kw: int, basis: Basis, changes: Sequence[Change]
) -> YearPayments:
    months = tuple(
        MonthPayment(month, _month(month, price, held_kw, basis.weights, changes))
        for month in months_of(year)
    )
    whole = held_kw * price.exact
    lines = [
        WorkingStep(
            f"{_capacity(held_kw)} × {UnitOfMeasure.PRICE.full(price.exact)} = {_money(whole)}",
            RULE,
        )
    ]
    # Published factors miss 1 by their rounding, which must not be paid on capacity that is gone.
    paid = sum((each.payment.exact for each in months), Fraction(0))
    moved = paid / sum(basis.weights.shares) - whole
    if moved:
        lines.append(
            WorkingStep(f"The months' changes come to {_money(moved)}: {_money(whole + moved)}")
        )
    assumed = price.assumed or (moved != 0 and basis.weights.assumed_in(year))
    annual = Figure(
        f"Payment for {year_text(year)}", whole + moved, UnitOfMeasure.MONEY, tuple(lines), assumed
    )
    return YearPayments(year, price, annual, months)


def _month(
    month: Month, price: Figure, held_kw: int, weights: Weights, changes: Sequence[Change]
) -> Figure:
    mean_kw, lines = _mean_held(month, held_kw, changes)
    share = weights.share(month)
    payment = mean_kw * price.exact * share
    product = f"{_capacity(mean_kw)} × {UnitOfMeasure.PRICE.full(price.exact)} × {percent(share)}"
    lines.append(WorkingStep(f"{product} = {_money(payment)}", RULE))
    borrowed = weights.assumed_in(month.delivery_year)
    if borrowed:
        lines.append(
            WorkingStep("Assumed: this is not the year's own weighting factor", weights.source)
        )
    return Figure(str(month), payment, UnitOfMeasure.MONEY, tuple(lines), price.assumed or borrowed)


def _mean_held(
    month: Month, held_kw: int, changes: Sequence[Change]
) -> tuple[Exact, list[WorkingStep]]:
    first, last = month.first, month.last
    changes = [each for each in changes if each.first <= last and each.last >= first]
    if not changes:
        return held_kw, []
    lines = []
    for each in changes:
        days = (min(each.last, last) - max(each.first, first)).days + 1
        effect = f"{_capacity(each.change_kw)} on {days} of {last.day} days"
        lines.append(WorkingStep(f"{each.reason.text}: {effect}", each.reason.rule))
    mean_kw = Fraction(sum(held_on(day, held_kw, changes) for day in days_from(first, last)))
    mean_kw /= last.day
    return mean_kw, [
        *lines,
        WorkingStep(f"Paid for, as a mean over the days: {_capacity(mean_kw)}"),
    ]
