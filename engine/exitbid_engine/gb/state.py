"""A running auction: its events, and the state that is their fold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import assert_never

from exitbid_engine.gb.announcements import Announcement, RoundOutcome, announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import settle
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.results import Result
from exitbid_engine.timetable import Timetable


class Phase(StrEnum):
    WAITING = "waiting"
    """Not started: there is no timetable yet."""
    RECESS = "recess"
    """Before a round, the first included."""
    OPEN = "open"
    ENDED = "ended"


@dataclass(frozen=True, slots=True)
class Clock:
    """Where the auction stands. All of it is public."""

    phase: Phase = Phase.WAITING
    round_number: int = 1
    """The open round; in a recess, the coming one; at the end, the last one."""
    timetable: Timetable = ()
    paused_at_ms: int | None = None

    @property
    def next_change_ms(self) -> int | None:
        """When the round closes or opens, if the clock is not stopped first."""
        if self.phase not in (Phase.OPEN, Phase.RECESS):
            return None
        window = self.timetable[self.round_number - 1]
        return window.closes_ms if self.phase is Phase.OPEN else window.opens_ms

    def left_ms(self, now_ms: int) -> int | None:
        due_ms = self.next_change_ms
        counted_ms = now_ms if self.paused_at_ms is None else self.paused_at_ms
        return None if due_ms is None else max(0, due_ms - counted_ms)


@dataclass(frozen=True, slots=True)
class Started:
    timetable: Timetable


@dataclass(frozen=True, slots=True)
class RoundOpened:
    round_number: int


@dataclass(frozen=True, slots=True)
class BidsPlaced:
    bids: Mapping[str, Bid]


@dataclass(frozen=True, slots=True)
class RoundClosed:
    outcome: RoundOutcome


@dataclass(frozen=True, slots=True)
class Paused:
    paused_at_ms: int


@dataclass(frozen=True, slots=True)
class Resumed:
    timetable: Timetable


@dataclass(frozen=True, slots=True)
class Extended:
    timetable: Timetable


Event = Started | RoundOpened | BidsPlaced | RoundClosed | Paused | Resumed | Extended


@dataclass(frozen=True, slots=True)
class AuctionState:
    auction: Auction
    cmus: Mapping[str, Cmu]
    lottery_seed: str
    clock: Clock = field(default_factory=Clock)
    bids: Mapping[str, Bid] = field(default_factory=dict)
    outcomes: tuple[RoundOutcome, ...] = ()
    result: Result | None = None

    @property
    def announcements(self) -> tuple[Announcement, ...]:
        """One for each round so far, the open or coming one last."""
        excesses = [None, *(outcome.announced_excess_kw for outcome in self.outcomes)]
        return tuple(
            announce(self.auction, number, excess_kw)
            for number, excess_kw in enumerate(excesses[: self.clock.round_number], 1)
        )


def apply(state: AuctionState, event: Event) -> AuctionState:
    clock = state.clock
    match event:
        case BidsPlaced(bids):
            return replace(state, bids={**state.bids, **bids})
        case RoundClosed(outcome):
            return _after_round(state, outcome)
        case Started(timetable):
            clock = Clock(Phase.RECESS, 1, timetable)
        case RoundOpened(round_number):
            clock = replace(clock, phase=Phase.OPEN, round_number=round_number)
        case Paused(paused_at_ms):
            clock = replace(clock, paused_at_ms=paused_at_ms)
        case Resumed(timetable):
            clock = replace(clock, paused_at_ms=None, timetable=timetable)
        case Extended(timetable):
            clock = replace(clock, timetable=timetable)
        case _:
            assert_never(event)
    return replace(state, clock=clock)


def _after_round(state: AuctionState, outcome: RoundOutcome) -> AuctionState:
    outcomes = (*state.outcomes, outcome)
    if not outcome.clears and outcome.round.floor_pence > 0:
        clock = replace(state.clock, phase=Phase.RECESS, round_number=outcome.round.number + 1)
        return replace(state, clock=clock, outcomes=outcomes)
    result = settle(state.auction, state.cmus.values(), state.bids, outcomes, state.lottery_seed)
    clock = replace(state.clock, phase=Phase.ENDED)
    return replace(state, clock=clock, outcomes=outcomes, result=result)
