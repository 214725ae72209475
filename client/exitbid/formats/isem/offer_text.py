"""Says in words what a unit offers, and what the auction adds for it."""

from collections import Counter

from exitbid.common.text import counted
from exitbid_engine.amounts import megawatts
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import money
from exitbid_engine.isem.offers import IsemOffer, OfferStep, deemed_step
from exitbid_engine.isem.results import AreaOutcome, IsemResult, Optimality, Proof, Reason
from exitbid_engine.isem.units import Capacity, Unit, cap_hundredths


def description(unit: Unit) -> str:
    return " · ".join(filter(None, (unit.name, unit.area)))


def offered_kw(offer: IsemOffer) -> int:
    return sum(step.size_kw for step in offer.steps)


def flexibility(step: OfferStep) -> str:
    return "flexible" if step.flexible else "inflexible"


def step_lines(unit: Unit | None, offer: IsemOffer) -> list[str]:
    """`10.000 MW new at €80.00 for 10 years, flexible`. With no unit, it has no currency."""
    lines = []
    for step in offer.steps:
        hundredths = step.price_hundredths
        price = money(hundredths, unit.currency) if unit else money(hundredths)[1:]
        term = f" for {step.years} years" if step.years != 1 else ""
        size = f"{megawatts(step.size_kw)} {step.capacity}"
        lines.append(f"{size} at {price}{term}, {flexibility(step)}")
    return lines or ["no offer"]


def summary(offer: IsemOffer) -> str:
    return f"{megawatts(offered_kw(offer))} in {counted(len(offer.steps), 'step')}"


def deemed_text(auction: IsemAuction, unit: Unit, offer: IsemOffer) -> str | None:
    step = deemed_step(auction, unit, offer)
    if step is None:
        return None
    price = money(step.price_hundredths, unit.currency)
    return f"{megawatts(step.size_kw)} deemed offered at {price}"


def qualification(auction: IsemAuction, unit: Unit, capacity: Capacity) -> str | None:
    """What the unit may offer of that capacity. None if it qualified none."""
    if not (qualified_kw := unit.qualified_kw(capacity)):
        return None
    cap = money(cap_hundredths(auction, unit, capacity), unit.currency)
    text = f"{capacity.capitalize()}: up to {megawatts(qualified_kw)}, at {cap} or less"
    longest = unit.longest_years(capacity)
    term = f", for up to {longest} years" if longest > 1 else ""
    if capacity is Capacity.EXISTING:
        return f"{text}{term}. It must offer {megawatts(unit.required_kw)}."
    return f"{text}{term or ', for 1 year'}."


def proof_text(optimality: Optimality) -> str:
    if optimality.proof is Proof.UNFINISHED:
        return f"time ran out, within {money(optimality.gap_cents)} of the best"
    return "a proven optimum"


def story(result: IsemResult) -> list[str]:
    """How the whole auction cleared, a paragraph a point."""
    setter = next((award for award in result.awards if award.sets_price), None)
    price = money(result.price_cents)
    said = [
        f"Taken from the cheapest, the offers met demand at a step of {setter.cmu_id}. "
        f"That set the price, {price}."
        if setter
        else f"No step was scheduled, so the price is {price}."
    ]
    counts = Counter(award.reason for award in result.cleared)
    purposes = {Reason.FOR_AREA: "for an area’s minimum", Reason.FOR_LUMPINESS: "for lumpiness"}
    added = [f"{counted(counts[r], 'step')} {why}" for r, why in purposes.items() if counts[r]]
    if added:
        said.append(f"Also cleared: {' and '.join(added)}. A dearer step is paid its own price.")
    if result.areas:
        said.append("\n".join(map(area_text, result.areas)))
    return said


def area_text(area: AreaOutcome) -> str:
    text = f"{area.name}: {megawatts(area.cleared_kw)} against {megawatts(area.minimum_kw)}"
    return text + (f", {megawatts(area.shortfall_kw)} short." if area.shortfall_kw else ".")
