"""A plan as a paper to sign, and as the pack for auction day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.files.auctions import provisional_text
from exitbid.formats.gb.bid_text import status_text
from exitbid.planning.entries import (
    HEADINGS,
    HIGHEST,
    LOWEST,
    NOTE,
    CheckedEntry,
    exposure,
    left_out_text,
)
from exitbid.planning.plan import Plan
from exitbid.printing.document import (
    Block,
    Document,
    Face,
    Fields,
    Heading,
    PageBreak,
    Paragraph,
    PrintColumn,
    PrintTable,
    Signatures,
)
from exitbid.printing.following import pack_before_the_day
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.cmus import opening_term

_FIGURES = (*PriceField, LOWEST, HIGHEST)
_NOT_FINAL = "Print this again once the final figures are in."
_KEY = "Prices are in pounds per kW per year. A CMU leaves below its exit price."
_LIMITS = " Lowest and Highest are the company’s own limits on that price."


def plan_document(plan: Plan, now_ms: int, left_out: Sequence[str] = ()) -> Document:
    """`left_out` names the company's CMUs that it lacks. Raises `Refusal` for a faulty price."""
    plan.snapshot()
    rows, auction = plan.checked(), plan.auction
    size = megawatts(sum(cmu.capacity_kw for cmu in plan.cmus))
    about = [
        ("CMUs", f"{counted(len(plan.cmus), 'CMU')}, {size}"),
        ("Target", megawatts(auction.target_kw)),
        ("Price Cap", pounds(auction.price_cap_pence)),
        ("Price Taker Threshold", pounds(auction.price_taker_threshold_pence)),
        ("Printed", f"{date_time_text(now_ms)}, London time"),
    ]
    blocks: list[Block] = [Fields(about)]
    if auction.is_provisional:
        blocks.append(Paragraph(f"{provisional_text(auction)} {_NOT_FINAL}", Face.BOLD))
    used = [n for n in _FIGURES if n == PriceField.EXIT or any(r.entry.text(n) for r in rows)]
    key = _KEY + (_LIMITS if LOWEST in used or HIGHEST in used else "")
    blocks += [_prices(plan, rows, used), Paragraph(key, Face.SMALL)]
    if bound := exposure(rows):
        blocks.append(Paragraph(bound, Face.BOLD))
    if left_out:
        blocks.append(Paragraph(left_out_text(left_out), Face.BOLD))
    blocks += [*_breaches(rows), *_notes(plan, rows), Heading("Approval")]
    blocks += [Signatures((who, "Signature", "Date")) for who in ("Prepared by", "Approved by")]
    return Document(f"Bidding plan: {plan.name}", Mode.PLAN, plan.company, auction.title, blocks)


def plan_pack(plan: Plan, now_ms: int, left_out: Sequence[str] = ()) -> Document:
    """The paper to sign, and then the pack that following would print before round 1."""
    sheet = plan_document(plan, now_ms, left_out)
    pack = pack_before_the_day(plan, now_ms)
    return replace(
        sheet, title=f"Auction pack: {plan.name}", blocks=[*sheet.blocks, PageBreak(), *pack.blocks]
    )


def _prices(plan: Plan, rows: Sequence[CheckedEntry], figures: Sequence[str]) -> PrintTable:
    columns = [
        PrintColumn("CMU", 2.3),
        PrintColumn("Status", 1.85),
        PrintColumn("MW", 1.5, right=True),
        PrintColumn("Years", 0.85, right=True),
        *(PrintColumn(HEADINGS[name], 1.15, right=True) for name in figures),
    ]
    cells = [
        (
            f"{row.cmu.cmu_id}\n{row.cmu.name}".strip(),
            status_text(row.cmu),
            megawatts(row.cmu.capacity_kw, unit=False),
            str(opening_term(plan.auction, row.cmu)),
            *(row.entry.text(name) or _absent(name) for name in figures),
        )
        for row in rows
    ]
    return PrintTable(columns, cells)


def _absent(name: str) -> str:
    return "no bid" if name == PriceField.EXIT else "—"


def _breaches(rows: Sequence[CheckedEntry]) -> Iterator[Block]:
    cells = [(r.cmu.cmu_id, r.breach.message, r.reason or "None given") for r in rows if r.breach]
    if cells:
        yield Heading("Outside the company’s limits")
        yield PrintTable(
            (PrintColumn("CMU"), PrintColumn("Breach", 3), PrintColumn("Reason", 3)), cells
        )


def _notes(plan: Plan, rows: Sequence[CheckedEntry]) -> Iterator[Block]:
    own = [(row.cmu.cmu_id, row.entry.text(NOTE)) for row in rows if row.entry.text(NOTE)]
    if own or plan.notes.strip():
        yield Heading("Notes")
    yield from (Paragraph(line) for line in plan.notes.splitlines() if line.strip())
    if own:
        yield PrintTable((PrintColumn("CMU"), PrintColumn("Note", 6)), own)
