"""A followed auction keeps the plan that it began with. This says how that plan has moved on."""

from dataclasses import replace

from exitbid.following import timing
from exitbid.following.record import FollowedAuction, Note, Timing, begin
from exitbid.formats.gb.bid_text import prices_text
from exitbid.planning.changes import PRICE, PlanChange, figure_and_cmu_changes
from exitbid.planning.plan import Plan, PlanState
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import NO_BID
from exitbid_engine.problems import Problem, Refusal


def has_begun(record: FollowedAuction, desktop_ms: int) -> bool:
    clock = timing.clock_of(record, desktop_ms + record.timing.offset_ms)
    is_waiting = clock.phase is Phase.RECESS and clock.round_number == 1
    return bool(record.entered or record.ending) or not is_waiting


def plan_changes(record: FollowedAuction, plan: Plan) -> list[PlanChange]:
    began = PlanState(record.auction, record.plan.cmus)
    changes = figure_and_cmu_changes(began, _with_number(plan, record))
    for row in plan.checked():
        old = record.plan.bids.get(row.cmu.cmu_id, NO_BID)
        if row.errors or old != row.bid:
            now = "needs correcting" if row.errors else prices_text(row.bid)
            changes.append(PlanChange(PRICE, row.cmu.cmu_id, "Bid", prices_text(old), now))
    return changes


def begun_again(record: FollowedAuction, plan: Plan, desktop_ms: int) -> FollowedAuction:
    """On the plan as it is now, with the same history and clock. Raises `Refusal`."""
    if has_begun(record, desktop_ms):
        message = "Round 1 has opened, so change any price on the Prices tab."
        raise Refusal(Problem("already-begun", message))
    plan = _with_number(plan, record)
    kept = record.timing
    if plan.auction.timetable != record.auction.timetable:
        kept = Timing(offset_ms=kept.offset_ms)
    note = Note(desktop_ms + kept.offset_ms, f"Took the plan “{plan.name}” as it now is.")
    fresh = begin(plan, plan.auction)
    return replace(fresh, key=record.key, timing=kept, notes=(*record.notes, note))


def _with_number(plan: Plan, record: FollowedAuction) -> Plan:
    """The support number can be typed while following, which is no change to the plan."""
    number = plan.auction.support_phone or record.auction.support_phone
    return replace(plan, auction=replace(plan.auction, support_phone=number))
