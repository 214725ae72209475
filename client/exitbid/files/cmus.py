"""Reads CMUs from a table in Exitbid's own columns, or from NESO's register."""

from pathlib import Path

from exitbid.files.cmu_table import TOTAL_ROW, CmuTable, LeftOut, is_total
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.numerals import parse_whole_number
from exitbid.files.register import REGISTER, SeveralAuctions, read_register
from exitbid.files.rows import Table, TableRow
from exitbid.files.spelling import either, key
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_capacity
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus, cmu_problems

__all__ = ["CMU_TABLE", "CmuTable", "LeftOut", "SeveralAuctions", "read_cmus"]

CMU_TABLE = Layout(
    "a CMU table",
    columns={
        "cmu_id": ["CMU"],
        "capacity_mw": [],
        "company": ["company name"],
        "parent_company": [],
        "name": ["CMU name"],
        "technology": [],
        "kind": [],
        "price_maker": [],
        "years": ["term", "term years"],
        "pre_refurb_mw": ["pre-refurbishment MW"],
        "pre_refurb_status": ["pre-refurbishment status"],
        "lottery": ["lottery number"],
        "zone": [],
    },
    required=[["cmu_id"], ["capacity_mw"]],
    numeric=["capacity_mw", "pre_refurb_mw"],
    unit="MW",
    sheet_name="CMUs",
)

_KINDS = {key(kind): kind for kind in Kind}
_FLAGS = dict.fromkeys(["yes", "y", "true", "1"], True) | dict.fromkeys(
    ["no", "n", "false", "0"], False
)
_STATUSES = {key(status): status for status in PreRefurbStatus} | {
    "pricetaker": PreRefurbStatus.TAKER,
    "pricemaker": PreRefurbStatus.MAKER,
    "optedout": PreRefurbStatus.OPT_OUT,
}
# Like our columns in spelling, but at home in a sheet that holds bids too.
_NOT_MISSPELT = {"prerefurbprice"}


def read_cmus(path: Path, auction_name: str | None = None) -> CmuTable:
    """`auction_name` is any unambiguous part of an `Auction Name` in a register."""
    table = read_table(path, CMU_TABLE, REGISTER)
    read = read_register(table, auction_name) if table.layout is REGISTER else _read_own(table)
    table.raise_faults()
    if not read.cmus:
        faults = [
            Fault(table.file, "It holds no CMU that can bid. Check that it is the right file.")
        ]
        faults += [Fault(table.file, left.reason, left.row) for left in read.left_out]
        raise FileError(faults)
    return read


def _read_own(table: Table) -> CmuTable:
    for heading in table.header.others.values():
        if key(heading) not in _NOT_MISSPELT and (
            fault := table.header.misspelt(table.file, heading)
        ):
            table.faults.append(fault)
    cmus, left_out, status_assumed, kind_assumed = [], [], set(), set()
    first_rows: dict[str, int] = {}
    for row in table.rows:
        cmu_id = row.cmu_id = row.text("cmu_id")
        if is_total(cmu_id):
            left_out.append(LeftOut(cmu_id, row.number, TOTAL_ROW))
            continue
        cmu = _cmu(row, cmu_id)
        first = first_rows.setdefault(cmu_id.casefold(), row.number)
        if cmu_id and first != row.number:
            row.refuse("cmu_id", f"This id is on row {first} too. Keep one row a CMU.")
        if row.faulty:
            continue
        cmus.append(cmu)
        refurbishing = cmu.kind is Kind.REFURBISHING
        if not row.text("pre_refurb_status" if refurbishing else "price_maker"):
            status_assumed.add(cmu_id)
        if not refurbishing and not row.text("kind"):
            kind_assumed.add(cmu_id)
    assumed = frozenset(status_assumed), frozenset(kind_assumed)
    return CmuTable(tuple(cmus), tuple(left_out), *assumed, file=table.file)


def _cmu(row: TableRow, cmu_id: str) -> Cmu:
    faults = row.table.faults
    before = len(faults) - row.faulty
    kind = row.choice("kind", _KINDS, either(Kind))
    kind_is_faulty = kind is None and len(faults) > before
    capacity_kw = row.amount("capacity_mw", parse_capacity)
    pre_refurb_kw = row.amount("pre_refurb_mw", parse_capacity) or None
    price_maker = row.choice("price_maker", _FLAGS, "yes or no")
    years = row.amount("years", parse_whole_number)
    status = row.choice("pre_refurb_status", _STATUSES, either(PreRefurbStatus))
    kind = kind or (Kind.REFURBISHING if pre_refurb_kw or status else Kind.EXISTING)
    cmu = Cmu(
        cmu_id,
        capacity_kw or 0,
        kind,
        kind.price_maker_by_default if price_maker is None else price_maker,
        1 if years is None else years,
        pre_refurb_kw,
        status or (PreRefurbStatus.TAKER if kind is Kind.REFURBISHING else None),
        company=row.text("company"),
        parent_company=row.text("parent_company"),
        name=row.text("name"),
        technology=row.text("technology"),
        lottery=row.amount("lottery", parse_whole_number),
        zone=row.text("zone") or None,
    )
    # A cell that could not be read is not also blamed for being absent.
    unread = {fault.column for fault in faults[before:]}
    for problem in cmu_problems(cmu):
        column = problem.field or "cmu_id"
        if row.table.heading(column) not in unread and not (kind_is_faulty and "refurb" in column):
            row.refuse(column, problem.message, problem.code)
    return cmu
