"""The penalties of one unit or several, with all the figures that they follow from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.baseline import BaselineRule
from exitbid_engine.agreements.delivery import Assessor, Performance, as_half_hours
from exitbid_engine.agreements.design2013.parameters import Design2013Parameters
from exitbid_engine.agreements.design2013.portfolio import settle_portfolio
from exitbid_engine.agreements.months import Month, days_from, months_of
from exitbid_engine.agreements.payments import Schedule, YearPayments
from exitbid_engine.agreements.penalties import Pot, four_hour_failure, settle
from exitbid_engine.agreements.periods import HalfHours
from exitbid_engine.agreements.stress import Classified
from exitbid_engine.agreements.transfers import Transfer, obligation_on
from exitbid_engine.agreements.working import Exact, Figure, total

IN_FORCE = "Electricity Capacity Regulations 2014, as of February 2025"


@dataclass(frozen=True, slots=True)
class MeteredUnit:
    """A unit's data and payments. If it took a transfer, `agreement` is the giver's."""

    data: HalfHours
    schedule: Schedule
    agreement: Agreement
    transfers: Sequence[Transfer] = ()


@dataclass(frozen=True, slots=True)
class Events:
    """The system's stress periods, and how a unit is measured in them."""

    stress: Sequence[Classified]
    zone: tzinfo
    baseline_rule: BaselineRule

    def assessor(self, unit: MeteredUnit) -> Assessor:
        measured = unit.schedule.agreement.cmu_id
        return Assessor(
            unit.agreement,
            unit.data,
            self.stress,
            self.zone,
            self.baseline_rule,
            unit.transfers,
            measured,
        )


@dataclass(slots=True)
class Statement:
    """The penalties of one unit or several, with the figures that they follow from."""

    charges: list[tuple[str, Month, Figure]] = field(default_factory=list)
    """The charges by CMU id, which is empty for a lone unit or a whole portfolio."""
    stress: list[Figure] = field(default_factory=list)
    delivery: list[Figure] = field(default_factory=list)
    earned: list[Figure] = field(default_factory=list)

    @property
    def named_charges(self) -> list[Figure]:
        return [_of(cmu_id, charge) for cmu_id, _, charge in self.charges]

    @property
    def months(self) -> dict[Month, Figure]:
        parts: dict[Month, list[Figure]] = {}
        for cmu_id, month, charge in self.charges:
            parts.setdefault(month, []).append(_of(cmu_id, charge))
        return {
            month: figures[0] if len(figures) == 1 else total(f"Penalties for {month}", figures)
            for month, figures in sorted(parts.items())
        }

    @property
    def total(self) -> Figure:
        return total("Total penalties", list(self.months.values()))

    @property
    def total_earned(self) -> Figure:
        return total("Earned by over-delivery", self.earned)


def failure_costs(
    schedule: Schedule, year: YearPayments, transfers: Sequence[Transfer] = (), delivered: Exact = 0
) -> list[Figure]:
    """One four-hour failure in each month, on a day when the unit holds the most."""
    agreement, costs = schedule.agreement, []
    for month in months_of(year.year):
        days = days_from(month.first, month.last)
        held_kw = max(obligation_on(agreement, transfers, agreement.cmu_id, d).exact for d in days)
        costs.append(four_hour_failure(schedule, month, delivered=delivered, held_kw=held_kw))
    return costs


def in_force(
    units: Sequence[MeteredUnit], events: Events | None = None, pot: Pot | None = None
) -> Statement:
    """Without `events`, every period in the data counts as stress after four hours' warning."""
    statement = Statement(stress=[each.figure for each in events.stress] if events else [])
    for unit in units:
        data, cmu_id = unit.data, unit.data.cmu_id
        if events:
            found = events.assessor(unit).in_force()
            statement.delivery += _measures(cmu_id, found)
            data = as_half_hours(cmu_id, found)
        settlement = settle(unit.schedule, data, pot)
        statement.charges += [(cmu_id, m.tally.month, m.charge) for m in settlement.months]
        statement.earned += [_of(cmu_id, figure) for figure in settlement.over_delivery]
    return statement


def under_design2013(
    units: Sequence[MeteredUnit], events: Events, design: Design2013Parameters
) -> Statement:
    """The units are one portfolio, and each agreement counts once towards its cap."""
    statement = Statement(stress=[each.figure for each in events.stress])
    everything: list[Performance] = []
    years = set()
    for unit in units:
        found = events.assessor(unit).under_design2013()
        statement.delivery += _measures(unit.data.cmu_id, found)
        everything += found
        years |= {unit.schedule.year_of(Month.of(f.stress.system.period.day)).year for f in found}
    capacity_kw = sum(each.capacity_kw for each in {unit.agreement for unit in units})
    for year in sorted(years):
        settled = settle_portfolio(everything, capacity_kw, year, design)
        statement.delivery += [each.net for each in settled.periods]
        statement.charges += [("", month, charge) for month, charge in settled.months]
        statement.earned.append(settled.over_delivery)
    return statement


def _measures(cmu_id: str, found: Sequence[Performance]) -> list[Figure]:
    return [_of(cmu_id, figure) for each in found for figure in (each.owed, each.delivered)]


def _of(cmu_id: str, figure: Figure) -> Figure:
    return replace(figure, label=f"{cmu_id}: {figure.label}") if cmu_id else figure
