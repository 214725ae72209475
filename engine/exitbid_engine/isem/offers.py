"""A unit's sealed offer, and the step that the auction adds when it offers too little."""

from dataclasses import dataclass

from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.units import Capacity, Unit, cap_hundredths

MOST_STEPS = 5


@dataclass(frozen=True, slots=True)
class OfferStep:
    """One price and quantity of an offer."""

    capacity: Capacity
    size_kw: int
    """The size of this step alone, not a running total."""
    price_hundredths: int
    """The price in cents or pence: the unit's own currency, so a receipt shows what was typed."""
    flexible: bool
    """Whether part of it may clear. An inflexible step clears whole or not at all."""
    years: int = 1


@dataclass(frozen=True, slots=True)
class IsemOffer:
    """A unit's whole offer."""

    steps: tuple[OfferStep, ...] = ()
    """The steps, in any order of price. They are numbered from 1 as they stand here."""

    def offered_kw(self, capacity: Capacity) -> int:
        return sum(step.size_kw for step in self.steps if step.capacity is capacity)


NO_OFFER = IsemOffer()


def deemed_step(auction: IsemAuction, unit: Unit, offer: IsemOffer) -> OfferStep | None:
    """The required volume that the offer leaves out, as a flexible step at the unit's cap."""
    missing_kw = unit.required_kw - offer.offered_kw(Capacity.EXISTING)
    if missing_kw <= 0:
        return None
    price_hundredths = cap_hundredths(auction, unit, Capacity.EXISTING)
    return OfferStep(Capacity.EXISTING, missing_kw, price_hundredths, flexible=True)
