"""What a bidder may say in the 2013 design: today's checks, at the price of the CMU's own clock."""

from exitbid_engine.amounts import pounds
from exitbid_engine.gb import checks
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, PRICE_FIELDS, TERM, Bid, PriceField
from exitbid_engine.gb.checks import CheckResult
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import Motion, Place
from exitbid_engine.gb.design2013.terms import longest_term
from exitbid_engine.problems import Problem


def check_bid(
    auction: Auction, cmu: Cmu, bid: Bid, place: Place | None = None, standing: Bid = NO_BID
) -> CheckResult:
    """With no `place`, as in round 1."""
    place = place or Place(Motion.RUNNING, auction.round(1))
    found = [
        why_locked(auction, cmu, field, place, standing)
        or checks.price_problem(auction, cmu, field, bid.price(field), place.prices)
        for field in PriceField
        if bid.price(field) != standing.price(field)
    ]
    if bid.years != standing.years:
        found.append(
            why_locked(auction, cmu, TERM, place, standing) or _term_problem(auction, cmu, bid)
        )
    return checks.verdict(cmu, bid, filter(None, found))


def why_locked(
    auction: Auction, cmu: Cmu, field: str, place: Place, standing: Bid
) -> Problem | None:
    """Why no value at all may be put in that field now; None if one may."""
    if problem := _inapplicable(auction, cmu, field):
        return problem
    reached_pence = place.prices.cap_pence
    if standing.is_out_at(reached_pence):
        text = "This CMU has left, and an exit cannot be undone."
        return Problem("already-left", text, cmu.cmu_id, field, "It has left")
    if field == TERM:
        if standing.is_switched_at(reached_pence):
            text = "It has switched to pre-refurbishment, so its term is 1 year."
            return Problem("term-is-one-year", text, cmu.cmu_id, field, "The term is now 1 year")
        text = "Its zone has cleared. Its term can change again if it re-enters."
        held = Problem("term-held", text, cmu.cmu_id, field, "Fixed while its zone is held")
        return held if place.motion is Motion.HELD else None
    price_pence = standing.price(PriceField(field)) or 0
    if price_pence > reached_pence:
        name = PRICE_FIELDS[PriceField(field)].name
        text = f"The {name} of {pounds(price_pence)} is final: this CMU's clock has passed it."
        return Problem("price-final", text, cmu.cmu_id, field, "Its clock has passed it")
    return None


def _inapplicable(auction: Auction, cmu: Cmu, field: str) -> Problem | None:
    chooses = options(auction).term_each_round
    if field == TERM and not chooses:
        return checks.term_not_chosen(cmu)
    if field == TERM:
        text = "The term is 1 year. Only a new or refurbishing CMU chooses one."
        fixed = Problem("term-is-one-year", text, cmu.cmu_id, field, "The term is 1 year")
        return fixed if longest_term(auction, cmu) == 1 else None
    if field == PriceField.ONE_YEAR and chooses:
        text = "This auction takes no one-year price. Choose a term instead."
        return Problem("term-is-chosen", text, cmu.cmu_id, str(field), "Choose a term instead")
    return checks.why_locked(auction, cmu, PriceField(field))


def _term_problem(auction: Auction, cmu: Cmu, bid: Bid) -> Problem | None:
    longest = longest_term(auction, cmu)
    if bid.years is None or 1 <= bid.years <= longest:
        return None
    text = f"This CMU's term must be from 1 to {longest} years."
    return Problem("bad-term", text, cmu.cmu_id, TERM, f"1 to {longest} years")
