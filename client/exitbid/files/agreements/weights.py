"""Reads a year's monthly weighting factors."""

from fractions import Fraction
from pathlib import Path

from exitbid.files.agreements.cells import factor, month_number, parse_month, parsed
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.spelling import key
from exitbid.files.tables import read_table
from exitbid_engine.agreements.months import FIRST_MONTH, MONTH_NAMES
from exitbid_engine.agreements.weights import Weights, weights_from
from exitbid_engine.problems import Problem, Refusal

_LAYOUT = Layout(
    "a table of weighting factors",
    {
        "month": ("delivery month",),
        "weighting_factor": ("factor", "weight", "weighting", "monthly weighting factor", "wf"),
    },
    required=(("month",), ("weighting_factor",)),
    numeric=("weighting_factor",),
    unit="%|per ?cent",
)
_MONTH_NUMBERS = {text: n for n in range(1, 13) for text in (str(n), f"{n:02d}")}


def read_weights(path: Path, delivery_year: int | None = None) -> Weights:
    """`delivery_year` is the year that they are for, unless the file's months say so."""
    table = read_table(path, _LAYOUT)
    rows = [row for row in table.rows if key(row.text("month")) not in ("total", "sum")]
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
        return weights_from(factors, path.name, min(years, default=delivery_year))
    except Refusal as refusal:
        column = table.heading("weighting_factor")
        raise FileError(Fault(table.file, str(refusal), column=column)) from refusal
