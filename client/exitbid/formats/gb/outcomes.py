"""Says why each of a bidder's CMUs won or lost, from what that bidder is told."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import assert_never

from exitbid.common.text import counted
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu, opening_term
from exitbid_engine.gb.results import Award, Clearing, Fate, Method, fate
from exitbid_host.protocol.messages import GroupResult

METHOD_NAMES = {
    Method.EXACT_MATCH: "an exact match",
    Method.NET_WELFARE: "the net welfare test",
    Method.WITHIN_DEMAND: "Rule 5.9.4A",
    Method.SHORT_SUPPLY: "short supply",
}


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


def award_of(result: GroupResult, cmu: Cmu) -> Award | None:
    index = bisect_left(result.awards, cmu.cmu_id, key=lambda award: award.cmu_id)
    return next((a for a in result.awards[index : index + 1] if a.cmu_id == cmu.cmu_id), None)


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
