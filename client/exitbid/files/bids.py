"""Reads a table of bids, and checks them as in round 1."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from exitbid.files.cmu_table import Sourced
from exitbid.files.cmus import CMU_TABLE, parse_years
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import ID_WORDS, Layout
from exitbid.files.rows import Table, TableRow
from exitbid.files.sources import Source, source_of
from exitbid.files.spelling import near, suggestion
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_price
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PRICE_FIELDS, TERM, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.dispatch import check_opening_bid
from exitbid_engine.problems import Problem

_PER_KW = r"\s*(?:/|per|_)[\s_]*kW(?:[\s_]*(?:/|per|-|a)?[\s_]*(?:year|yr|y))?"
_PRICES = [price.value for price in PriceField]
_WHOSE = r"(?:(?:our|final|proposed|approved|agreed|planned|revised|recommended) )?"

BID_TABLE = Layout(
    "a bid table",
    columns={
        "cmu_id": ["CMU"],
        **{price.value: list(PRICE_FIELDS[price].file_headings) for price in PriceField},
        TERM: ["chosen term years", "chosen years"],
    },
    required=[["cmu_id"], _PRICES],
    numeric=_PRICES,
    unit=rf"(?:£|GBP)(?:{_PER_KW})?|{_PER_KW}",
    sheet_words="bids?|prices",
    key="cmu_id",
    labels={price.value: PRICE_FIELDS[price].heading for price in PriceField}
    | {TERM: "Term chosen"},
    means={
        "cmu_id": ID_WORDS,
        **{price.value: _WHOSE + PRICE_FIELDS[price].file_words for price in PriceField},
    },
    unit_words=(
        r"gbp|in|per|kw(?: (?:per |a )?(?:year|y|pa|a))?|real|\d{4}(?: \d+)? (?:prices|money)"
    ),
    filler=(
        r"t [14]|auction|board|approved|agreed|our|final|submitted|for|the|to|switch|agreement"
        r"|contract|threshold|derated|p a|(?:real|dy) \d{4}(?: \d+)?|\d{4} \d\d(?: prices)?"
    ),
    telling="exit (?:bid|price)|dba",
    other_unit=r"[€$%]|£ ?[mk]\b|£'?000|\bp/|(?<![a-z])(?:EUR|USD|MWh?|kWh|pence|month)\b",
    may_mean={price.value: PRICE_FIELDS[price].file_hint for price in PriceField},
    unrelated=(
        r"costs?|money|capex|opex|revenues?|margin|npv|irr|cone|cap|threshold|clearing|forecast"
        r"|income|value|fees?|charges?|tnuos|maker|taker|status|capacity|rounds?|date|gbp [mk]"
        r"|(?<!gbp )(?<!per )(?<!eur )mw|derated"
    ),
    prices=_PRICES,
    companions=[*CMU_TABLE.columns, *CMU_TABLE.companions],
)

_MOST_SUGGESTIONS = 20


@dataclass(frozen=True, slots=True)
class BidFile(Sourced):
    """The bids read from a file, with the row that each came from and any warnings."""

    bids: dict[str, Bid]
    """By CMU id, in the file's order. A row with blank prices gives an empty bid."""
    rows: dict[str, int]
    fields: tuple[PriceField, ...]
    """The price columns that the file has."""
    warnings: tuple[Fault, ...] = ()
    """Filled by `checked_bids`."""
    file: str = ""
    headings: dict[str, str] = field(default_factory=dict)
    has_terms: bool = False
    """Whether it has a column of chosen terms, and the auction takes them."""

    def fault(self, problem: Problem) -> Fault:
        """Places one of the engine's problems in the file."""
        row, column = self.rows.get(problem.cmu_id or ""), problem.field or "cmu_id"
        heading = self.headings.get(column, column)
        return Fault(self.file, problem.message, row, heading, problem.cmu_id, problem.code)


BidTable = BidFile
"""Its name in the first release, which programs that use `exitbid.api` may import."""


class BadBids(FileError):
    """The table was read, but some rows are at fault. `table` holds the others."""

    def __init__(self, faults: Iterable[Fault], table: BidFile) -> None:
        super().__init__(sorted(faults, key=lambda fault: fault.row or 0))
        self.table = table


def read_bids(
    source: Path | Source, cmus: Iterable[Cmu], data: bytes | None = None, *, terms: bool = False
) -> BidFile:
    """Reads the prices of these CMUs, and `terms` if asked. It applies no auction rule."""
    ids = {cmu.cmu_id: cmu.capacity_kw for cmu in cmus}
    return bids_in(read_table(source, BID_TABLE, data=data, ids=ids), ids, terms=terms)


def bids_in(table: Table, ids: Collection[str], *, terms: bool = False) -> BidFile:
    spellings: dict[str, list[str]] = {}
    for cmu_id in ids:
        spellings.setdefault(cmu_id.casefold(), []).append(cmu_id)
    bids: dict[str, Bid] = {}
    rows: dict[str, int] = {}
    for row in table.rows:
        typed = row.text("cmu_id")
        alike = spellings.get(typed.casefold(), [])
        cmu_id = row.cmu_id = alike[0] if len(alike) == 1 else typed
        if cmu_id not in ids:
            _refuse_unknown(row, ids)
        elif (first := rows.setdefault(cmu_id, row.number)) != row.number:
            message = f"It has a bid on row {first} too. Keep one row a CMU."
            row.refuse("cmu_id", message, "two-bids")
            bids.pop(cmu_id, None)
        exit_price, one_year, pre_refurb = (row.amount(price, parse_price) for price in _PRICES)
        bid = Bid(exit_price, one_year, pre_refurb, row.amount(TERM, parse_years))
        if bid.years is not None and not terms:
            row.refuse(TERM, "A bid in this auction states no term. Delete it.", "term-not-chosen")
        if not row.faulty:
            bids[cmu_id] = bid
    fields = tuple(price for price in PriceField if table.has(price))
    headings = {name: table.heading(name) for name in BID_TABLE.columns}
    read = BidFile(
        bids, rows, fields, file=table.file, headings=headings, has_terms=terms and table.has(TERM)
    )
    read.read_from("bids", table.reading)
    if table.faults:
        raise BadBids(table.faults, read)
    return read


def checked_bids(
    source: Path | Source, auction: Auction, cmus: Iterable[Cmu], data: bytes | None = None
) -> BidFile:
    """Bids that may all be placed in round 1. `BadBids` has the file's faults and the rules'."""
    source, by_id = source_of(source, data), {cmu.cmu_id: cmu for cmu in cmus}
    try:
        read, faults = read_bids(source, by_id.values(), terms=True), []
    except BadBids as bad:
        read, faults = bad.table, list(bad.faults)
    passed: dict[str, Bid] = {}
    warnings: list[Fault] = []
    for cmu_id, bid in read.bids.items():
        verdict = check_opening_bid(auction, by_id[cmu_id], bid)
        faults += map(read.fault, verdict.errors)
        warnings += map(read.fault, verdict.warnings)
        if not verdict.errors:
            passed[cmu_id] = bid
    checked = replace(read, bids=passed, warnings=tuple(warnings))
    if source.reading:
        checked.read_from("bids", source.reading)
    if faults:
        raise BadBids(faults, checked)
    return checked


def _refuse_unknown(row: TableRow, ids: Collection[str]) -> None:
    if row.cmu_id:
        like = near(row.cmu_id, sorted(ids)) if len(row.table.faults) < _MOST_SUGGESTIONS else []
        message = f"The CMU is unknown, or is not in this auction.{suggestion(like)}"
        row.refuse("cmu_id", f"{message} Correct the id, or delete the row.", "unknown-cmu")
    elif not row.faulty:
        row.refuse("cmu_id", "The row names no CMU. Add its id, or delete the row.", "unknown-cmu")
