"""A running I-SEM auction: one round, from the gate's opening to its close."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exitbid_engine import clock as clocks
from exitbid_engine.clock import Clock, ClockEvent, Phase, RoundOpened, advance
from exitbid_engine.format import unknown_cmu
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.checks import check_offer
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.results import IsemResult
from exitbid_engine.isem.units import Unit
from exitbid_engine.problems import Problem, Refusal

_NOT_OPEN = Problem(
    "round-not-open",
    "The gate is not open yet. Offers are taken only while it is open.",
    brief="The gate is not open yet",
)
_CLOSED = Problem(
    "round-closed", "The gate has closed, and takes no more offers.", brief="The gate had closed"
)


@dataclass(frozen=True, slots=True)
class OffersPlaced:
    """Offers passed their checks, and replace those that stood for their units."""

    offers: Mapping[str, IsemOffer]


@dataclass(frozen=True, slots=True)
class GateClosed:
    """The gate closed, and the auction cleared with this result."""

    result: IsemResult
    """The result, recorded so that opening a journal never waits for the solver."""


Event = ClockEvent | OffersPlaced | GateClosed


@dataclass(frozen=True, slots=True)
class IsemState:
    """An Irish auction as it stands after its events so far."""

    auction: IsemAuction
    units: Mapping[str, Unit]
    lottery_seed: str
    clock: Clock = field(default_factory=Clock)
    offers: Mapping[str, IsemOffer] = field(default_factory=dict)
    result: IsemResult | None = None

    @property
    def announcements(self) -> tuple[()]:
        return ()


def apply(state: IsemState, event: Event) -> IsemState:
    match event:
        case OffersPlaced(offers):
            return replace(state, offers={**state.offers, **offers})
        case GateClosed(result):
            return replace(state, clock=replace(state.clock, phase=Phase.ENDED), result=result)
        case _:
            return replace(state, clock=advance(state.clock, event))


def next_due(state: IsemState, now_ms: int) -> RoundOpened | GateClosed | None:
    if not state.clock.is_due(now_ms):
        return None
    if state.clock.phase is Phase.RECESS:
        return RoundOpened(1)
    units = tuple(state.units.values())
    return GateClosed(clear(state.auction, units, state.offers, state.lottery_seed))


def why_closed(clock: Clock, round_number: int, now_ms: int) -> Problem | None:
    problem = clocks.why_closed(clock, round_number, now_ms)
    return problem and (_NOT_OPEN if problem.code == _NOT_OPEN.code else _CLOSED)


def offer_problems(auction: IsemAuction, unit: Unit, offer: IsemOffer) -> list[Problem]:
    """As a host stores and sends them. Each message names its step."""
    errors = check_offer(auction, unit, offer).errors
    return [Problem(e.code, e.message, e.cmu_id, e.field, e.brief) for e in errors]


def place_offers(
    state: IsemState, now_ms: int, round_number: int, offers: Mapping[str, IsemOffer]
) -> OffersPlaced:
    """All or nothing. Each offer replaces all of its unit's steps."""
    if problem := why_closed(state.clock, round_number, now_ms):
        raise Refusal(problem)
    problems: list[Problem] = []
    for cmu_id, offer in offers.items():
        unit = state.units.get(cmu_id)
        problems += offer_problems(state.auction, unit, offer) if unit else [unknown_cmu(cmu_id)]
    if problems:
        raise Refusal(problems)
    return OffersPlaced(dict(offers))
