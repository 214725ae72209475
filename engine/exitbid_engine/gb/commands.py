"""What may be done to a running auction. Each command gives events or raises `Refusal`."""

from collections.abc import Mapping

from exitbid_engine.amounts import quoted
from exitbid_engine.gb.announcements import round_outcome
from exitbid_engine.gb.bids import NO_BID, Bid, supply_kw
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.state import (
    AuctionState,
    BidsPlaced,
    Clock,
    Extended,
    Paused,
    Phase,
    Resumed,
    RoundClosed,
    RoundOpened,
    Started,
)
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Timetable, Window, timetable_problems, with_window


def start(state: AuctionState, timetable: Timetable) -> Started:
    if state.clock.phase is not Phase.WAITING:
        raise Refusal(Problem("already-started", "The auction has already started."))
    if problems := timetable_problems(timetable, state.auction.round_count):
        raise Refusal(problems)
    return Started(timetable)


def next_due(state: AuctionState, now_ms: int) -> RoundOpened | RoundClosed | None:
    """The timetable's next event, if its time has come. Apply it and ask again."""
    clock = state.clock
    if clock.paused_at_ms is not None or clock.left_ms(now_ms) != 0:
        return None
    if clock.phase is Phase.RECESS:
        return RoundOpened(clock.round_number)
    closing = state.auction.round(clock.round_number)
    remaining_kw = supply_kw(state.cmus.values(), state.bids, closing.floor_pence)
    return RoundClosed(round_outcome(state.auction, closing, remaining_kw))


def why_closed(clock: Clock, round_number: int, now_ms: int) -> Problem | None:
    """Why a bid made for that round cannot be taken now. A paused round stays open."""
    is_current = round_number == clock.round_number
    if clock.phase is Phase.OPEN and is_current:
        if clock.left_ms(now_ms):
            return None
    elif clock.phase is Phase.ENDED:
        message = "The auction has ended and takes no more bids."
        return Problem("auction-ended", message, brief="The auction has ended")
    elif round_number >= clock.round_number:
        message = f"Round {round_number} is not open yet. Bids are taken only during a round."
        return Problem("round-not-open", message, brief=f"Round {round_number} is not open yet")
    message = f"Round {round_number} has closed. Bids are taken only during a round."
    return Problem("round-closed", message, brief=f"Round {round_number} had closed")


def place_bids(
    state: AuctionState, now_ms: int, round_number: int, bids: Mapping[str, Bid]
) -> BidsPlaced:
    """All or nothing. Each bid replaces its CMU's whole standing bid."""
    if problem := why_closed(state.clock, round_number, now_ms):
        raise Refusal(problem)
    problems: list[Problem] = []
    for cmu_id, bid in bids.items():
        if cmu := state.cmus.get(cmu_id):
            standing = state.bids.get(cmu_id, NO_BID)
            problems += check_bid(state.auction, cmu, bid, round_number, standing).errors
        else:
            problems.append(unknown_cmu(cmu_id))
    if problems:
        raise Refusal(problems)
    return BidsPlaced(dict(bids))


def unknown_cmu(cmu_id: str) -> Problem:
    message = f"{quoted(cmu_id)} is not in the list of CMUs. Bid only for a listed CMU."
    return Problem("unknown-cmu", message, cmu_id, "cmu_id", "Unknown CMU")


def pause(state: AuctionState, at_ms: int) -> Paused:
    _require_running(state.clock)
    if state.clock.paused_at_ms is not None:
        raise Refusal(Problem("already-paused", "The auction is already paused."))
    return Paused(at_ms)


def resume(state: AuctionState, now_ms: int) -> Resumed:
    """Gives back the time that was left when the clock stopped."""
    clock = state.clock
    if clock.paused_at_ms is None:
        raise Refusal(Problem("not-paused", "The auction is not paused."))
    return Resumed(_delayed(clock, max(0, now_ms - clock.paused_at_ms)))


def extend(state: AuctionState, by_ms: int) -> Extended:
    """Lengthens the open round, or the recess."""
    _require_running(state.clock)
    if by_ms <= 0:
        raise Refusal(Problem("bad-extension", "An extension must add time."))
    return Extended(_delayed(state.clock, by_ms))


def _require_running(clock: Clock) -> None:
    if clock.next_change_ms is None:
        raise Refusal(Problem("not-running", "The auction has not started, or has ended."))


def _delayed(clock: Clock, by_ms: int) -> Timetable:
    window = clock.timetable[clock.round_number - 1]
    if clock.phase is Phase.OPEN:
        window = Window(window.opens_ms, window.closes_ms + by_ms)
    else:
        window = window.moved(by_ms)
    return with_window(clock.timetable, clock.round_number, window)
