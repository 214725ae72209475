"""Reads and writes a table of I-SEM offers, which has one row a step."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from exitbid.files.cmu_table import is_total
from exitbid.files.errors import Fault
from exitbid.files.headers import Layout
from exitbid.files.isem.units import MONEY_UNIT, capacity_kw, currency, flag, price, read_strictly
from exitbid.files.numerals import parse_whole_number
from exitbid.files.rows import TableRow
from exitbid.files.spelling import near, suggestion
from exitbid_engine.amounts import mw_text, price_text, quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.checks import OfferProblem, check_offer
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit

_NEEDED = ("capacity", "mw", "price", "flexible")
_CAPACITIES = {capacity.value: capacity for capacity in Capacity}
_MOST_SUGGESTIONS = 20

OFFER_TABLE = Layout(
    "a table of offers",
    columns={
        "cmu_id": ["CMU", "Unit"],
        **{name: [] for name in _NEEDED},
        "years": ["term", "duration", "Capacity Duration"],
        "currency": [],
    },
    required=[[name] for name in ("cmu_id", *_NEEDED)],
    numeric=["mw", "price"],
    unit=MONEY_UNIT,
    sheet_name="Offers",
)


@dataclass(frozen=True, slots=True)
class OfferTable:
    """The offers read from a file, with its errors and warnings."""

    offers: dict[str, IsemOffer]
    """By unit, for those with rows. A unit with any error is left out whole."""
    errors: tuple[Fault, ...]
    warnings: tuple[Fault, ...]


def read_offers(path: Path, auction: IsemAuction, units: Sequence[Unit]) -> OfferTable:
    """Reads and checks offers. FileError means that the table itself cannot be used."""
    table = read_strictly(path, OFFER_TABLE)
    by_spelling = {unit.cmu_id.casefold(): unit for unit in units}
    rows: defaultdict[str, list[TableRow]] = defaultdict(list)
    for row in table.rows:
        typed = row.text("cmu_id")
        if unit := by_spelling.get(typed.casefold()):
            row.cmu_id = unit.cmu_id
            rows[unit.cmu_id].append(row)
        elif not is_total(typed):
            _refuse_unknown(row, typed, units)
    offers: dict[str, IsemOffer] = {}
    warnings: list[Fault] = []
    for unit in units:
        own = rows[unit.cmu_id]
        steps = [_step(row, unit) for row in own]
        if None in steps:
            continue
        offer = IsemOffer(tuple(filter(None, steps)))
        verdict = check_offer(auction, unit, offer)
        table.faults += _placed(verdict.errors, own, table.file)
        warnings += _placed(verdict.warnings, own, table.file)
        if own and not verdict.errors:
            offers[unit.cmu_id] = offer
    errors = sorted(table.faults, key=lambda fault: fault.row or 0)
    return OfferTable(offers, tuple(errors), tuple(warnings))


def offer_rows(
    units: Iterable[Unit], offers: Mapping[str, IsemOffer]
) -> list[tuple[str | int | Decimal | None, ...]]:
    """In the columns of `OFFER_TABLE`, so that they read back."""
    return [
        (
            unit.cmu_id,
            step.capacity.value,
            Decimal(mw_text(step.size_kw)),
            Decimal(price_text(step.price_hundredths)),
            "yes" if step.flexible else "no",
            step.years,
            unit.currency.value,
        )
        for unit in units
        if unit.cmu_id in offers
        for step in offers[unit.cmu_id].steps
    ]


def _step(row: TableRow, unit: Unit) -> OfferStep | None:
    capacity = row.choice("capacity", _CAPACITIES, "existing or new")
    size_kw, hundredths = capacity_kw(row, "mw"), price(row, "price", unit.currency)
    flexible, years = flag(row, "flexible"), row.amount("years", parse_whole_number)
    if currency(row) not in (None, unit.currency):
        row.refuse("currency", f"This unit offers in {unit.currency.word}.", "wrong-currency")
    if row.faulty:
        return None
    if capacity is None or size_kw is None or hundredths is None or flexible is None:
        for column, value in zip(_NEEDED, (capacity, size_kw, hundredths, flexible), strict=True):
            if value is None:
                row.refuse(column, "This cell is blank. Fill it, or delete the row.", "blank")
        return None
    return OfferStep(capacity, size_kw, hundredths, flexible, 1 if years is None else years)


def _placed(
    problems: Iterable[OfferProblem], rows: Sequence[TableRow], file: str
) -> Iterable[Fault]:
    for problem in problems:
        row = rows[problem.step - 1] if problem.step else None
        number = row.number if row else None
        column = row.table.heading(problem.field) if row and problem.field else None
        yield Fault(file, problem.message, number, column, problem.cmu_id, problem.code)


def _refuse_unknown(row: TableRow, typed: str, units: Sequence[Unit]) -> None:
    if row.faulty:
        return
    row.cmu_id = typed
    is_early = len(row.table.faults) < _MOST_SUGGESTIONS
    like = near(typed, (unit.cmu_id for unit in units)) if is_early else []
    cause = f"{quoted(typed)} is not among the units." if typed else "The row names no unit."
    message = f"{cause}{suggestion(like)} Correct the id, or delete the row."
    row.refuse("cmu_id", message, "unknown-unit")
