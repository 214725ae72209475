"""What one participant may be told: nothing of others' offers, and never whether it is exempt."""

from dataclasses import dataclass, replace

from exitbid_engine.isem.results import AreaOutcome, IsemResult, Optimality
from exitbid_engine.isem.units import Unit


@dataclass(frozen=True, slots=True)
class IsemClearing:
    """A result without its steps."""

    price_cents: int
    cleared_kw: int
    optimality: Optimality
    areas: tuple[AreaOutcome, ...] = ()
    """For the auctioneer alone: a step left out of an area that fell short cannot be exempt."""


def disclosed(unit: Unit) -> Unit:
    """A unit as its owner may see it."""
    return replace(unit, exempt=None, lottery=None)


def whole_clearing(result: IsemResult) -> IsemClearing:
    return IsemClearing(result.price_cents, result.cleared_kw, result.optimality, result.areas)


def public_clearing(result: IsemResult) -> IsemClearing:
    optimality = replace(result.optimality, gap_exempt_kw=0)
    return IsemClearing(result.price_cents, result.cleared_kw, optimality)
