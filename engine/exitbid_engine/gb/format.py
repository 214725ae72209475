"""Great Britain's descending clock, as a `Format`."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from exitbid_engine.clock import why_closed
from exitbid_engine.format import Format
from exitbid_engine.gb import commands
from exitbid_engine.gb.auction import Auction, auction_problems
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu, cmu_problems
from exitbid_engine.gb.state import AuctionState, BidsPlaced, apply
from exitbid_engine.problems import Problem


def _entry_problems(auction: Auction, cmus: Sequence[Cmu]) -> list[Problem]:
    return auction_problems(auction) + [problem for cmu in cmus for problem in cmu_problems(cmu)]


GB: Format[Auction, Cmu, Bid, AuctionState] = Format(
    no_bid=NO_BID,
    entry_problems=_entry_problems,
    disclosed=lambda cmu: replace(cmu, lottery=None),
    capacity_kw=attrgetter("capacity_kw"),
    bid_problems=lambda auction, cmu, bid, number, standing, _: (
        check_bid(auction, cmu, bid, number, standing).errors
    ),
    why_closed=why_closed,
    begin=AuctionState,
    placed=BidsPlaced,
    place_bids=commands.place_bids,
    next_due=commands.next_due,
    apply=apply,
    clearing=attrgetter("clearing"),
    desk_clearing=attrgetter("clearing"),
    winners=attrgetter("awards"),
)
