"""Working days: weekdays that are not bank holidays, which follow from dated rules."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from exitbid_engine.agreements.months import DAY

_SATURDAY = 5


@dataclass(frozen=True, slots=True)
class Holiday:
    """A day of the year, the first given weekday from it on, or a number of days from Easter."""

    month: int = 1
    day: int = 1
    weekday: int | None = None
    """The day of the week on which it falls. 0 is Monday."""
    after_easter: int | None = None
    since: int = 0
    unless_weekday: int | None = None
    """The day itself stands if it falls on this weekday, as St Brigid's does on a Friday."""

    def date_in(self, year: int) -> date:
        if self.after_easter is not None:
            return easter(year) + self.after_easter * DAY
        day = date(year, self.month, self.day)
        if self.weekday is None or day.weekday() == self.unless_weekday:
            return day
        return day + (self.weekday - day.weekday()) % 7 * DAY


@dataclass(frozen=True, slots=True)
class WorkingDays:
    """A calendar of working days: its rules for holidays, and their exceptions."""

    holidays: tuple[Holiday, ...] = ()
    added: tuple[date, ...] = ()
    removed: tuple[date, ...] = ()
    """`added` and `removed` are the exceptions that were proclaimed."""

    def includes(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and day not in _holidays(self, day.year)

    def shift(self, day: date, count: int) -> date:
        """The day `count` working days later, or earlier if it is negative."""
        step = DAY if count > 0 else -DAY
        for _ in range(abs(count)):
            day += step
            while not self.includes(day):
                day += step
        return day

    def between(self, start: date, day: date) -> int:
        """How many working days `day` is after `start`; negative if it is before."""
        step = 1 if day > start else -1
        distance = abs((day - start).days)
        return step * sum(self.includes(start + step * n * DAY) for n in range(1, distance + 1))


@lru_cache(maxsize=256)
def _holidays(calendar: WorkingDays, year: int) -> frozenset[date]:
    days = {rule.date_in(year) for rule in calendar.holidays if rule.since <= year}
    for day in sorted(days):
        # A holiday at a weekend is taken on the next free weekday.
        if day.weekday() >= _SATURDAY:
            while day.weekday() >= _SATURDAY or day in days:
                day += DAY
            days.add(day)
    return frozenset(days.difference(calendar.removed).union(calendar.added))


def easter(year: int) -> date:
    """The Sunday after the Gregorian calendar's Paschal full moon."""
    cycle, century = year % 19, year // 100
    moon = (century - century // 4 - (8 * century + 13) // 25 + 19 * cycle + 15) % 30
    moon -= moon == 29 or (moon == 28 and cycle > 10)
    full_moon = date(year, 3, 21) + moon * DAY
    return full_moon + (7 - full_moon.isoweekday() % 7) * DAY
