"""A running auction: its events, and the state that is their fold."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exitbid_engine.clock import Clock, ClockEvent, Phase, advance
from exitbid_engine.gb.announcements import Announcement, RoundOutcome, announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import settle
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.results import Result


@dataclass(frozen=True, slots=True)
class BidsPlaced:
    """Bids passed their checks, and replace those that stood for their CMUs."""

    bids: Mapping[str, Bid]


@dataclass(frozen=True, slots=True)
class RoundClosed:
    """A round closed, with this outcome."""

    outcome: RoundOutcome


Event = ClockEvent | BidsPlaced | RoundClosed


@dataclass(frozen=True, slots=True)
class AuctionState:
    """A Great Britain auction as it stands after its events so far."""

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
    match event:
        case BidsPlaced(bids):
            return replace(state, bids={**state.bids, **bids})
        case RoundClosed(outcome):
            return _after_round(state, outcome)
        case _:
            return replace(state, clock=advance(state.clock, event))


def _after_round(state: AuctionState, outcome: RoundOutcome) -> AuctionState:
    outcomes = (*state.outcomes, outcome)
    if not outcome.clears and outcome.round.floor_pence > 0:
        clock = replace(state.clock, phase=Phase.RECESS, round_number=outcome.round.number + 1)
        return replace(state, clock=clock, outcomes=outcomes)
    result = settle(state.auction, state.cmus.values(), state.bids, outcomes, state.lottery_seed)
    clock = replace(state.clock, phase=Phase.ENDED)
    return replace(state, clock=clock, outcomes=outcomes, result=result)
