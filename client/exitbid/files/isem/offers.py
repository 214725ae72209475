"""Reads and writes a table of I-SEM offers, which has one row a step."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from exitbid.files.cmus import parse_years
from exitbid.files.errors import Fault
from exitbid.files.headers import ID_WORDS, Layout
from exitbid.files.isem.units import MONEY_UNIT, UNIT_WORDS, capacity_kw, currency, price
from exitbid.files.rows import TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS, near, suggestion
from exitbid.files.tables import read_table
from exitbid_engine.amounts import mw_text, price_text, quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.checks import OfferProblem, check_offer
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit

_NEEDED = ("capacity", "mw", "price", "flexible")
_CAPACITIES = {each.value + ending: each for each in Capacity for ending in ("", "capacity")}
_FLEXIBILITY = {"flexible": True, "inflexible": False, "flex": True, "inflex": False}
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
    sheet_words="offers?|bids?",
    key="cmu_id",
    labels={"capacity": "Existing or new", "mw": "MW"},
    means={
        "cmu_id": ID_WORDS,
        "capacity": "(?:capacity )?(?:type|kind|category)"
        "|existing (?:or )?new|new (?:or )?existing",
        "mw": "(?:(?:offer|offered|step) )?(?:quantity|qty|volume|size|mw)(?: offered)?"
        "|(?:offered |derated )?capacity mw|derated",
        "price": "(?:(?:offer|offered|step|bid) )?price|(?:offer|bid)(?= eur| gbp)",
        "flexible": "flex|flexible|flexibility|flexible (?:or )?inflexible",
        "years": "(?:(?:offered|contract|capacity) )*(?:duration|term|length|year)(?: year)?",
    },
    unit_words=UNIT_WORDS,
    filler="of|the|our|final|candidate|pq|pair",
    other_unit=r"(?<![a-z])(?:kWh?|MWh|GW)\b|%|[£€] ?[mk]\b|^\W*year\W*$",
    may_mean={
        "mw": "quantity|volume|cumulative",
        "years": "term|duration|length|tenor",
        "price": "price|eur|gbp",
    },
    unrelated="costs?|revenue|cap|capex|margin|clearing",
    vocabulary={"capacity": _CAPACITIES, "flexible": {**_FLEXIBILITY, **FLAGS}},
    prices=["price"],
    capacities=["mw"],
    in_thousandths=["mw"],
)


@dataclass(frozen=True, slots=True)
class OfferTable:
    """The offers read from a file, with its errors and warnings."""

    offers: dict[str, IsemOffer]
    """By unit, for those with rows. A unit with any error is left out whole."""
    errors: tuple[Fault, ...]
    warnings: tuple[Fault, ...]


def read_offers(source: Path | Source, auction: IsemAuction, units: Sequence[Unit]) -> OfferTable:
    """Reads and checks offers. FileError means that the table itself cannot be used."""
    table = read_table(source, OFFER_TABLE, ids={unit.cmu_id: 0 for unit in units})
    by_spelling = {unit.cmu_id.casefold(): unit for unit in units}
    rows: defaultdict[str, list[TableRow]] = defaultdict(list)
    for row in table.rows:
        typed = row.text("cmu_id")
        if row.says_nothing("price"):
            table.reading.left_out[row.number] = "a step with no offer"
        elif unit := by_spelling.get(typed.casefold()):
            row.cmu_id = unit.cmu_id
            rows[unit.cmu_id].append(row)
        else:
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
    flexible = row.choice("flexible", FLAGS | _FLEXIBILITY, "yes or no")
    years = row.amount("years", parse_years)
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
