"""Reads ONS's CPI series D7BT as downloaded, or any table of months and index values."""

import re
from fractions import Fraction
from pathlib import Path

from exitbid.files.agreements.cells import decimal, parse_month, parsed
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.tables import read_table
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.months import Month

# ONS's file has no headings, but its second line names the series, which tells CPI from its kin.
_LAYOUT = Layout(
    "ONS's CPI all items index",
    {"month": ("CDID", "date", "period"), "D7BT": ("cpi", "index", "value")},
    required=(("month",), ("D7BT",)),
    numeric=("D7BT",),
)
_YEAR_OR_QUARTER = re.compile(r"[0-9]{4}(?:\W*Q[1-4])?", re.IGNORECASE)


def read_cpi(path: Path) -> Cpi:
    """A month left out or blank is named when a sum needs it."""
    table = read_table(path, _LAYOUT)
    months: dict[Month, Fraction] = {}
    for row in table.rows:
        label = row.text("month")
        is_note = bool(label) and not any(map(str.isdigit, label))
        if is_note or _YEAR_OR_QUARTER.fullmatch(label) or not row.text("D7BT"):
            continue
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
    return Cpi(path.name, tuple(sorted(months.items())))
