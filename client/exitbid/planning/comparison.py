"""Sets a plan beside another plan, or beside an auction as it stands."""

from collections.abc import Iterator
from dataclasses import replace

from exitbid.bidding.bid_table import Edit, typed_price
from exitbid.bidding.bulk import imported_edits
from exitbid.bidding.local_state import PlanSnapshot
from exitbid.bidding.position import Position
from exitbid.common.report import Report, Value, money
from exitbid.formats.gb.bid_text import KIND_NAMES, prices_text, status_text
from exitbid.planning.entries import HEADINGS, WORDS, PlanEntry
from exitbid.planning.plan import Plan
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.bids import NO_BID, PriceField
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal

CONFIRMED_BID, NOT_PLACED = "Confirmed bid", "Not placed"

_Difference = tuple[str, str, str]
"""What differs, and how each side has it."""


def compare(first: Plan, second: Plan) -> Report:
    rows: list[tuple[Value, ...]] = []
    if first.auction != second.auction:
        rows.append(
            ("", "Auction or its parameters", first.auction.title, second.auction.title, None)
        )
    for cmu_id, one, other in paired(first.cmus, second.cmus):
        rows += [(cmu_id, *each, None) for each in cmu_differences(one, other)]
        if one and other:
            entries = first.entry(cmu_id), second.entry(cmu_id)
            rows += [(cmu_id, *each) for each in _entry_differences(*entries)]
    if first.notes != second.notes:
        rows.append(("", "Notes", first.notes, second.notes, None))
    return Report("Comparison", ("CMU", "What", first.name, second.name, "Change £"), rows)


def departures(plan: PlanSnapshot, position: Position) -> Report:
    """Where the auctioneer's list, and then the confirmed bids, are not as planned."""
    listed: list[tuple[Value, ...]] = []
    bids: list[tuple[Value, ...]] = []
    for cmu_id, planned, held in paired(plan.cmus, position.cmus):
        listed += [(cmu_id, *each) for each in cmu_differences(planned, held)]
        wanted, standing = plan.bids.get(cmu_id, NO_BID), position.standing(cmu_id).bid
        if planned and held and wanted != standing:
            what = NOT_PLACED if standing == NO_BID else CONFIRMED_BID
            bids.append((cmu_id, what, prices_text(wanted), prices_text(standing)))
    header = ("CMU", "What differs", "The plan has", "The auctioneer has")
    return Report("Differences from the plan", header, listed + bids)


def planned_edits(plan: PlanSnapshot, position: Position) -> list[Edit]:
    """The plan as drafts. A CMU that it does not have is left as it is."""
    held = {cmu.cmu_id for cmu in position.cmus}
    bids = {cmu_id: bid for cmu_id, bid in plan.bids.items() if cmu_id in held}
    return imported_edits(bids, list(PriceField))


def as_confirmed(position: Position) -> PlanSnapshot:
    bids = {cmu.cmu_id: position.standing(cmu.cmu_id).bid for cmu in position.cmus}
    limits = position.plan.limits if position.plan else {}
    return PlanSnapshot("Confirmed bids", position.cmus, bids, limits)


def as_still_possible(plan: PlanSnapshot, position: Position) -> PlanSnapshot:
    """The confirmed bids, with each planned price that the rules would still accept."""
    confirmed, number = as_confirmed(position), position.view.clock.round_number
    bids = dict(confirmed.bids)
    for cmu in (each for each in position.cmus if each.cmu_id in plan.bids):
        standing = confirmed.bids[cmu.cmu_id]
        for field in PriceField:
            tried = bids[cmu.cmu_id].with_price(field, plan.bids[cmu.cmu_id].price(field))
            if not check_bid(position.auction, cmu, tried, number, standing).errors:
                bids[cmu.cmu_id] = tried
    return replace(plan, cmus=position.cmus, bids=bids)


def paired(
    first: tuple[Cmu, ...], second: tuple[Cmu, ...]
) -> list[tuple[str, Cmu | None, Cmu | None]]:
    ones, others = ({cmu.cmu_id: cmu for cmu in cmus} for cmus in (first, second))
    return [(cmu_id, ones.get(cmu_id), others.get(cmu_id)) for cmu_id in ones | others]


def cmu_differences(one: Cmu | None, other: Cmu | None) -> list[_Difference]:
    if one is None or other is None:
        return [("Listed", "yes" if one else "no", "yes" if other else "no")]
    ones, others = _terms(one), _terms(other)
    return [(what, ones[what], others[what]) for what in ones if ones[what] != others[what]]


def _terms(cmu: Cmu) -> dict[str, str]:
    return {
        "Capacity": megawatts(cmu.capacity_kw),
        "Kind": KIND_NAMES[cmu.kind],
        "Status": status_text(cmu),
        "Years": str(cmu.years),
        "Pre-refurb capacity": megawatts(cmu.pre_refurb_kw) if cmu.pre_refurb_kw else "none",
    }


def _entry_differences(one: PlanEntry, other: PlanEntry) -> Iterator[tuple[Value, ...]]:
    for name, heading in HEADINGS.items():
        before, after = one.text(name), other.text(name)
        if before != after:
            change = None if name in WORDS else _change(before, after)
            yield heading, before or "none", after or "none", change


def _change(before: str, after: str) -> Value:
    try:
        old, new = typed_price(before), typed_price(after)
    except Refusal:
        return None
    return None if old is None or new is None else money(new - old)
