"""A plan as a simulation or a rehearsal takes it."""

from collections.abc import Sequence
from dataclasses import replace

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.market.assumptions import Market
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.simulation import RivalField, Trial, with_real_volume
from exitbid.planning.plan import Plan, Rivals
from exitbid.rehearsal.scenario import Scenario, others_in
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction


def trial_of(
    auction: Auction,
    snapshot: PlanSnapshot,
    rivals: Rivals,
    announcements: Sequence[Announcement] = (),
) -> Trial:
    field = None
    if rivals.table and (others := others_in(rivals.table, snapshot.cmus)):
        field = RivalField(others, rivals.table.status_assumed, rivals.table.kind_assumed)
    limits = {
        cmu_id: each.lowest_pence
        for cmu_id, each in snapshot.limits.items()
        if each.lowest_pence is not None
    }
    assumptions = rivals.assumptions or default_assumptions()
    told = [each for each in announcements if each.excess_kw is not None]
    trial = Trial(
        auction, snapshot.cmus, snapshot.bids, field, rivals.market, assumptions, limits, told
    )
    return with_real_volume(replace(trial, entered_kw=rivals.entered_kw))


def scenario_of(plan: Plan) -> Scenario:
    return Scenario(
        auction=plan.auction,
        company=plan.company,
        mine=plan.cmus,
        table=plan.rivals.table,
        market=plan.rivals.market or Market.TYPICAL,
        assumptions=plan.rivals.assumptions,
        auction_key=plan.auction_key,
        is_of_a_plan=True,
        entered_kw=plan.rivals.entered_kw,
    )
