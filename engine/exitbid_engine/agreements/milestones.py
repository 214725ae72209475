"""An auction's calendar, from prequalification to the agreement notices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from exitbid_engine.agreements.workdays import WorkingDays
from exitbid_engine.agreements.working import Figure, WorkingStep, day_text
from exitbid_engine.problems import Problem, Refusal


@dataclass(frozen=True, slots=True)
class MilestoneRule:
    """How one date of the calendar follows from the auction's first day."""

    key: str
    label: str
    working_days: int
    """The working days from the auction's first day."""
    rule: str
    customary: bool = False
    """No rule fixes the gap, so without a published date the day is only assumed."""


@dataclass(frozen=True, slots=True)
class Milestone:
    """One date of an auction's calendar, with its working."""

    key: str
    day: date
    working_days: int
    figure: Figure

    @property
    def offset_text(self) -> str:
        """`T−15`"""
        return f"T{self.working_days:+d}".replace("-", "−") if self.working_days else "T"


def auction_calendar(
    start: date,
    rules: Iterable[MilestoneRule],
    calendar: WorkingDays,
    published: Mapping[str, date],
) -> tuple[Milestone, ...]:
    """In order of date. A published date takes the place of its rule."""
    if not calendar.includes(start):
        message = f"An auction starts on a working day, and {day_text(start)} is not one."
        raise Refusal(Problem("not-a-working-day", message, field="start"))
    found = (_milestone(start, rule, calendar, published.get(rule.key)) for rule in rules)
    return tuple(sorted(found, key=lambda milestone: milestone.day))


def _milestone(
    start: date, rule: MilestoneRule, calendar: WorkingDays, published: date | None
) -> Milestone:
    day = published or calendar.shift(start, rule.working_days)
    gap = calendar.between(start, day)
    days = f"{abs(gap)} working day{'s' * (abs(gap) != 1)} {'before' if gap < 0 else 'after'}"
    text = f"{days} the auction starts on {day_text(start)}" if gap else "The auction's first day"
    line = WorkingStep(f"As published: {text}" if published else text, rule.rule)
    figure = Figure(rule.label, day, working=(line,), assumed=rule.customary and not published)
    return Milestone(rule.key, day, gap, figure)
