"""The 2013 design's treatment of a new unit that is late: reductions and the long-stop date."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.design2013.parameters import LABEL, Design2013Parameters
from exitbid_engine.agreements.months import DAY, add_months, whole_months
from exitbid_engine.agreements.payments import Change
from exitbid_engine.agreements.working import (
    Figure,
    UnitOfMeasure,
    WorkingStep,
    day_text,
    paragraph,
    percent,
)
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Problem, Refusal


class CommissioningOutcome(StrEnum):
    """How a new unit stands against its commitment and long-stop dates."""

    MET = "Long-stop date met"
    MET_IN_EXTENSION = "Completed within the extension"
    REDUCED = "Reduced to its operational capacity"
    TERMINATED = "Terminated, with a fee"
    UNCOMMITTED = "Terminated for want of a financial commitment"


@dataclass(frozen=True, slots=True)
class BuildStage:
    """Capacity that becomes operational on a day, on top of the earlier stages."""

    day: date
    capacity_kw: int


@dataclass(frozen=True, slots=True)
class Build:
    """A new unit's construction: its dates, and the stages in which it came into operation."""

    awarded_on: date
    committed_on: date | None
    scheduled: date
    stages: tuple[BuildStage, ...]

    def operational_kw(self, day: date) -> int:
        return sum(stage.capacity_kw for stage in self.stages if stage.day <= day)


@dataclass(frozen=True, slots=True)
class Commissioning:
    """What a build's progress does to its agreement, with the working."""

    outcome: CommissioningOutcome
    changes: tuple[Change, ...]
    """The changes to pass to `payment_schedule`. The term is not put back."""
    figures: tuple[Figure, ...]


def commission(agreement: Agreement, build: Build, design: Design2013Parameters) -> Commissioning:
    whole_kw = agreement.capacity_kw
    sizes = [stage.capacity_kw for stage in build.stages]
    if sum(sizes) > whole_kw or any(size <= 0 for size in sizes):
        message = f"Each stage must be above 0 MW, and together at most {megawatts(whole_kw)}."
        raise Refusal(Problem("bad-stages", message, agreement.cmu_id, "stages"))
    deadline = add_months(build.awarded_on, design.commitment_months)
    long_stop = add_months(build.scheduled, design.long_stop_months)
    outcome, cut_off, reason = _outcome(build, whole_kw, deadline, long_stop, design)
    after_award = f"{design.commitment_months} months after {day_text(build.awarded_on)}"
    after_plan = f"{design.long_stop_months} months after {day_text(build.scheduled)}"
    figures = [
        Figure(
            "Financial commitment due",
            deadline,
            working=(WorkingStep(after_award, paragraph(137)),),
        ),
        Figure("Long-stop date", long_stop, working=(WorkingStep(after_plan, paragraph(141)),)),
        Figure(f"Outcome ({LABEL})", outcome, working=(reason,)),
    ]
    end = agreement.last_day
    unpaid = WorkingStep("Not paid for until operational", paragraph(138))
    changes = [Change(agreement.first_day, end, -whole_kw, unpaid)]
    paid_until = (
        cut_off
        if outcome in (CommissioningOutcome.TERMINATED, CommissioningOutcome.UNCOMMITTED)
        else end
    )
    for stage in build.stages:
        if stage.day <= cut_off:
            reduction = _reduction(stage, build.scheduled, design)
            figures.append(reduction)
            changes += _stage_changes(stage, reduction, min(paid_until, end), design)
    return Commissioning(outcome, tuple(c for c in changes if c.first <= c.last), tuple(figures))


def _outcome(
    build: Build, whole_kw: int, deadline: date, long_stop: date, design: Design2013Parameters
) -> tuple[CommissioningOutcome, date, WorkingStep]:
    """The outcome, the last day on which a stage still counts, and the reason."""
    if build.committed_on is None or build.committed_on > deadline:
        reason = WorkingStep(f"No commitment was shown by {day_text(deadline)}", paragraph(137))
        return CommissioningOutcome.UNCOMMITTED, deadline, reason
    share = Fraction(build.operational_kw(long_stop), whole_kw)
    text = (
        f"{UnitOfMeasure.PERCENT.text(share)} was operational on {day_text(long_stop)}; "
        f"{percent(design.complete_share)} meets the date, and under "
        f"{percent(design.least_share)} ends the agreement"
    )
    if share >= design.complete_share:
        return CommissioningOutcome.MET, date.max, WorkingStep(text, paragraph(142))
    if share < design.least_share:
        return (
            CommissioningOutcome.TERMINATED,
            long_stop,
            WorkingStep(text, paragraph("141 and 142")),
        )
    extended = add_months(build.scheduled, design.long_stop_months + design.extension_months)
    final_kw = build.operational_kw(extended)
    text += f". By {day_text(extended)} it had {megawatts(final_kw)} of {megawatts(whole_kw)}"
    outcome = (
        CommissioningOutcome.MET_IN_EXTENSION
        if final_kw == whole_kw
        else CommissioningOutcome.REDUCED
    )
    return outcome, extended, WorkingStep(text, paragraph(142))


def _reduction(stage: BuildStage, scheduled: date, design: Design2013Parameters) -> Figure:
    late = max(0, whole_months(scheduled, stage.day))
    counted = max(0, late - design.grace_months)
    share = min(Fraction(1), counted * design.reduction_a_month)
    text = (
        f"{late} whole months late, {counted} of them beyond {design.grace_months}, at "
        f"{percent(design.reduction_a_month)} each, for {design.reduction_months} months"
    )
    label = f"Reduction on {megawatts(stage.capacity_kw)} from {day_text(stage.day)}"
    return Figure(label, share, UnitOfMeasure.PERCENT, (WorkingStep(text, paragraph(139)),))


def _stage_changes(
    stage: BuildStage, reduction: Figure, last: date, design: Design2013Parameters
) -> list[Change]:
    changes = [
        Change(stage.day, last, stage.capacity_kw, WorkingStep("Operational", paragraph(140)))
    ]
    if reduction.exact:
        until = min(last, add_months(stage.day, design.reduction_months) - DAY)
        reason = WorkingStep(f"{percent(reduction.exact)} off for being late", paragraph(139))
        changes.append(Change(stage.day, until, -stage.capacity_kw * reduction.exact, reason))
    return changes
