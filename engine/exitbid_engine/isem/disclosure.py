"""What one participant may be told: nothing of others' offers, and never whether it is exempt."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from exitbid_engine.isem.results import Award, Proof, Result
from exitbid_engine.isem.units import Unit


@dataclass(frozen=True, slots=True)
class OwnResult:
    """Has no shortfalls: a step left uncleared in an area that fell short cannot be exempt."""

    price_cents: int
    cleared_kw: int
    """In the whole auction."""
    awards: tuple[Award, ...]
    proof: Proof


def disclosed(unit: Unit) -> Unit:
    """A unit as its owner may see it."""
    return replace(unit, exempt=None, lottery=None)


def result_for(result: Result, cmu_ids: Collection[str]) -> OwnResult:
    awards = tuple(award for award in result.awards if award.cmu_id in cmu_ids)
    return OwnResult(result.price_cents, result.cleared_kw, awards, result.optimality.proof)
