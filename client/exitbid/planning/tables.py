"""A plan as a spreadsheet: a bid table that may also have limits, notes and reasons."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from exitbid.bidding.bid_table import Edit, cell_text, typed_price
from exitbid.bidding.bulk import imported_edits
from exitbid.common.report import Report, Value, money, mw
from exitbid.files.bids import BID_TABLE, bids_in
from exitbid.files.sources import Source
from exitbid.files.tables import read_table
from exitbid.planning.entries import HEADINGS, HIGHEST, LOWEST, NOTE, REASON, WORDS, CheckedEntry
from exitbid.planning.plan import Plan
from exitbid_engine.amounts import parse_price
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal

_OWN_COLUMNS = {
    LOWEST: ["lowest", "lowest price", "lowest exit price"],
    HIGHEST: ["highest", "highest price", "highest exit price"],
    NOTE: ["notes", "comment", "comments"],
    REASON: [],
}
PLAN_TABLE = replace(
    BID_TABLE,
    what="a plan",
    columns={**BID_TABLE.columns, **_OWN_COLUMNS},
    numeric=[*BID_TABLE.numeric, LOWEST, HIGHEST],
    prices=[*BID_TABLE.prices, LOWEST, HIGHEST],
    may_mean={
        **BID_TABLE.may_mean,
        HIGHEST: r"max\w*|high\w*|ceiling|limit",
        LOWEST: r"min\w*|low\w*|floor|limit",
    },
)

_CMU_HEADER = (
    "cmu_id",
    "company",
    "name",
    "technology",
    "kind",
    "capacity_mw",
    "price_maker",
    "years",
    "pre_refurb_mw",
    "pre_refurb_status",
)


def read_plan_table(source: Path | Source, cmus: Iterable[Cmu]) -> list[Edit]:
    """Columns that the file lacks are left as they are. Raises `FileError`."""
    known = {cmu.cmu_id: cmu.capacity_kw for cmu in cmus}
    table = read_table(source, PLAN_TABLE, ids=known)
    bids = bids_in(table, known)
    edits = imported_edits(bids.bids, bids.fields)
    ids = {number: cmu_id for cmu_id, number in bids.rows.items()}
    for row in (each for each in table.rows if each.number in ids):
        cmu_id = row.cmu_id = ids[row.number]
        for name in filter(table.has, _OWN_COLUMNS):
            text = row.text(name) if name in WORDS else cell_text(row.amount(name, parse_price))
            edits.append(Edit(cmu_id, name, text))
    table.raise_faults()
    return edits


def plan_report(plan: Plan) -> Report:
    """It is a CMU table and a bid table too, so the commands read it."""
    rows = [
        (*_cmu_cells(each.cmu), *(_cell(each, name) for name in HEADINGS))
        for each in plan.checked()
    ]
    return Report(plan.name, (*_CMU_HEADER, *HEADINGS), rows)


def _cmu_cells(cmu: Cmu) -> tuple[Value, ...]:
    return (
        cmu.cmu_id,
        cmu.company,
        cmu.name,
        cmu.technology,
        cmu.kind.value,
        mw(cmu.capacity_kw),
        "yes" if cmu.price_maker else "no",
        cmu.years,
        mw(cmu.pre_refurb_kw) if cmu.pre_refurb_kw else None,
        cmu.pre_refurb_status.value if cmu.pre_refurb_status else None,
    )


def _cell(checked: CheckedEntry, name: str) -> Value:
    text = checked.reason if name == REASON else checked.entry.text(name)
    try:
        return text if name in WORDS else money(typed_price(text))
    except Refusal:
        return text
