"""Reads a table of I-SEM units."""

from pathlib import Path

from exitbid.files.cmu_table import is_total
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.isem import cells
from exitbid.files.isem.auctions import area_named
from exitbid.files.numerals import parse_whole_number
from exitbid.files.rows import TableRow
from exitbid_engine.amounts import quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.units import Unit, unit_problems

UNIT_TABLE = Layout(
    "a table of units",
    columns={
        "cmu_id": ["CMU", "Unit"],
        "area": [],
        "existing_mw": ["existing"],
        "new_mw": ["new"],
        "firm_mw": ["firm", "Firm Offer Requirement"],
        "max_years": ["years", "Maximum Capacity Duration"],
        "exempt": ["exemption"],
        "clean": [],
        "price_cap": ["own cap", "Unit Specific Price Cap"],
        "currency": [],
        "company": [],
        "name": [],
        "lottery": [],
    },
    required=[["cmu_id"], ["existing_mw", "new_mw"]],
    numeric=["existing_mw", "new_mw", "firm_mw", "price_cap"],
    unit=cells.MONEY_UNIT,
    sheet_name="Units",
)


def read_units(path: Path, auction: IsemAuction) -> tuple[Unit, ...]:
    """Units that may all enter that auction. FileError has every fault."""
    table = cells.read_strictly(path, UNIT_TABLE)
    units = []
    first_rows: dict[str, int] = {}
    for row in table.rows:
        if is_total(row.text("cmu_id")):
            continue
        unit = _unit(row, auction)
        first = first_rows.setdefault(unit.cmu_id.casefold(), row.number)
        if unit.cmu_id and first != row.number:
            message = f"{quoted(unit.cmu_id)} is on row {first} too. Keep one row a unit."
            row.refuse("cmu_id", message, "repeated-unit")
        if not row.faulty:
            table.faults += (
                Fault(table.file, p.message, row.number, table.heading(p.field or ""), code=p.code)
                for p in unit_problems(auction, unit)
            )
        units.append(unit)
    table.raise_faults()
    if not units:
        raise FileError(Fault(table.file, "It has no units. Add a row for each."))
    return tuple(units)


def _unit(row: TableRow, auction: IsemAuction) -> Unit:
    row.cmu_id = row.text("cmu_id")
    max_years = row.amount("max_years", parse_whole_number)
    return Unit(
        row.cmu_id,
        area_named(row.text("area"), auction.areas) or None,
        existing_kw=cells.capacity_kw(row, "existing_mw") or 0,
        new_kw=cells.capacity_kw(row, "new_mw") or 0,
        firm_kw=cells.capacity_kw(row, "firm_mw") or 0,
        max_years=1 if max_years is None else max_years,
        exempt=bool(cells.flag(row, "exempt")),
        clean=bool(cells.flag(row, "clean")),
        own_cap_cents=cells.price(row, "price_cap", Currency.EURO),
        currency=cells.currency(row) or Currency.EURO,
        company=row.text("company"),
        name=row.text("name"),
        lottery=row.amount("lottery", parse_whole_number),
    )
