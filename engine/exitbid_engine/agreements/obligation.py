"""What a unit owes in a period, in MWh: the load-following obligation and its adjustments."""

from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.stress import SystemPeriod
from exitbid_engine.agreements.working import (
    Exact,
    Figure,
    UnitOfMeasure,
    WorkingStep,
    number,
    paragraph,
    percent,
)
from exitbid_engine.problems import Problem, Refusal

_mwh = UnitOfMeasure.ENERGY.full


@dataclass(frozen=True, slots=True)
class Balancing:
    """A unit's balancing MWh in a period.

    Down is negative, as in the Balancing and Settlement Code.
    """

    bids_mwh: Exact = 0
    """QBOA: acceptances on the pairs that lower output, net of those that undo them."""
    offers_mwh: Exact = 0
    """Acceptances on the pairs that raise output."""
    services_mwh: Exact = 0
    """QAS: the volume of balancing services."""
    trades_mwh: Exact = 0
    """QBST: the volume of balancing services trades."""
    reserved_mwh: Exact = 0
    """BSCCC: held for the System Operator under a balancing contract."""


def half_hour_mwh(capacity_kw: Exact) -> Fraction:
    """The one place where power becomes energy, so that nothing is halved twice."""
    return Fraction(capacity_kw) / 2000


def load_following(held_kw: Exact, system: SystemPeriod) -> Figure:
    demand, other, obligations = system.demand_mw, system.non_cm_mw, system.obligations_mw
    if demand is None or other is None or obligations is None or obligations <= 0:
        message = (
            f"{system.period}: the obligation needs the system's demand_mw, non_cm_mw and "
            "obligations_mw (above 0). Give those, or the unit's obligation_mwh."
        )
        raise Refusal(Problem("missing-demand", message))
    share = max(Fraction(0), min(Fraction(1), (demand - other) / obligations))
    owed = half_hour_mwh(held_kw) * share
    ratio = f"({number(demand)} − {number(other)}) ÷ {number(obligations)} MW"
    product = f"{UnitOfMeasure.CAPACITY.full(held_kw)} × ½ hour × {percent(share)} = {_mwh(owed)}"
    lines = (
        WorkingStep(
            f"Load following: {ratio}, kept from 0 to 100%, is {percent(share)}", paragraph(119)
        ),
        WorkingStep(product, paragraph("118 and 119")),
    )
    return Figure("Load-following obligation", owed, UnitOfMeasure.ENERGY, lines)


def adjusted_obligation(held_kw: Exact, system: SystemPeriod, balancing: Balancing) -> Figure:
    following = load_following(held_kw, system)
    used = balancing.offers_mwh + max(balancing.services_mwh, 0)
    adjustments = (
        ("Bids accepted", balancing.bids_mwh, 163),
        ("Balancing services that lowered output", min(balancing.services_mwh, 0), 165),
        ("Trades that lowered output", min(balancing.trades_mwh, 0), 166),
        ("Reserved and not called on", -max(0, balancing.reserved_mwh - used), 171),
    )
    lines = [
        WorkingStep(f"{name}: {_mwh(mwh)}", paragraph(n)) for name, mwh, n in adjustments if mwh
    ]
    summed = following.exact + sum(mwh for _, mwh, _ in adjustments)
    whole = half_hour_mwh(held_kw)
    owed = max(Fraction(0), min(summed, whole))
    if lines:
        text = f"Adjusted, and kept from 0 to {_mwh(whole)}: {_mwh(owed)}"
        lines.append(WorkingStep(text, paragraph("120 and 175")))
    return Figure(
        f"Owed, {system.period}", owed, UnitOfMeasure.ENERGY, (*following.working, *lines)
    )
