"""Ireland's Interim Secondary Trading Arrangement: an offsetting trade in a planned outage."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction
from itertools import groupby

from exitbid_engine.agreements.months import Month, days_from, year_start, year_text
from exitbid_engine.agreements.workdays import WorkingDays
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, day_text, number
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Problem, Refusal

NOTICE_WORKING_DAYS = 10
RULE = "I-SEM capacity auctions, 2017, chapter 6"


class OutageKind(StrEnum):
    """The cause of an outage, which decides whether it can be traded."""

    PROGRAMME = "in the committed or final outage programme"
    TRANSMISSION = "a planned outage of the transmission system"
    FUEL_SOURCE = "a planned outage of its only source of fuel"
    UNPLANNED = "unplanned"


@dataclass(frozen=True, slots=True)
class AwardedStep:
    """One step of capacity that an Irish auction awarded."""

    capacity_kw: int
    price_cents: int
    """The price per MW per year."""
    existing: bool = True


@dataclass(frozen=True, slots=True)
class Notice:
    """An Interim Secondary Trade Notification. Without one the arrangement is off."""

    sent_on: date
    from_month: Month
    active: bool = True
    reduction_kw: int = 0


@dataclass(frozen=True, slots=True)
class UnitOutage:
    """A range of days on which a unit is out of service."""

    first: date
    last: date
    kind: OutageKind = OutageKind.PROGRAMME


@dataclass(frozen=True, slots=True)
class AwardedPosition:
    """A CMU's awards for one Capacity Year, with its notices and outages."""

    cmu_id: str
    capacity_year: int
    awards: tuple[AwardedStep, ...]
    notices: tuple[Notice, ...] = ()
    outages: tuple[UnitOutage, ...] = ()
    sterling_per_euro: Fraction | None = None
    """The auction's Capacity Duration Exchange Rate, for a unit in Northern Ireland."""


@dataclass(frozen=True, slots=True)
class OffsettingTrade:
    """The trade that lowers a unit's obligation during an outage."""

    first: date
    last: date
    reduction_kw: int
    figures: tuple[Figure, ...]
    """Net capacity, price, revenue given up and, with an exchange rate, that in pounds."""

    @property
    def revenue(self) -> Figure:
        return self.figures[2]


def notice_start(notice: Notice, calendar: WorkingDays) -> Figure:
    waited = calendar.shift(notice.sent_on, NOTICE_WORKING_DAYS)
    earliest = Month.of(waited).plus(1)
    wait = f"{NOTICE_WORKING_DAYS} working days from {day_text(notice.sent_on)}"
    lines = (
        WorkingStep(
            f"{wait} end on {day_text(waited)}; the next month to start is {earliest}", RULE
        ),
        WorkingStep(f"The later of that and the month asked for, {notice.from_month}", RULE),
    )
    return Figure("Notice takes effect", max(earliest, notice.from_month).first, working=lines)


def weighted_price(awards: Sequence[AwardedStep]) -> Figure:
    awarded_kw = sum(step.capacity_kw for step in awards)
    price = Fraction(sum(step.capacity_kw * step.price_cents for step in awards), awarded_kw)
    parts = " + ".join(
        f"{megawatts(step.capacity_kw)} × {UnitOfMeasure.EUROS.text(step.price_cents)}"
        for step in awards
    )
    line = WorkingStep(
        f"({parts}) ÷ {megawatts(awarded_kw)} = {UnitOfMeasure.EURO_PRICE.full(price)}", RULE
    )
    return Figure("Volume-weighted price", price, UnitOfMeasure.EURO_PRICE, (line,))


def offsetting_trades(
    position: AwardedPosition, calendar: WorkingDays
) -> tuple[OffsettingTrade, ...]:
    """One for each run of days in the year with a planned outage and the same notice in force."""
    check_position(position)
    starts = [
        (notice_start(notice, calendar).value, notice)
        for notice in sorted(position.notices, key=lambda notice: notice.sent_on)
    ]
    planned = [each for each in position.outages if each.kind is not OutageKind.UNPLANNED]

    def reduction_kw(day: date) -> int:
        begun = [notice for start, notice in starts if isinstance(start, date) and start <= day]
        out = any(outage.first <= day <= outage.last for outage in planned)
        return begun[-1].reduction_kw if out and begun and begun[-1].active else 0

    year = position.capacity_year
    days = list(days_from(year_start(year), year_start(year + 1)))[:-1]
    runs = ((size_kw, list(run)) for size_kw, run in groupby(days, reduction_kw))
    return tuple(_trade(position, run, size_kw, len(days)) for size_kw, run in runs if size_kw)


def _trade(
    position: AwardedPosition, run: list[date], size_kw: int, year_days: int
) -> OffsettingTrade:
    price = weighted_price(position.awards)
    awarded_kw = sum(step.capacity_kw for step in position.awards)
    dates = f"{day_text(run[0])} to {day_text(run[-1])}"
    net = WorkingStep(f"{megawatts(awarded_kw)} awarded − {megawatts(size_kw)} bought back", RULE)
    lost = Fraction(size_kw, 1000) * price.exact * len(run) / year_days
    product = (
        f"{megawatts(size_kw)} × {UnitOfMeasure.EURO_PRICE.full(price.exact)} × {len(run)} ÷ the "
        f"{year_days} days of {year_text(position.capacity_year)} = "
        f"{UnitOfMeasure.EUROS.full(lost)}"
    )
    figures = [
        Figure(f"Net capacity, {dates}", awarded_kw - size_kw, UnitOfMeasure.CAPACITY, (net,)),
        price,
        Figure(
            f"Revenue given up, {dates}", lost, UnitOfMeasure.EUROS, (WorkingStep(product, RULE),)
        ),
    ]
    if rate := position.sterling_per_euro:
        line = WorkingStep(f"{UnitOfMeasure.EUROS.full(lost)} × £{number(rate)} a euro", RULE)
        figures.append(Figure(f"In pounds, {dates}", lost * rate, UnitOfMeasure.MONEY, (line,)))
    return OffsettingTrade(run[0], run[-1], size_kw, tuple(figures))


def check_position(position: AwardedPosition) -> None:
    awards, rate = position.awards, position.sterling_per_euro
    existing_kw = sum(step.capacity_kw for step in awards if step.existing)
    rules = {
        "Give at least one award, each above 0 MW and at €0 or more.": bool(awards)
        and all(step.capacity_kw > 0 and step.price_cents >= 0 for step in awards),
        "A notice that switches the arrangement on must give up more than 0 MW, and at most the "
        f"{megawatts(existing_kw)} of existing capacity awarded.": all(
            0 < notice.reduction_kw <= existing_kw for notice in position.notices if notice.active
        ),
        "An outage cannot end before it starts.": all(o.first <= o.last for o in position.outages),
        "The exchange rate must be above 0.": rate is None or rate > 0,
    }
    if broken := [text for text, holds in rules.items() if not holds]:
        raise Refusal(Problem("bad-interim-trade", text, position.cmu_id) for text in broken)
