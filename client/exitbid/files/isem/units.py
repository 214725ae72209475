"""Reads a table of I-SEM units, and the cells that it has in common with a table of offers."""

import re
from functools import partial
from pathlib import Path

from exitbid.files.cmus import parse_years
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import ID_WORDS, Layout
from exitbid.files.isem.auctions import area_named
from exitbid.files.numerals import parse_whole_number
from exitbid.files.rows import TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import Currency, parse_money
from exitbid_engine.isem.units import Unit, unit_problems

_PER_MW = r"\s*(?:/|per|_)[\s_]*MW(?:[\s_]*(?:/|per|-|a)?[\s_]*(?:year|yr|y))?"
MONEY_UNIT = rf"(?:€|£|EUR|GBP)(?:{_PER_MW})?|{_PER_MW}"
UNIT_WORDS = r"eur|gbp|in|per|mw(?: (?:per |a )?(?:year|y|pa|a))?"

_CURRENCIES = dict.fromkeys(("eur", "euro", "euros"), Currency.EURO)
_CURRENCIES |= dict.fromkeys(("gbp", "sterling", "pound", "pounds"), Currency.STERLING)

UNIT_TABLE = Layout(
    "a table of units",
    columns={
        "cmu_id": ["CMU", "Unit"],
        "area": [],
        "existing_mw": ["existing"],
        "new_mw": ["new"],
        "firm_mw": ["firm", "Firm Offer Requirement"],
        "max_years": ["years", "Maximum Capacity Duration"],
        "existing_max_years": ["existing years", "Intermediate Length Contract years"],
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
    unit=MONEY_UNIT,
    sheet_name="Units",
    sheet_words="units|cmus?|portfolio",
    key="cmu_id",
    means={
        "cmu_id": ID_WORDS,
        "area": "(?:locational )?(?:capacity )?(?:constraint )?area|lcca",
        "existing_mw": "(?:derated )?existing(?: derated)?(?: capacity)?",
        "new_mw": "(?:derated )?new(?: derated)?(?: capacity)?",
        "firm_mw": "firm(?: offer)?(?: requirement| capacity)?",
        "max_years": "(?:max|maximum)(?: capacity)? (?:duration|term|year)(?: year)?",
        "price_cap": "uspc|(?:unit specific |own )?price cap",
        "company": "participant|party|owner",
        "name": "(?:unit|site|plant|cmu) name|site",
    },
    unit_words=UNIT_WORDS,
    filler="net|total|of|candidate",
    other_unit=r"(?<![a-z])(?:kWh?|MWh|GW)\b|%",
    may_mean={
        "existing_mw": "existing|capacity|mw|derated",
        "new_mw": "new",
        "area": "zone|region|location|jurisdiction",
        "max_years": "term|duration|year",
        "price_cap": "cap",
    },
    prices=["price_cap"],
    capacities=["existing_mw", "new_mw", "firm_mw"],
    in_thousandths=["existing_mw", "new_mw", "firm_mw"],
)


def flag(row: TableRow, column: str) -> bool | None:
    return row.choice(column, FLAGS, "yes or no")


def currency(row: TableRow) -> Currency | None:
    by_symbol = {known.symbol: known for known in Currency}
    return by_symbol.get(row.text("currency")) or row.choice("currency", _CURRENCIES, "EUR or GBP")


def capacity_kw(row: TableRow, column: str) -> int | None:
    size_kw = row.amount(column, parse_capacity)
    if size_kw is not None and _currencies_in(text := row.text(column)):
        row.refuse(column, f"{quoted(text)} is money. Write MW here.", "not-a-capacity")
    return size_kw


def price(row: TableRow, column: str, wanted: Currency) -> int | None:
    """Refuses a price whose cell or heading names the other currency."""
    hundredths = row.amount(column, partial(parse_money, currency=wanted))
    if hundredths is not None:
        marks = f"{row.table.heading(column)} {row.text(column)}"
        for other in _currencies_in(marks) - {wanted}:
            message = f"This is marked as {other.word}. Write it in {wanted.word}."
            row.refuse(column, message, "wrong-currency")
    return hundredths


def _currencies_in(text: str) -> set[Currency]:
    return {known for known in Currency if re.search(f"{known.symbol}|{known}", text, re.I)}


def read_units(source: Path | Source, auction: IsemAuction) -> tuple[Unit, ...]:
    """Units that may all enter that auction. FileError has every fault."""
    table = read_table(source, UNIT_TABLE)
    units = []
    first_rows: dict[str, int] = {}
    for row in table.rows:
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
    max_years = row.amount("max_years", parse_years)
    existing_years = row.amount("existing_max_years", parse_years)
    return Unit(
        row.cmu_id,
        area_named(row.text("area"), auction.areas) or None,
        existing_kw=capacity_kw(row, "existing_mw") or 0,
        new_kw=capacity_kw(row, "new_mw") or 0,
        firm_kw=capacity_kw(row, "firm_mw") or 0,
        max_years=1 if max_years is None else max_years,
        exempt=bool(flag(row, "exempt")),
        clean=bool(flag(row, "clean")),
        own_cap_cents=price(row, "price_cap", Currency.EURO),
        currency=currency(row) or Currency.EURO,
        company=row.text("company"),
        name=row.text("name"),
        lottery=row.amount("lottery", parse_whole_number),
        existing_max_years=1 if existing_years is None else existing_years,
    )
