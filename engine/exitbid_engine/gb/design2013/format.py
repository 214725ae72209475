"""The 2013 design, as a `Format`."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from exitbid_engine.clock import Phase, RoundOpened
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.commands import place_checked
from exitbid_engine.gb.design2013.checks import check_bid
from exitbid_engine.gb.design2013.parameters import entry_problems, published
from exitbid_engine.gb.design2013.places import place_of
from exitbid_engine.gb.design2013.state import Design2013State, apply, begin, close_round, told
from exitbid_engine.gb.format import GbFormat
from exitbid_engine.gb.state import BidsPlaced
from exitbid_engine.problems import Problem

POSTPONED = (
    "Too little capacity was offered at the Price Cap, so the auction is postponed. It would be "
    "held again within six months, and cancelled if supply fell short a second time."
)
"""Released desktops compare this sentence, so it cannot be reworded."""


class Design2013Format(GbFormat):
    """The descending clock with the 2013 design's options: zones, terms and a hidden target."""

    def runs(self, auction: object) -> bool:
        return isinstance(auction, Auction) and bool(auction.proposal)

    def entry_problems(self, auction: Auction, cmus: Sequence[Cmu]) -> Sequence[Problem]:
        return entry_problems(auction, cmus)

    def bid_problems(
        self,
        auction: Auction,
        cmu: Cmu,
        bid: Bid,
        round_number: int,
        standing: Bid,
        announcements: Sequence[Announcement],
    ) -> tuple[Problem, ...]:
        place = place_of(auction, cmu, announcements[round_number - 1]) if announcements else None
        return check_bid(auction, cmu, bid, place, standing).errors

    def place_bids(
        self, state: Design2013State, now_ms: int, round_number: int, bids: Mapping[str, Bid]
    ) -> BidsPlaced:
        def errors(cmu: Cmu, bid: Bid, standing: Bid) -> tuple[Problem, ...]:
            return self.bid_problems(
                state.auction, cmu, bid, round_number, standing, state.announced
            )

        return place_checked(state, now_ms, round_number, bids, errors)

    def begin(
        self, auction: Auction, cmus: Mapping[str, Cmu], lottery_seed: str
    ) -> Design2013State:
        return begin(auction, cmus, lottery_seed)

    def next_due(self, state: Design2013State, now_ms: int) -> Any:
        clock = state.clock
        if not clock.is_due(now_ms):
            return None
        return (
            RoundOpened(clock.round_number) if clock.phase is Phase.RECESS else close_round(state)
        )

    def apply(self, state: Design2013State, event: Any) -> Design2013State:
        return apply(state, event)

    def published(self, auction: Auction) -> Auction:
        return published(auction)

    def told(self, state: Design2013State, cmu_ids: Collection[str]) -> tuple[Announcement, ...]:
        return told(state, cmu_ids)

    def why_no_award(self, result: Any) -> str:
        return POSTPONED if result.postponed else ""


DESIGN_2013 = Design2013Format()
