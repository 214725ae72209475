"""What a participant may offer. The window, the command and the host all call `check_offer`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exitbid_engine.amounts import megawatts, quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import money
from exitbid_engine.isem.offers import MOST_STEPS, NO_OFFER, IsemOffer, OfferStep, deemed_step
from exitbid_engine.isem.units import Capacity, Unit, cap_hundredths
from exitbid_engine.problems import Problem

# A price per kW is a thousandth of what was meant, so it lies this far below the cap.
_KW_IN_MW = 1000


@dataclass(frozen=True, slots=True)
class OfferProblem(Problem):
    """A problem with an offer, and the step at fault."""

    step: int | None = None
    """The step at fault, from 1. None is the offer as a whole."""
    reason: str = ""
    """The message without its unit and step."""


@dataclass(frozen=True, slots=True)
class OfferCheckResult:
    """What a check of an offer found: errors refuse it, and warnings do not."""

    errors: tuple[OfferProblem, ...] = ()
    warnings: tuple[OfferProblem, ...] = ()


class _Reason(NamedTuple):
    code: str
    field: str | None
    message: str
    brief: str


def check_offer(auction: IsemAuction, unit: Unit, offer: IsemOffer) -> OfferCheckResult:
    """Never looks at the unit's exemption, so the verdict cannot give it away."""
    errors = tuple(_problem(unit, *found) for found in _errors(auction, unit, offer))
    if errors:
        return OfferCheckResult(errors)
    return OfferCheckResult(
        (), tuple(_problem(unit, *found) for found in _warnings(auction, unit, offer))
    )


def check_offers(
    auction: IsemAuction, units: Sequence[Unit], offers: Mapping[str, IsemOffer]
) -> OfferCheckResult:
    """Checks every unit, those with no offer too, and that each offer is for a known unit."""
    known = {unit.cmu_id for unit in units}
    errors = [
        OfferProblem(
            "unknown-unit",
            f"Unit {quoted(cmu_id)} is not among the units. Correct the id, or add the unit.",
            cmu_id,
            "cmu_id",
            "Unknown unit",
        )
        for cmu_id in offers
        if cmu_id not in known
    ]
    warnings: list[OfferProblem] = []
    for unit in units:
        verdict = check_offer(auction, unit, offers.get(unit.cmu_id, NO_OFFER))
        errors += verdict.errors
        warnings += verdict.warnings
    return OfferCheckResult(tuple(errors), tuple(warnings))


def _problem(unit: Unit, step: int | None, reason: _Reason) -> OfferProblem:
    place = f"Unit {quoted(unit.cmu_id)}" + (f", step {step}" if step else "")
    message = f"{place}: {reason.message}"
    return OfferProblem(
        reason.code, message, unit.cmu_id, reason.field, reason.brief, step, reason.message
    )


def _errors(auction: IsemAuction, unit: Unit, offer: IsemOffer) -> Iterator[tuple[int, _Reason]]:
    offered_kw = dict.fromkeys(Capacity, 0)
    for number, step in enumerate(offer.steps[:MOST_STEPS], 1):
        offered_kw[step.capacity] += max(0, step.size_kw)
        reasons = (
            _size_fault(unit, step, offered_kw[step.capacity]),
            _price_fault(auction, unit, step),
            _term_fault(unit, step),
        )
        yield from ((number, reason) for reason in reasons if reason)
    if len(offer.steps) > MOST_STEPS:
        message = (
            f"A unit has at most {MOST_STEPS} steps across its existing and new capacity, "
            f"and this one has {len(offer.steps)}."
        )
        brief = f"{MOST_STEPS} steps at most"
        yield MOST_STEPS + 1, _Reason("too-many-steps", None, message, brief)


def _size_fault(unit: Unit, step: OfferStep, offered_kw: int) -> _Reason | None:
    qualified_kw, kind = unit.qualified_kw(step.capacity), step.capacity.value
    if step.size_kw <= 0:
        return _Reason("no-volume", "mw", "A step must be above 0 MW.", "Must be above 0 MW")
    if not qualified_kw:
        message = f"This unit qualified no {kind} capacity."
        return _Reason("not-qualified", "capacity", message, f"No {kind} capacity qualified")
    if offered_kw > qualified_kw:
        qualified = megawatts(qualified_kw)
        message = (
            f"This brings the {kind} capacity offered to {megawatts(offered_kw)}, "
            f"above the {qualified} that qualified. Each step's MW is for that step alone."
        )
        return _Reason("above-qualified", "mw", message, f"Above the {qualified} qualified")
    return None


def _price_fault(auction: IsemAuction, unit: Unit, step: OfferStep) -> _Reason | None:
    highest = cap_hundredths(auction, unit, step.capacity)
    if step.price_hundredths < 0:
        return _Reason("below-zero", "price", "A price cannot be below zero.", "Below zero")
    if step.price_hundredths <= highest:
        return None
    if step.capacity is Capacity.NEW:
        cap_name = "the Auction Price Cap"
    elif unit.own_cap_cents is None:
        cap_name = "the Existing Capacity Price Cap"
    else:
        cap_name = "the unit's own cap"
    cap = money(highest, unit.currency)
    message = f"{money(step.price_hundredths, unit.currency)} is above {cap_name}, {cap}."
    return _Reason("above-cap", "price", message, f"Above the cap of {cap}")


def _term_fault(unit: Unit, step: OfferStep) -> _Reason | None:
    longest = unit.longest_years(step.capacity)
    if 1 <= step.years <= longest:
        return None
    allowed = "1 year only" if longest == 1 else f"1 to {longest} years"
    message = f"Its {step.capacity.value} capacity is offered for {allowed}, not {step.years}."
    return _Reason("bad-term", "years", message, allowed)


def _warnings(
    auction: IsemAuction, unit: Unit, offer: IsemOffer
) -> Iterator[tuple[int | None, _Reason]]:
    for number, step in enumerate(offer.steps, 1):
        if 0 < step.price_hundredths * _KW_IN_MW <= cap_hundredths(auction, unit, Capacity.NEW):
            price = money(step.price_hundredths, unit.currency)
            message = f"{price} is very low. Prices are per MW per year, not per kW."
            yield number, _Reason("looks-per-kw", "price", message, "Prices are per MW, not kW")
    if deemed := deemed_step(auction, unit, offer):
        missing, cap = megawatts(deemed.size_kw), money(deemed.price_hundredths, unit.currency)
        message = (
            f"It must offer {megawatts(unit.required_kw)} of existing capacity. "
            f"The {missing} left out is offered for it, as a flexible step at its cap, {cap}."
        )
        yield None, _Reason("deemed-offer", "mw", message, f"{missing} deemed offered at {cap}")
