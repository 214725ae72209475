"""A term that is chosen again in each round (54, 55)."""

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu, Kind, opening_term
from exitbid_engine.gb.design2013.parameters import options

_LONGEST_YEARS = {Kind.REFURBISHING: 5, Kind.NEW_BUILD: 10}


def longest_term(auction: Auction, cmu: Cmu) -> int:
    years = _LONGEST_YEARS.get(cmu.kind, 1)
    return min(years, auction.longest_term_years or years)


def chosen_term(auction: Auction, cmu: Cmu, bid: Bid) -> int:
    """A term that is stated stands from round to round. Until then the CMU's own does."""
    if not options(auction).term_each_round:
        return opening_term(auction, cmu)
    return bid.years or min(cmu.years, longest_term(auction, cmu))
