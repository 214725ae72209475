"""What each of the agreements' files was found to hold, as the import step shows it."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from exitbid.common.report import Report, Value
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.months import FIRST_MONTH, MONTH_NAMES
from exitbid_engine.agreements.periods import Energy, HalfHours
from exitbid_engine.agreements.stress import SystemPeriod
from exitbid_engine.agreements.weights import Weights
from exitbid_engine.agreements.working import day_text

_TITLE = "What it holds"


def of_periods(units: Sequence[HalfHours]) -> Report:
    energies = [each for each in Energy if any(each in unit.columns for unit in units)]
    names = (each.value.removesuffix("_mwh").replace("_", " ").capitalize() for each in energies)
    rows: list[tuple[Value, ...]] = [
        (
            unit.cmu_id or "Your unit",
            day_text(unit.days[0]),
            day_text(unit.days[-1]),
            len(unit.days),
            *(_figure(Fraction(sum(unit.columns.get(e, ())), unit.per_mwh)) for e in energies),
        )
        for unit in units
    ]
    header = ("Unit", "From", "To", "Periods", *(f"{name}, MWh in all" for name in names))
    return Report(_TITLE, header, rows)


def of_system(periods: Sequence[SystemPeriod]) -> Report:
    rows: list[tuple[Value, ...]] = [
        (str(each.period), each.warning and each.warning.value, each.control and each.control.value)
        for each in periods
        if each.warning or each.control
    ]
    return Report(_TITLE, ("Period", "Warning", "Demand control"), rows)


def of_cpi(cpi: Cpi) -> Report:
    """The latest month first."""
    rows: list[tuple[Value, ...]] = [(str(m), _figure(v, 1)) for m, v in reversed(cpi.months)]
    return Report(_TITLE, ("Month", "Index"), rows)


def of_weights(weights: Weights) -> Report:
    places = ((FIRST_MONTH - 1 + step) % 12 for step in range(12))
    rows: list[tuple[Value, ...]] = [
        (MONTH_NAMES[at], _figure(100 * weights.shares[at])) for at in places
    ]
    return Report(_TITLE, ("Month", "Share of the year, %"), rows)


def _figure(value: Fraction, places: int = 3) -> Decimal:
    return Decimal(round(value * 10**places)).scaleb(-places)
