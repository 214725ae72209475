"""Dates, months and exact numbers, as they stand in a cell or are typed."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import TypeVar

from exitbid.files.numerals import parse_decimal
from exitbid.files.rows import TableRow
from exitbid.files.sheets import Unusable
from exitbid_engine.agreements.months import EARLIEST_YEAR, LATEST_YEAR, MONTH_NAMES, Month
from exitbid_engine.amounts import parse_price, quoted
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

_SUM = re.compile(r"[£€]?\s*((?:[0-9]{1,12}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,3})(?:\.[0-9]{1,2})?)")
_NEGATIVE = re.compile(r"[-−–]\s*(.+)|\((.+)\)")
_MIDNIGHT = re.compile(r"[T ]0?0:00(?::00(?:\.0+)?)?(?:Z|\+0[01]:?00)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.IGNORECASE)
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b", re.IGNORECASE)
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_GAPS = re.compile(r"[\s,./-]+")
_MONTHS = {
    spelling.casefold(): number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelling in (name, name[:3], name[:4])
}


def parse_pounds(text: str) -> int:
    """Pence or cents, from a sum such as `£1,250,000.50`. A comma only ever groups thousands."""
    if match := _SUM.fullmatch(text.strip()):
        return parse_price(match[1].replace(",", ""))
    message = f"{quoted(text)} is not a sum of money. Write it like 1,250,000 or 1250000.50."
    raise Refusal(Problem("not-money", message))


def parse_day(text: str) -> date:
    """Day first, ISO, or with the month's name."""
    bare = _ORDINAL.sub("", _WEEKDAY.sub("", _MIDNIGHT.sub("", text.strip())))
    compact = _COMPACT.fullmatch(bare)
    parts = list(compact.groups()) if compact else _GAPS.split(bare)
    with suppress(ValueError):
        day, month, year = parts
        if month_number(day):
            day, month = month, day
        elif len(day) == 4:
            day, year = year, day
        return date(_year(year), month_number(month) or _digits(month), _digits(day))
    message = f"{quoted(text)} is not a date. Put the day first, 17/01/2024, or write 2024-01-17."
    raise Refusal(Problem("not-a-date", message))


def parse_month(text: str) -> Month:
    """From `2024-01`, `2024 JAN`, `Jan-24` or the month's first day."""
    parts = _GAPS.split(text.strip())
    with suppress(ValueError, Refusal):
        if len(parts) != 2:
            if (day := parse_day(text)).day == 1:
                return Month.of(day)
            raise ValueError
        year, month = parts if len(parts[0]) == 4 and parts[0].isdigit() else parts[::-1]
        return Month.of(date(_year(year), month_number(month) or _digits(month), 1))
    raise Refusal(Problem("not-a-month", f"{quoted(text)} is not a month. Write it like 2024-01."))


def month_number(name: str) -> int | None:
    return _MONTHS.get(name.casefold().rstrip("."))


def parsed(row: TableRow, column: str, parse: Callable[[str], T]) -> T | None:
    """A cell that must be filled, read as text."""
    if not (text := row.text(column)):
        _refuse_blank(row, column)
        return None
    try:
        return parse(text)
    except Refusal as refusal:
        row.refuse(column, str(refusal))
        return None


def decimal(row: TableRow, column: str, *, required: bool = False) -> Fraction | None:
    def signed(text: str) -> Fraction:
        if negative := _NEGATIVE.fullmatch(text):
            return -parse_decimal(row.table.plain_number(negative[1] or negative[2], column))
        return parse_decimal(text)

    if required and not row.text(column):
        _refuse_blank(row, column)
    return row.amount(column, signed)


def factor(row: TableRow, column: str) -> Fraction | None:
    """A number that may be a workbook's percentage, which holds its fraction."""
    if isinstance(row.cells[row.table.index[column]], Unusable):
        return parsed(row, column, parse_decimal)
    return decimal(row, column, required=True)


def _refuse_blank(row: TableRow, column: str) -> None:
    if not row.cells[row.table.index[column]].startswith(("#", "=")):
        row.refuse(column, "The cell is blank, and is not taken as zero. Fill it in.")


def _digits(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,4}", text):
        raise ValueError(text)
    return int(text)


def _year(text: str) -> int:
    year = _digits(text) + (2000 if len(text) == 2 else 0)
    if not EARLIEST_YEAR <= year <= LATEST_YEAR:
        raise ValueError(text)
    return year
