"""Says why each of a bidder's CMUs won or lost, from what that bidder is told."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import assert_never

from exitbid.common.text import counted
from exitbid.formats.design2013 import bid_text
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu, opening_term
from exitbid_engine.gb.results import Award, Clearing, Fate, Method, fate
from exitbid_host.protocol.messages import BidderView, GroupResult, StandingBid

METHOD_NAMES = {
    Method.EXACT_MATCH: "an exact match",
    Method.NET_WELFARE: "the net welfare test",
    Method.WITHIN_DEMAND: "Rule 5.9.4A",
    Method.SHORT_SUPPLY: "short supply",
}
_POSTPONED = "The auction is postponed."


@dataclass(frozen=True, slots=True)
class CmuOutcome:
    """What one CMU won, if anything, and why."""

    cmu: Cmu
    bid: Bid
    award: Award | None
    annual_pence: int
    why: str

    @property
    def terms(self) -> str:
        if self.award is None:
            return ""
        return f"{megawatts(self.award.capacity_kw)} for {counted(self.award.years, 'year')}"


def outcome_of(view: BidderView, result: GroupResult, cmu: Cmu) -> CmuOutcome:
    bid = view.bids.get(cmu.cmu_id, StandingBid()).bid
    if result.is_void:
        return CmuOutcome(cmu, bid, None, 0, f"The auction was {result.standing}.")
    index = bisect_left(result.awards, cmu.cmu_id, key=lambda award: award.cmu_id)
    award = next((a for a in result.awards[index : index + 1] if a.cmu_id == cmu.cmu_id), None)
    if view.auction.proposal:
        return _under_design2013(view, result, cmu, bid, award)
    return explain(view.auction, cmu, bid, result.clearing, award)


def _under_design2013(
    view: BidderView, result: GroupResult, cmu: Cmu, bid: Bid, award: Award | None
) -> CmuOutcome:
    if (clearing := result.clearing) is None:
        return CmuOutcome(
            cmu,
            bid,
            None,
            0,
            _POSTPONED if result.is_postponed else _why(view.auction, bid, Fate.NOT_CLEARED),
        )
    annual_pence = award.annual_pence(clearing.price_pence) if award else 0
    return CmuOutcome(cmu, bid, award, annual_pence, bid_text.why(view, cmu, bid, clearing, award))


def outcomes(view: BidderView) -> list[CmuOutcome]:
    return [outcome_of(view, view.result, cmu) for cmu in view.cmus] if view.result else []


def explain(
    auction: Auction, cmu: Cmu, bid: Bid, clearing: Clearing | None, award: Award | None
) -> CmuOutcome:
    why = _why(auction, bid, fate(auction, bid, clearing, award is not None))
    if award is None or clearing is None:
        return CmuOutcome(cmu, bid, None, 0, why)
    if award.pre_refurb:
        why += f" It switched to pre-refurbishment at {pounds(bid.pre_refurb_pence or 0)}."
    elif award.years < opening_term(auction, cmu):
        why += f" Its term fell to 1 year at {pounds(bid.one_year_pence or 0)}."
    return CmuOutcome(cmu, bid, award, award.annual_pence(clearing.price_pence), why)


def _why(auction: Auction, bid: Bid, reason: Fate) -> str:
    exit_price = pounds(bid.exit_pence or 0)
    match reason:
        case Fate.NOT_CLEARED:
            return "Supply was still above demand at £0, so nobody gets an agreement."
        case Fate.NO_EXIT_BID:
            return "It had no Exit Bid, so it stayed in."
        case Fate.EXIT_NOT_REACHED:
            return f"The clock stopped before its Exit Bid of {exit_price}."
        case Fate.ADDED_BACK:
            return f"Its Exit Bid of {exit_price} was in the Clearing Round, and was added back."
        case Fate.LEFT_EARLIER:
            number = auction.round_number_of(bid.exit_pence or 0)
            return f"It left at {exit_price} in round {number}, before the Clearing Round."
        case Fate.PRICED_OUT:
            return f"Its Exit Bid of {exit_price} is above the clearing price."
        case Fate.LOST_TIE:
            return (
                f"Its Exit Bid of {exit_price} equals the clearing price, but ranked below the "
                "last one needed, by capacity, term and lottery."
            )
        case _:
            assert_never(reason)
