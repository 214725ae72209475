"""What the tables of units and of offers have in common."""

import re
from functools import partial
from pathlib import Path

from exitbid.files.errors import FileError
from exitbid.files.headers import Layout
from exitbid.files.rows import Table, TableRow
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.isem.money import Currency, parse_money

_PER_MW = r"\s*(?:/|per|_)[\s_]*MW(?:[\s_]*(?:/|per|-|a)?[\s_]*(?:year|yr|y))?"
MONEY_UNIT = rf"(?:€|£|EUR|GBP)(?:{_PER_MW})?|{_PER_MW}"

_FLAGS = dict.fromkeys(("yes", "y", "true", "1"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0"), False)
_CURRENCIES = dict.fromkeys(("eur", "euro", "euros"), Currency.EURO)
_CURRENCIES |= dict.fromkeys(("gbp", "sterling", "pound", "pounds"), Currency.STERLING)


def read_strictly(path: Path, layout: Layout) -> Table:
    """Refuses a misspelt heading, since to pass over its column would change the auction."""
    table = read_table(path, layout)
    others = filter(None, table.header.others.values())
    if faults := [f for heading in others if (f := table.header.misspelt(table.file, heading))]:
        raise FileError(faults)
    return table


def flag(row: TableRow, column: str) -> bool | None:
    return row.choice(column, _FLAGS, "yes or no")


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
