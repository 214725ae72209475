"""What bids and time do to a running auction. Each command gives an event or raises `Refusal`."""

from collections.abc import Callable, Iterable, Mapping

from exitbid_engine.clock import Phase, RoundOpened, why_closed
from exitbid_engine.format import unknown_cmu
from exitbid_engine.gb.announcements import round_outcome
from exitbid_engine.gb.bids import NO_BID, Bid, supply_kw
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.state import AuctionState, BidsPlaced, RoundClosed
from exitbid_engine.problems import Problem, Refusal


def next_due(state: AuctionState, now_ms: int) -> RoundOpened | RoundClosed | None:
    """The timetable's next event, if its time has come. Apply it and ask again."""
    clock = state.clock
    if not clock.is_due(now_ms):
        return None
    if clock.phase is Phase.RECESS:
        return RoundOpened(clock.round_number)
    closing = state.auction.round(clock.round_number)
    remaining_kw = supply_kw(state.cmus.values(), state.bids, closing.floor_pence)
    return RoundClosed(round_outcome(state.auction, closing, remaining_kw))


def place_bids(
    state: AuctionState, now_ms: int, round_number: int, bids: Mapping[str, Bid]
) -> BidsPlaced:
    """All or nothing. Each bid replaces its CMU's whole standing bid."""

    def errors(cmu: Cmu, bid: Bid, standing: Bid) -> Iterable[Problem]:
        return check_bid(state.auction, cmu, bid, round_number, standing).errors

    return place_checked(state, now_ms, round_number, bids, errors)


def place_checked(
    state: AuctionState,
    now_ms: int,
    round_number: int,
    bids: Mapping[str, Bid],
    errors: Callable[[Cmu, Bid, Bid], Iterable[Problem]],
) -> BidsPlaced:
    """`errors` is given a CMU, its new bid and the one that stands."""
    if problem := why_closed(state.clock, round_number, now_ms):
        raise Refusal(problem)
    problems: list[Problem] = []
    for cmu_id, bid in bids.items():
        if cmu := state.cmus.get(cmu_id):
            problems += errors(cmu, bid, state.bids.get(cmu_id, NO_BID))
        else:
            problems.append(unknown_cmu(cmu_id))
    if problems:
        raise Refusal(problems)
    return BidsPlaced(dict(bids))
