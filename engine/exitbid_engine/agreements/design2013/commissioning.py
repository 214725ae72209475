"""The proposal's treatment of a new unit that is late: reductions and the long-stop date."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.design2013.parameters import LABEL, Proposal
from exitbid_engine.agreements.months import DAY, add_months, whole_months
from exitbid_engine.agreements.payments import Change
from exitbid_engine.agreements.working import Figure, Line, Unit, day_text, paragraph, percent
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Problem, Refusal


class Outcome(StrEnum):
    MET = "Long-stop date met"
    MET_IN_EXTENSION = "Completed within the extension"
    REDUCED = "Reduced to its operational capacity"
    TERMINATED = "Terminated, with a fee"
    UNCOMMITTED = "Terminated for want of a financial commitment"


@dataclass(frozen=True, slots=True)
class Stage:
    """Capacity that becomes operational on a day, on top of the earlier stages."""

    day: date
    capacity_kw: int


@dataclass(frozen=True, slots=True)
class Build:
    awarded_on: date
    committed_on: date | None
    scheduled: date
    stages: tuple[Stage, ...]

    def operational_kw(self, day: date) -> int:
        return sum(stage.capacity_kw for stage in self.stages if stage.day <= day)


@dataclass(frozen=True, slots=True)
class Commissioning:
    outcome: Outcome
    changes: tuple[Change, ...]
    """For `payment_schedule`. The term is not put back."""
    figures: tuple[Figure, ...]


def commission(agreement: Agreement, build: Build, proposal: Proposal) -> Commissioning:
    whole_kw = agreement.capacity_kw
    sizes = [stage.capacity_kw for stage in build.stages]
    if sum(sizes) > whole_kw or any(size <= 0 for size in sizes):
        message = f"Each stage must be above 0 MW, and together at most {megawatts(whole_kw)}."
        raise Refusal(Problem("bad-stages", message, agreement.cmu_id, "stages"))
    deadline = add_months(build.awarded_on, proposal.commitment_months)
    long_stop = add_months(build.scheduled, proposal.long_stop_months)
    outcome, cut_off, reason = _outcome(build, whole_kw, deadline, long_stop, proposal)
    after_award = f"{proposal.commitment_months} months after {day_text(build.awarded_on)}"
    after_plan = f"{proposal.long_stop_months} months after {day_text(build.scheduled)}"
    figures = [
        Figure("Financial commitment due", deadline, working=(Line(after_award, paragraph(137)),)),
        Figure("Long-stop date", long_stop, working=(Line(after_plan, paragraph(141)),)),
        Figure(f"Outcome ({LABEL})", outcome, working=(reason,)),
    ]
    end = agreement.last_day
    unpaid = Line("Not paid for until operational", paragraph(138))
    changes = [Change(agreement.first_day, end, -whole_kw, unpaid)]
    paid_until = cut_off if outcome in (Outcome.TERMINATED, Outcome.UNCOMMITTED) else end
    for stage in build.stages:
        if stage.day <= cut_off:
            reduction = _reduction(stage, build.scheduled, proposal)
            figures.append(reduction)
            changes += _stage_changes(stage, reduction, min(paid_until, end), proposal)
    return Commissioning(outcome, tuple(c for c in changes if c.first <= c.last), tuple(figures))


def _outcome(
    build: Build, whole_kw: int, deadline: date, long_stop: date, proposal: Proposal
) -> tuple[Outcome, date, Line]:
    """The outcome, the last day on which a stage still counts, and the reason."""
    if build.committed_on is None or build.committed_on > deadline:
        reason = Line(f"No commitment was shown by {day_text(deadline)}", paragraph(137))
        return Outcome.UNCOMMITTED, deadline, reason
    share = Fraction(build.operational_kw(long_stop), whole_kw)
    text = (
        f"{Unit.PERCENT.text(share)} was operational on {day_text(long_stop)}; "
        f"{percent(proposal.complete_share)} meets the date, and under "
        f"{percent(proposal.least_share)} ends the agreement"
    )
    if share >= proposal.complete_share:
        return Outcome.MET, date.max, Line(text, paragraph(142))
    if share < proposal.least_share:
        return Outcome.TERMINATED, long_stop, Line(text, paragraph("141 and 142"))
    extended = add_months(build.scheduled, proposal.long_stop_months + proposal.extension_months)
    final_kw = build.operational_kw(extended)
    text += f". By {day_text(extended)} it had {megawatts(final_kw)} of {megawatts(whole_kw)}"
    outcome = Outcome.MET_IN_EXTENSION if final_kw == whole_kw else Outcome.REDUCED
    return outcome, extended, Line(text, paragraph(142))


def _reduction(stage: Stage, scheduled: date, proposal: Proposal) -> Figure:
    late = max(0, whole_months(scheduled, stage.day))
    counted = max(0, late - proposal.grace_months)
    share = min(Fraction(1), counted * proposal.reduction_a_month)
    text = (
        f"{late} whole months late, {counted} of them beyond {proposal.grace_months}, at "
        f"{percent(proposal.reduction_a_month)} each, for {proposal.reduction_months} months"
    )
    label = f"Reduction on {megawatts(stage.capacity_kw)} from {day_text(stage.day)}"
    return Figure(label, share, Unit.PERCENT, (Line(text, paragraph(139)),))


def _stage_changes(stage: Stage, reduction: Figure, last: date, proposal: Proposal) -> list[Change]:
    changes = [Change(stage.day, last, stage.capacity_kw, Line("Operational", paragraph(140)))]
    if reduction.exact:
        until = min(last, add_months(stage.day, proposal.reduction_months) - DAY)
        reason = Line(f"{percent(reduction.exact)} off for being late", paragraph(139))
        changes.append(Change(stage.day, until, -stage.capacity_kw * reduction.exact, reason))
    return changes
