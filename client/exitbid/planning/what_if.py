"""What a set of bids would win if the auction cleared at a given price."""

from dataclasses import dataclass

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.report import Report, Value, money, mw
from exitbid.formats.gb.bid_text import description
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, offer_at
from exitbid_engine.gb.limits import NO_LIMITS
from exitbid_engine.gb.results import Award

WINS, MARGINAL, BELOW_LIMIT, LEAVES = "Wins", "At the margin", "Bound below its limit", "Leaves"


@dataclass(frozen=True, slots=True)
class WhatIf:
    """What a set of bids would win at one clearing price."""

    price_pence: int
    awards: tuple[Award, ...]
    """Those at the margin are counted as winning."""
    report: Report

    @property
    def capacity_kw(self) -> int:
        return sum(award.capacity_kw for award in self.awards)

    @property
    def annual_pence(self) -> int:
        return sum(award.annual_pence(self.price_pence) for award in self.awards)

    @property
    def whole_term_pence(self) -> int:
        return sum(award.annual_pence(self.price_pence) * award.years for award in self.awards)


def what_if(auction: Auction, plan: PlanSnapshot, price_pence: int) -> WhatIf:
    during = auction.round(auction.round_number_of(max(price_pence, 1)))
    awards: list[Award] = []
    rows: list[tuple[Value, ...]] = []
    for cmu in plan.cmus:
        bid, about = plan.bids.get(cmu.cmu_id, NO_BID), (cmu.cmu_id, description(cmu))
        offer = offer_at(auction, cmu, bid, price_pence, during)
        if offer is None:
            why = f"It leaves below {pounds(bid.exit_pence or 0)}."
            rows.append((*about, LEAVES, None, None, None, why))
            continue
        awards.append(Award(cmu.cmu_id, *offer))
        lowest_pence = plan.limits.get(cmu.cmu_id, NO_LIMITS).lowest_pence or 0
        result, why = _why_it_wins(bid, price_pence, lowest_pence)
        terms = (mw(offer.capacity_kw), offer.years, money(awards[-1].annual_pence(price_pence)))
        rows.append((*about, result, *terms, why))
    header = ("CMU", "Name", "Result", "MW", "Years", "£ a year", "Why")
    return WhatIf(price_pence, tuple(awards), Report(f"At {pounds(price_pence)}", header, rows))


def _why_it_wins(bid: Bid, price_pence: int, lowest_pence: int) -> tuple[str, str]:
    if price_pence < lowest_pence:
        return BELOW_LIMIT, f"Your lowest is {pounds(lowest_pence)}, and it is still in."
    if price_pence and price_pence == bid.exit_pence:
        return MARGINAL, "This is its exit price, so it could lose a tie."
    if price_pence and price_pence == bid.pre_refurb_pence:
        return MARGINAL, "This is its pre-refurbishment price, so a tie could switch it."
    if bid.is_switched_at(price_pence):
        return WINS, f"Not refurbished below {pounds(bid.pre_refurb_pence or 0)}."
    if not bid.exit_pence:
        return WINS, "It has no Exit Bid."
    return WINS, f"It stays down to {pounds(bid.exit_pence)}."
