"""Ireland's I-SEM auction, as a `Format`."""

from collections.abc import Mapping, Sequence

from exitbid_engine.clock import Clock
from exitbid_engine.format import Format
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.clearing import entry_problems
from exitbid_engine.isem.disclosure import IsemClearing, disclosed, public_clearing, whole_clearing
from exitbid_engine.isem.offers import NO_OFFER, IsemOffer
from exitbid_engine.isem.results import IsemAward, IsemResult
from exitbid_engine.isem.state import (
    Event,
    IsemState,
    OffersPlaced,
    apply,
    next_due,
    offer_problems,
    place_offers,
    why_closed,
)
from exitbid_engine.isem.units import Unit
from exitbid_engine.problems import Problem


class IsemFormat(Format):
    """The I-SEM capacity auction: stepped offers, taken at one gate and cleared together."""

    no_bid = NO_OFFER
    has_rounds = False

    def runs(self, auction: object) -> bool:
        return isinstance(auction, IsemAuction)

    def entry_problems(self, auction: IsemAuction, units: Sequence[Unit]) -> Sequence[Problem]:
        return entry_problems(auction, units)

    def capacity_kw(self, unit: Unit) -> int:
        return unit.existing_kw + unit.new_kw

    def bid_problems(
        self, auction: IsemAuction, unit: Unit, offer: IsemOffer, *_: object
    ) -> Sequence[Problem]:
        return offer_problems(auction, unit, offer)

    def why_closed(self, clock: Clock, now_ms: int, round_number: int) -> Problem | None:
        return why_closed(clock, now_ms, round_number)

    def placed(self, offers: Mapping[str, IsemOffer]) -> OffersPlaced:
        return OffersPlaced(offers)

    def place_bids(
        self, state: IsemState, now_ms: int, round_number: int, offers: Mapping[str, IsemOffer]
    ) -> OffersPlaced:
        return place_offers(state, now_ms, round_number, offers)

    def begin(
        self, auction: IsemAuction, units: Mapping[str, Unit], lottery_seed: str
    ) -> IsemState:
        return IsemState(auction, units, lottery_seed)

    def next_due(self, state: IsemState, now_ms: int) -> Event | None:
        return next_due(state, now_ms)

    def apply(self, state: IsemState, event: Event) -> IsemState:
        return apply(state, event)

    def disclosed(self, unit: Unit) -> Unit:
        return disclosed(unit)

    def clearing(self, result: IsemResult) -> IsemClearing:
        return public_clearing(result)

    def desk_clearing(self, result: IsemResult) -> IsemClearing:
        return whole_clearing(result)

    def winners(self, result: IsemResult) -> Sequence[IsemAward]:
        return result.cleared


ISEM = IsemFormat()
