"""Settlement periods, and a unit's half-hourly data held as columns of whole numbers."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.agreements.months import DAY, Month
from exitbid_engine.agreements.working import day_text
from exitbid_engine.problems import Problem, Refusal

PERIOD_MINUTES = 30
HALF_HOUR = timedelta(minutes=PERIOD_MINUTES)


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """A half-hour settlement period. Number 1 starts at local midnight.

    The days when the clocks change have 46 and 50.
    """

    day: date
    number: int

    @classmethod
    def at(cls, moment: datetime, zone: tzinfo) -> "Period":
        day = moment.astimezone(zone).date()
        return cls(day, (moment - _midnight(day, zone)) // HALF_HOUR + 1)

    def start(self, zone: tzinfo) -> datetime:
        """In UTC, where adding hours is safe across a change of the clocks."""
        return _midnight(self.day, zone) + (self.number - 1) * HALF_HOUR

    def __str__(self) -> str:
        return f"{day_text(self.day)}, period {self.number}"


def periods_in(day: date, zone: tzinfo) -> int:
    return (_midnight(day + DAY, zone) - _midnight(day, zone)) // HALF_HOUR


def _midnight(day: date, zone: tzinfo) -> datetime:
    return datetime(day.year, day.month, day.day, tzinfo=zone).astimezone(UTC)


class Energy(StrEnum):
    """The quantities that a unit can have for a period, as a file heads them."""

    OBLIGATION = "obligation_mwh"
    OUTPUT = "output_mwh"
    DEMAND = "demand_mwh"
    NOTIFIED = "notified_mwh"
    BIDS = "bids_accepted_mwh"
    OFFERS = "offers_accepted_mwh"
    SERVICES = "balancing_services_mwh"
    TRADES = "specific_trades_mwh"
    RESERVED = "reserved_mwh"


@dataclass(frozen=True, slots=True)
class HalfHours:
    """One unit's periods, in order of time and each once. Columns keep a year of them quick."""

    cmu_id: str
    days: Sequence[date]
    numbers: Sequence[int]
    columns: Mapping[Energy, Sequence[int]]
    per_mwh: int = 1
    """What a column's number is divided by to give MWh."""

    def column(self, energy: Energy) -> Sequence[int]:
        if energy not in self.columns:
            message = f"The half-hourly data has no {energy} column."
            raise Refusal(Problem("missing-column", message, self.cmu_id, energy))
        return self.columns[energy]

    def mwh(self, energy: Energy, period: Period) -> Fraction:
        column = self.column(energy)
        first, end = bisect_left(self.days, period.day), bisect_right(self.days, period.day)
        place = bisect_left(self.numbers, period.number, first, end)
        if place == end or self.numbers[place] != period.number:
            message = f"{self.cmu_id or 'The unit'} has no {energy} for {period}. Add that row."
            raise Refusal(Problem("missing-period", message, self.cmu_id, energy))
        return Fraction(column[place], self.per_mwh)

    def by_month(self) -> Iterator[tuple[Month, slice]]:
        first = 0
        while first < len(self.days):
            month = Month.of(self.days[first])
            end = bisect_right(self.days, month.last, first)
            yield month, slice(first, end)
            first = end
