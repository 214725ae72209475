"""Months and Delivery Years. A Delivery Year is named by the year of its 1 October."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal

DAY = timedelta(days=1)
FIRST_MONTH = 10
EARLIEST_YEAR, LATEST_YEAR = 1900, 2199
MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
_YEAR = re.compile(r"(?:winter\s*)?([0-9]{4})\s*[/–-]\s*([0-9]{2}|[0-9]{4})", re.IGNORECASE)


@dataclass(frozen=True, slots=True, order=True)
class Month:
    """A calendar month."""

    year: int
    number: int

    @classmethod
    def of(cls, day: date) -> "Month":
        return cls(day.year, day.month)

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    @property
    def first(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last(self) -> date:
        return self.plus(1).first - DAY

    @property
    def delivery_year(self) -> int:
        return self.year - (self.number < FIRST_MONTH)

    @property
    def iso(self) -> str:
        return f"{self.year}-{self.number:02d}"

    def __str__(self) -> str:
        return f"{MONTH_NAMES[self.number - 1]} {self.year}"


def months_of(delivery_year: int) -> tuple[Month, ...]:
    return tuple(Month(delivery_year, FIRST_MONTH).plus(step) for step in range(12))


def year_start(delivery_year: int) -> date:
    return date(delivery_year, FIRST_MONTH, 1)


def year_text(delivery_year: int) -> str:
    return f"{delivery_year}/{(delivery_year + 1) % 100:02d}"


def parse_year(text: str) -> int:
    """From `2023/24`, `2023-24` or `2023/2024`. A bare year could mean either of two."""
    if match := _YEAR.fullmatch(text.strip()):
        year = int(match[1])
        if EARLIEST_YEAR <= year <= LATEST_YEAR and str(year + 1).endswith(match[2]):
            return year
    message = f"{quoted(text)} is not a year from October to September. Write it like 2023/24."
    raise Refusal(Problem("not-a-year", message))


def days_from(first: date, last: date) -> Iterator[date]:
    return (first + step * DAY for step in range((last - first).days + 1))


def add_months(day: date, months: int) -> date:
    month = Month.of(day).plus(months)
    return month.first.replace(day=min(day.day, month.last.day))


def whole_months(first: date, last: date) -> int:
    months = (last.year - first.year) * 12 + last.month - first.month
    return months - (add_months(first, months) > last)
