"""What a unit owed and delivered in each stress period, from its data and the system's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from fractions import Fraction
from math import lcm

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.baseline import BaselineRule, baseline
from exitbid_engine.agreements.obligation import Balancing, adjusted_obligation
from exitbid_engine.agreements.periods import Energy, HalfHours, Period
from exitbid_engine.agreements.stress import Classified, StressPhase
from exitbid_engine.agreements.transfers import Transfer, obligation_on
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, paragraph

_BALANCING = (Energy.BIDS, Energy.OFFERS, Energy.SERVICES, Energy.TRADES, Energy.RESERVED)
_mwh = UnitOfMeasure.ENERGY.full


@dataclass(frozen=True, slots=True)
class Performance:
    """What a unit owed and delivered in one stress period."""

    stress: Classified
    owed: Figure
    delivered: Figure


@dataclass(frozen=True, slots=True)
class Assessor:
    """Measures one unit against the stress periods that `stress.classify` found."""

    agreement: Agreement
    data: HalfHours
    stress: Sequence[Classified]
    zone: tzinfo
    baseline_rule: BaselineRule
    transfers: Sequence[Transfer] = ()
    measured: str | None = None
    """The CMU whose data this is: the agreement's own, or one that took a transfer."""

    def in_force(self) -> tuple[Performance, ...]:
        """The periods that follow four hours' warning."""
        return tuple(self._warned(each) for each in self.stress if each.phase is StressPhase.WARNED)

    def under_design2013(self) -> tuple[Performance, ...]:
        """Also those within the four hours, held to the delivery before the warning."""
        return tuple(
            self._warned(each) if each.phase is StressPhase.WARNED else self._early(each, before)
            for each in self.stress
            if (before := each.before_warning) is not None
        )

    def delivered(self, period: Period) -> Figure:
        data, label = self.data, f"Delivered, {period}"
        if Energy.OUTPUT not in data.columns and Energy.DEMAND in data.columns:
            events = {each.system.period.day for each in self.stress}
            usual = baseline(data, period, self.baseline_rule, self.zone, events)
            drawn = data.mwh(Energy.DEMAND, period)
            line = WorkingStep(
                f"{_mwh(usual.exact)} baseline − {_mwh(drawn)} drawn", paragraph(192)
            )
            return Figure(label, usual.exact - drawn, UnitOfMeasure.ENERGY, (*usual.working, line))
        output = data.mwh(Energy.OUTPUT, period)
        lines = [WorkingStep(f"Metered: {_mwh(output)}")]
        if Energy.NOTIFIED in data.columns:
            notified = data.mwh(Energy.NOTIFIED, period)
            output = min(output, notified)
            lines.append(WorkingStep(f"At most the {_mwh(notified)} notified", paragraph(117)))
        return Figure(label, output, UnitOfMeasure.ENERGY, tuple(lines))

    def _warned(self, stress: Classified) -> Performance:
        period, data = stress.system.period, self.data
        if Energy.OBLIGATION in data.columns:
            given = data.mwh(Energy.OBLIGATION, period)
            owed = Figure(
                f"Owed, {period}",
                given,
                UnitOfMeasure.ENERGY,
                (WorkingStep("As given in the data"),),
            )
        else:
            cmu_id = self.measured or self.agreement.cmu_id
            held = obligation_on(self.agreement, self.transfers, cmu_id, period.day)
            volumes = (data.mwh(e, period) if e in data.columns else 0 for e in _BALANCING)
            owed = adjusted_obligation(held.exact, stress.system, Balancing(*volumes))
        return Performance(stress, owed, self.delivered(period))

    def _early(self, stress: Classified, before: Period) -> Performance:
        period = stress.system.period
        owed, delivered = self.delivered(before).exact, self.delivered(period)
        lines = [
            WorkingStep(
                f"Its delivery in {before}, before the warning: {_mwh(owed)}", paragraph(113)
            )
        ]
        if stress.phase is StressPhase.JUST_WARNED and delivered.exact < owed:
            owed = delivered.exact
            lines.append(
                WorkingStep("A fall is not penalised until the next period", paragraph(113))
            )
        figure = Figure(f"Owed, {period}", owed, UnitOfMeasure.ENERGY, tuple(lines))
        return Performance(stress, figure, delivered)


def as_half_hours(cmu_id: str, performances: Sequence[Performance]) -> HalfHours:
    """In the shape that `penalties.settle` takes."""
    values: dict[Energy, list[Fraction]] = {
        Energy.OBLIGATION: [each.owed.exact for each in performances],
        Energy.OUTPUT: [each.delivered.exact for each in performances],
    }
    per_mwh = lcm(*(mwh.denominator for column in values.values() for mwh in column))
    periods = [each.stress.system.period for each in performances]
    columns = {key: [int(mwh * per_mwh) for mwh in column] for key, column in values.items()}
    return HalfHours(
        cmu_id, [p.day for p in periods], [p.number for p in periods], columns, per_mwh
    )
