"""Reads published figures: ONS's CPI, monthly weighting factors and NESO's de-rating factors."""

import re
from fractions import Fraction
from pathlib import Path
from statistics import median

from exitbid.files.agreements.cells import decimal, factor, month_number, parse_month, parsed
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.reading import AnswerOption, Question
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import shown
from exitbid.files.sources import Source, source_of
from exitbid.files.spelling import key
from exitbid.files.tables import read_table
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.months import FIRST_MONTH, MONTH_NAMES, Month
from exitbid_engine.agreements.weights import Weights, weights_from
from exitbid_engine.problems import Problem, Refusal

# ONS's file has no headings, but its second line names the series, which tells CPI from its kin.
CPI_TABLE = Layout(
    "ONS's CPI all items index",
    {"month": ("CDID", "date", "period"), "D7BT": ("cpi", "index", "value")},
    required=(("month",), ("D7BT",)),
    numeric=("D7BT",),
    key="month",
    labels={"D7BT": "CPI index"},
    means={"D7BT": "(?:cpi|consumer prices?)(?: index)?|index", "month": "month"},
    filler="all items|2015 100|d 7 bt|ons|uk|00|monthly|calendar|value",
    may_mean={"D7BT": "cpih?|rpi|index|inflation"},
)
_LOWEST_INDEX = 30
"""The series begins at 48, in 1988, and no month's rate since then has reached 12%."""
_YEAR_OR_QUARTER = re.compile(r"[0-9]{4}(?:\W*Q[1-4])?", re.IGNORECASE)

WEIGHTS_TABLE = Layout(
    "a table of weighting factors",
    {
        "month": ("delivery month",),
        "weighting_factor": ("factor", "weight", "weighting", "monthly weighting factor", "wf"),
    },
    required=(("month",), ("weighting_factor",)),
    numeric=("weighting_factor",),
    unit="%|per ?cent",
    key="month",
    means={"month": "month|period", "weighting_factor": "(?:weighting )?factors?|weightings?|wf"},
    filler=r"calendar|monthly|of|delivery(?: year)?|capacity|payment|\d{4} \d+",
    may_mean={"weighting_factor": "factors?|weights?|weighting|share"},
)
_MONTH_NUMBERS = {text: n for n in range(1, 13) for text in (str(n), f"{n:02d}")}

_DERATING_LAYOUT = Layout(
    "a table of de-rating factors",
    {
        "auction": ("Auction Name",),
        "technology": ("Generating Technology Class", "Technology Class"),
        "de_rating_factor": ("factor", "De-rating factors"),
    },
    required=(("technology",), ("de_rating_factor",)),
    numeric=("de_rating_factor",),
    unit="%|per ?cent",
    key="technology",
    means={"technology": "technology|tech", "de_rating_factor": "derating(?: factors?)?|drf"},
    filler=r"generating|class|type|name|for|t [14]|\d{4} \d+",
    may_mean={"de_rating_factor": "factors?|derating"},
)


def read_cpi(source: Path | Source) -> Cpi:
    """Series D7BT as downloaded, or any table of months and index values.

    A month left out or blank is named when a sum needs it.
    """
    source = source_of(source)
    try:
        table = read_table(source, CPI_TABLE)
    except FileError as error:
        headings = [column.heading for column in source.reading.columns] if source.reading else []
        if headings[:1] != ["CDID"] or len(headings) != 2 or headings[1] == "D7BT":
            raise
        message = f"It is ONS's series {headings[1]}, a rate or another index. Use series D7BT."
        raise FileError(Fault(str(source.path), message)) from error
    table.reading.is_published = table.heading("month") == "CDID"
    months: dict[Month, Fraction] = {}
    for row in table.rows:
        label = row.text("month")
        is_note = bool(label) and not any(map(str.isdigit, label))
        if is_note or _YEAR_OR_QUARTER.fullmatch(label) or not row.text("D7BT"):
            table.reading.left_out[row.number] = "not a month’s figure"
            continue
        if shown(row.cells[table.index["D7BT"]]).strip().endswith("%"):
            message = "It is a rate of inflation, not an index. Use ONS's series D7BT."
            raise FileError(row.fault("D7BT", message))
        month, value = parsed(row, "month", parse_month), decimal(row, "D7BT")
        if month in months:
            row.refuse("month", f"{month} is given twice. Keep one.")
        elif value is not None and value <= 0:
            row.refuse("D7BT", "An index is above zero. Use series D7BT, not a rate of change.")
        elif month and value:
            months[month] = value
    table.raise_faults()
    if not months:
        message = "It has no monthly figures. Download the whole series, with rows like 2024 JAN."
        raise FileError(Fault(table.file, message))
    if median(months.values()) < _LOWEST_INDEX:
        _question_rates(table)
    return Cpi(_name(table), tuple(sorted(months.items())))


def _question_rates(table: Table) -> None:
    reading, asked = table.reading, "the figures are an index"
    if not reading.choices.answers.get(asked):
        message = "The figures look like rates of inflation, not an index, which is 100 in 2015."
        answer = AnswerOption("They are an index", reading.choices.answering(asked, True))
        remedy = "They are read as an index. If they are rates, use ONS's series D7BT instead."
        column = table.positions["D7BT"]
        reading.questions.append(Question(message, (answer,), column=column, remedy=remedy))


def _name(table: Table) -> str:
    return Path(table.reading.file).name


def read_weights(source: Path | Source, delivery_year: int | None = None) -> Weights:
    """`delivery_year` is the year that they are for, unless the file's months say so."""
    table = read_table(source, WEIGHTS_TABLE)
    rows = table.rows
    from_october = bool(rows) and rows[0].text("month") == str(FIRST_MONTH)
    years = set()

    def month_of(text: str) -> int:
        if text in _MONTH_NUMBERS and not from_october:
            message = "Month 1 could be January or October. Write the months' names."
            raise Refusal(Problem("ambiguous-month", message))
        if number := _MONTH_NUMBERS.get(text) or month_number(text):
            return number
        month = parse_month(text)
        years.add(month.delivery_year)
        return month.number

    factors: dict[int, Fraction] = {}
    for row in rows:
        number, value = parsed(row, "month", month_of), factor(row, "weighting_factor")
        if number and number in factors:
            row.refuse("month", f"{MONTH_NAMES[number - 1]} is given twice. Keep one year's.")
        elif number and value is not None:
            factors[number] = value
    table.raise_faults()
    try:
        return weights_from(factors, _name(table), min(years, default=delivery_year))
    except Refusal as refusal:
        column = table.heading("weighting_factor")
        raise FileError(Fault(table.file, str(refusal), column=column)) from refusal


def read_derating(source: Path | Source) -> dict[str, DeratingTable]:
    """A table for each auction in the file, by its name there."""
    table = read_table(source, _DERATING_LAYOUT)
    values = [(row, factor(row, "de_rating_factor")) for row in table.rows]
    in_per_cent = any(value and value > 1 for _, value in values)
    auctions: dict[str, dict[str, Factor]] = {}
    for row, value in values:
        technology = parsed(row, "technology", str)
        if technology is None or value is None:
            continue
        found = Factor(technology, _share(row, value, in_per_cent))
        factors = auctions.setdefault(row.text("auction"), {})
        # The key keeps a decimal point, since 1.5h is not 15h.
        name = key(technology.replace(".", "point"))
        if not 0 <= found.share <= 1:
            row.refuse("de_rating_factor", "A factor is from 0 to 1, or from 0 to 100%.")
        elif factors.setdefault(name, found).share != found.share:
            row.refuse("technology", "This technology already has another factor. Keep one.")
    if in_per_cent and sum(1 for _, value in values if value and value <= 1) > len(values) / 2:
        row = next(row for row, value in values if value and value > 1)
        row.refuse("de_rating_factor", "Most factors here are fractions, and this is above 1.")
    table.raise_faults()
    if not auctions:
        raise FileError(Fault(table.file, "It has headings and no factors. Add the rows."))
    return {
        name: DeratingTable(", ".join(filter(None, (_name(table), name))), tuple(factors.values()))
        for name, factors in auctions.items()
    }


def _share(row: TableRow, value: Fraction, in_per_cent: bool) -> Fraction:
    return value / 100 if in_per_cent or "%" in row.text("de_rating_factor") else value
