"""What a DSR unit would have drawn had it not been called: the X of Y baseline."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from fractions import Fraction
from itertools import islice

from exitbid_engine.agreements.months import DAY
from exitbid_engine.agreements.periods import Energy, HalfHours, Period
from exitbid_engine.agreements.workdays import WorkingDays
from exitbid_engine.agreements.working import (
    Figure,
    UnitOfMeasure,
    WorkingStep,
    day_text,
    number,
    paragraph,
)
from exitbid_engine.problems import Problem, Refusal


@dataclass(frozen=True, slots=True)
class BaselineRule:
    """How a baseline is taken: the mean of the highest `x` of the last `y` similar days."""

    x: int
    y: int
    calendar: WorkingDays


def baseline(
    data: HalfHours, period: Period, rule: BaselineRule, zone: tzinfo, event_days: Collection[date]
) -> Figure:
    if not 1 <= rule.x <= rule.y:
        raise Refusal(Problem("bad-baseline", "In X of Y, X must be from 1 up to Y.", field="x"))
    earliest = data.days[0] if data.days else period.day
    similar = list(islice(_similar(period, earliest, rule.calendar, zone, event_days), rule.y))
    if len(similar) < rule.y:
        message = (
            f"The baseline for {period} needs {rule.y} similar days before it, and the data has "
            f"{len(similar)}. Add earlier days."
        )
        raise Refusal(Problem("short-history", message, data.cmu_id))
    demands = [data.mwh(Energy.DEMAND, each) for each in similar]
    chosen = sorted(demands, reverse=True)[: rule.x]
    mean = sum(chosen, Fraction(0)) / rule.x
    listed = "; ".join(
        f"{day_text(each.day)}: {number(mwh)}" for each, mwh in zip(similar, demands, strict=True)
    )
    summed = " + ".join(map(number, chosen))
    lines = (
        WorkingStep(f"MWh at this time on the last {rule.y} similar days: {listed}"),
        WorkingStep(
            f"The highest: ({summed}) ÷ {rule.x} = {UnitOfMeasure.ENERGY.full(mean)}",
            paragraph(192),
        ),
    )
    return Figure(f"Baseline, {period}", mean, UnitOfMeasure.ENERGY, lines)


def _similar(
    period: Period, earliest: date, calendar: WorkingDays, zone: tzinfo, events: Collection[date]
) -> Iterator[Period]:
    """The same time on the clock, on earlier days that were as much working days, latest first."""
    clock = period.start(zone).astimezone(zone).time().replace(fold=0)
    working = calendar.includes(period.day)
    day = period.day - DAY
    while day >= earliest:
        moment = datetime.combine(day, clock, zone).astimezone(UTC)
        exists = moment.astimezone(zone).time() == clock
        if exists and day not in events and calendar.includes(day) == working:
            yield Period.at(moment, zone)
        day -= DAY
