"""The 2013 design, as a `Format`."""

from collections.abc import Mapping, Sequence
from typing import Any

from exitbid_engine.clock import Phase, RoundOpened
from exitbid_engine.format import Format
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.commands import place_checked
from exitbid_engine.gb.design2013.checks import check_bid
from exitbid_engine.gb.design2013.parameters import entry_problems, published
from exitbid_engine.gb.design2013.places import place_of
from exitbid_engine.gb.design2013.state import Design2013State, apply, begin, close_round, told
from exitbid_engine.gb.format import GB
from exitbid_engine.gb.state import BidsPlaced
from exitbid_engine.problems import Problem

POSTPONED = (
    "Too little capacity was offered at the Price Cap, so the auction is postponed. It would be "
    "held again within six months, and cancelled if supply fell short a second time."
)


def _bid_problems(
    auction: Auction,
    cmu: Cmu,
    bid: Bid,
    round_number: int,
    standing: Bid,
    announcements: Sequence[Announcement],
) -> tuple[Problem, ...]:
    place = place_of(auction, cmu, announcements[round_number - 1]) if announcements else None
    return check_bid(auction, cmu, bid, place, standing).errors


def _place_bids(
    state: Design2013State, now_ms: int, round_number: int, bids: Mapping[str, Bid]
) -> BidsPlaced:
    def errors(cmu: Cmu, bid: Bid, standing: Bid) -> tuple[Problem, ...]:
        return _bid_problems(state.auction, cmu, bid, round_number, standing, state.announced)

    return place_checked(state, now_ms, round_number, bids, errors)


def _next_due(state: Design2013State, now_ms: int) -> Any:
    clock = state.clock
    if not clock.is_due(now_ms):
        return None
    return RoundOpened(clock.round_number) if clock.phase is Phase.RECESS else close_round(state)


DESIGN_2013: Format[Auction, Cmu, Bid, Design2013State] = Format(
    no_bid=GB.no_bid,
    entry_problems=entry_problems,
    disclosed=GB.disclosed,
    capacity_kw=GB.capacity_kw,
    bid_problems=_bid_problems,
    why_closed=GB.why_closed,
    begin=begin,
    placed=GB.placed,
    place_bids=_place_bids,
    next_due=_next_due,
    apply=apply,
    clearing=GB.clearing,
    desk_clearing=GB.desk_clearing,
    winners=GB.winners,
    published=published,
    told=told,
    why_no_award=lambda result: POSTPONED if result.postponed else "",
)
