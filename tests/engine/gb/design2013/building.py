"""Auctions of the 2013 design that are small enough to work by hand.

The cap is £60 in steps of £10. Demand is 900 MW at the cap, 1,000 at £40 and 1,100 at £0.
"""

from dataclasses import replace

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.design2013.parameters import completed, entry_problems
from exitbid_engine.gb.design2013.state import clear
from exitbid_engine.gb.design2013_options import Design2013Options, Zone
from exitbid_host.auction_setup import AuctionSetup, GroupSetup
from tests.builders import maker, taker
from tests.servers import MONITOR

SMALL = Auction("Small", 6000, 4000, 2000, 1000, 1_000_000, 900_000, 1_100_000, 10_000)
NORTH = Zone("North", 200_000)
ISLES = Zone("Isles", 100_000, within="North")


def design2013(*zones, base=SMALL, **options):
    return completed(replace(base, proposal=Design2013Options(zones, **options)))


def market(base_mw, **units):
    """Each unit is its MW, its exit price in pounds, and then its zone or its term."""
    cmus, bids = [taker("BASE", base_mw)], {}
    for cmu_id, (mw, pounds, *more) in units.items():
        extra = {"zone" if isinstance(each, str) else "years": each for each in more}
        cmus.append(maker(cmu_id, mw, **extra))
        if pounds is not None:
            bids[cmu_id] = Bid(pounds * 100)
    return cmus, bids


def run(auction, cmus, bids, seed="0"):
    assert entry_problems(auction, cmus) == []
    return clear(auction, cmus, bids, seed)


def paid(result):
    """Pounds a kW, by winner."""
    main_pence = result.clearing.price_pence
    return {award.cmu_id: award.paid_pence(main_pence) / 100 for award in result.awards}


def zonal_setup(**changes):
    """North clears at £25 in round 4. Alpha's A is in it, and Beta's BETA is outside."""
    north = {"A": (100, None, "North"), "N1": (100, 5, "North"), "N3": (100, 25, "North")}
    cmus, bids = market(700, BETA=(100, None), M=(100, 55), **north)
    groups = (
        GroupSetup("Alpha", ("A",), ("A1", "A2")),
        GroupSetup("Beta", ("BETA",), ("Beta One", "Beta Two")),
    )
    auction = design2013(NORTH, term_each_round=True)
    setup = AuctionSetup(auction, tuple(cmus), groups, bids, "seed", monitors=(MONITOR,))
    return replace(setup, **changes)
