"""A running 2013 auction. Rounds are numbered in the order they are held, on whichever clock."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from exitbid_engine.clock import Phase, advance
from exitbid_engine.gb.announcements import Announcement, RoundOutcome, round_outcome, rounded_kw
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.demand import demand_kw
from exitbid_engine.gb.design2013.clearing import is_short, settle
from exitbid_engine.gb.design2013.entrants import Entrants, entrants
from exitbid_engine.gb.design2013.parameters import options, published
from exitbid_engine.gb.design2013.places import stage_of
from exitbid_engine.gb.design2013.zones import members, zone_outcome, zones_due
from exitbid_engine.gb.design2013_stages import Stage, ZoneClearing, ZoneNews, ZoneOutcome
from exitbid_engine.gb.results import Result
from exitbid_engine.gb.state import AuctionState, BidsPlaced, Event, RoundClosed


@dataclass(frozen=True, slots=True)
class ZoneRoundClosed:
    """A round closed on the clocks of these zones."""

    outcomes: tuple[ZoneOutcome, ...]


@dataclass(frozen=True, slots=True)
class Design2013State(AuctionState):
    """A running auction of the 2013 design. `outcomes` holds the main clock's rounds."""

    zone_outcomes: tuple[ZoneOutcome, ...] = ()
    announced: tuple[Announcement, ...] = ()

    @property
    def announcements(self) -> tuple[Announcement, ...]:
        """They name every displaced CMU. Bidders get `told`."""
        return self.announced

    @property
    def cleared(self) -> tuple[ZoneClearing, ...]:
        return tuple(each.clearing for each in self.zone_outcomes if each.clearing)

    def entrants(self, cmus: Iterable[Cmu] | None = None) -> Entrants:
        chosen = self.cmus.values() if cmus is None else cmus
        return entrants(self.auction, chosen, self.bids, self.cleared)


def begin(auction: Auction, cmus: Mapping[str, Cmu], seed: str) -> Design2013State:
    return _start_a_clock(Design2013State(auction, cmus, seed))


def clear(
    auction: Auction, cmus: Collection[Cmu], bids: Mapping[str, Bid], seed: str = "0"
) -> Result:
    """Runs every clock on bids that have passed their checks in round 1."""
    state = apply(begin(auction, {cmu.cmu_id: cmu for cmu in cmus}, seed), BidsPlaced(bids))
    while state.result is None:
        state = apply(state, close_round(state))
    return state.result


def told(state: Design2013State, cmu_ids: Collection[str]) -> tuple[Announcement, ...]:
    return tuple(replace(each, stage=stage_of(each).told_to(cmu_ids)) for each in state.announced)


def close_round(state: Design2013State) -> RoundClosed | ZoneRoundClosed:
    auction, closing = state.auction, state.announced[-1].round
    running = stage_of(state.announced[-1]).zones
    if not running:
        remaining_kw = state.entrants().supply_kw(closing.floor_pence)
        return RoundClosed(round_outcome(auction, closing, remaining_kw))
    outcomes = []
    for zone in options(auction).zones:
        if zone.name in running:
            own = state.entrants(members(auction, zone, state.cmus.values()))
            outcomes.append(zone_outcome(auction, zone, own, closing, state.lottery_seed))
    return ZoneRoundClosed(tuple(outcomes))


def apply(state: Design2013State, event: Event | ZoneRoundClosed) -> Design2013State:
    match event:
        case BidsPlaced(bids):
            return replace(state, bids={**state.bids, **bids})
        case RoundClosed(outcome):
            return _after_main_round(replace(state, outcomes=(*state.outcomes, outcome)), outcome)
        case ZoneRoundClosed(outcomes):
            state = replace(state, zone_outcomes=(*state.zone_outcomes, *outcomes))
            return _after_zone_round(state, outcomes)
        case _:
            return replace(state, clock=advance(state.clock, event))


def _after_zone_round(state: Design2013State, outcomes: tuple[ZoneOutcome, ...]) -> Design2013State:
    running = tuple(
        ZoneNews(each.zone, rounded_kw(state.auction, each.remaining_kw - each.limit_kw))
        for each in outcomes
        if each.clearing is None
    )
    if not running:
        return _start_a_clock(state)
    return _announce(state, outcomes[0].round.floor_pence, Stage(running, state.cleared))


def _after_main_round(state: Design2013State, outcome: RoundOutcome) -> Design2013State:
    auction, floor_pence, field = state.auction, outcome.round.floor_pence, state.entrants()
    if len(state.outcomes) == 1 and is_short(auction, field):
        return _end(state, Result(state.outcomes, postponed=True))
    if outcome.clears or floor_pence == 0:
        result = settle(auction, field, state.outcomes, state.cleared, state.lottery_seed)
        return _end(state, result)
    if options(auction).target_range_kw:
        supply_kw = rounded_kw(auction, outcome.remaining_kw)
        return _announce(state, floor_pence, Stage((), state.cleared, supply_kw))
    return _announce(state, floor_pence, Stage((), state.cleared), outcome.announced_excess_kw)


def _start_a_clock(state: Design2013State) -> Design2013State:
    """From the cap. An auction that must be postponed asks no zone to show its prices first."""
    auction, field = state.auction, state.entrants()
    due = () if is_short(auction, field) else zones_due(auction, field.cmus)
    stage = Stage(tuple(ZoneNews(zone.name) for zone in due), state.cleared)
    return _announce(state, auction.price_cap_pence, stage)


def _announce(
    state: Design2013State, cap_pence: int, stage: Stage, excess_kw: int | None = None
) -> Design2013State:
    auction, number = state.auction, len(state.announced) + 1
    coming = Round(number, cap_pence, max(0, cap_pence - auction.decrement_pence))
    wanted_kw = demand_kw(published(auction), coming.floor_pence)
    announced = (*state.announced, Announcement(coming, wanted_kw, excess_kw, stage))
    phase = Phase.RECESS if state.announced else Phase.WAITING
    clock = replace(state.clock, phase=phase, round_number=number)
    return replace(state, clock=clock, announced=announced)


def _end(state: Design2013State, result: Result) -> Design2013State:
    result = replace(result, zone_rounds=state.zone_outcomes)
    return replace(state, clock=replace(state.clock, phase=Phase.ENDED), result=result)
