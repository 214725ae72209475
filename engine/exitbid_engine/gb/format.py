"""Great Britain's descending clock, as a `Format`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from exitbid_engine.clock import Clock, why_closed
from exitbid_engine.format import Format
from exitbid_engine.gb import commands
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction, auction_problems
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu, cmu_problems
from exitbid_engine.gb.results import Award, Clearing, Result
from exitbid_engine.gb.state import AuctionState, BidsPlaced, apply
from exitbid_engine.problems import Problem


class GbFormat(Format):
    """The Capacity Market's rules as they stand."""

    no_bid = NO_BID
    has_rounds = True

    def runs(self, auction: object) -> bool:
        return isinstance(auction, Auction) and not auction.proposal

    def entry_problems(self, auction: Auction, cmus: Sequence[Cmu]) -> Sequence[Problem]:
        return auction_problems(auction) + [each for cmu in cmus for each in cmu_problems(cmu)]

    def capacity_kw(self, cmu: Cmu) -> int:
        return cmu.capacity_kw

    def bid_problems(
        self,
        auction: Auction,
        cmu: Cmu,
        bid: Bid,
        round_number: int,
        standing: Bid,
        announcements: Sequence[Announcement],
    ) -> tuple[Problem, ...]:
        return check_bid(auction, cmu, bid, round_number, standing).errors

    def why_closed(self, clock: Clock, now_ms: int, round_number: int) -> Problem | None:
        return why_closed(clock, now_ms, round_number)

    def placed(self, bids: Mapping[str, Bid]) -> BidsPlaced:
        return BidsPlaced(bids)

    def place_bids(
        self, state: Any, now_ms: int, round_number: int, bids: Mapping[str, Bid]
    ) -> BidsPlaced:
        return commands.place_bids(state, now_ms, round_number, bids)

    def begin(self, auction: Auction, cmus: Mapping[str, Cmu], lottery_seed: str) -> AuctionState:
        return AuctionState(auction, cmus, lottery_seed)

    def next_due(self, state: Any, now_ms: int) -> Any:
        return commands.next_due(state, now_ms)

    def apply(self, state: Any, event: Any) -> AuctionState:
        return apply(state, event)

    def disclosed(self, cmu: Cmu) -> Cmu:
        return replace(cmu, lottery=None)

    def clearing(self, result: Result) -> Clearing | None:
        return result.clearing

    def winners(self, result: Result) -> Sequence[Award]:
        return result.awards


GB = GbFormat()
