"""Reads NESO's table of de-rating factors."""

from fractions import Fraction
from pathlib import Path

from exitbid.files.agreements.cells import factor, parsed
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.rows import TableRow
from exitbid.files.spelling import key
from exitbid.files.tables import read_table
from exitbid_engine.agreements.derating import DeratingTable, Factor

_LAYOUT = Layout(
    "a table of de-rating factors",
    {
        "auction": ("Auction Name",),
        "technology": ("Generating Technology Class", "Technology Class"),
        "de_rating_factor": ("factor", "De-rating factors"),
    },
    required=(("technology",), ("de_rating_factor",)),
    numeric=("de_rating_factor",),
    unit="%|per ?cent",
)


def read_derating(path: Path) -> dict[str, DeratingTable]:
    """A table for each auction in the file, by its name there."""
    table = read_table(path, _LAYOUT)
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
        name: DeratingTable(", ".join(filter(None, (path.name, name))), tuple(factors.values()))
        for name, factors in auctions.items()
    }


def _share(row: TableRow, value: Fraction, in_per_cent: bool) -> Fraction:
    return value / 100 if in_per_cent or "%" in row.text("de_rating_factor") else value
