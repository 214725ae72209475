"""The 2013 design's spot tests: payments are withheld from a failure until a pass."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.design2013.parameters import Design2013Parameters
from exitbid_engine.agreements.months import DAY, Month, year_text
from exitbid_engine.agreements.payments import Change
from exitbid_engine.agreements.working import WorkingStep, day_text, paragraph
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Problem, Refusal


@dataclass(frozen=True, slots=True)
class SpotTest:
    """A test of what a unit can deliver, on one day."""

    day: date
    delivered_kw: int
    retest: bool = False
    """Whether the provider asked for it, which puts it outside the System Operator's limit."""


def withheld(
    agreement: Agreement, tests: Iterable[SpotTest], design: Design2013Parameters
) -> tuple[Change, ...]:
    """The days without payment, for `payment_schedule`."""
    ordered = sorted(tests, key=lambda test: test.day)
    called = Counter(Month.of(test.day).delivery_year for test in ordered if not test.retest)
    for year, count in called.items():
        if count > design.spot_tests_a_year:
            message = (
                f"{year_text(year)} has {count} spot tests, and the System Operator may call "
                f"{design.spot_tests_a_year} ({paragraph(143)}). Mark any retests as such."
            )
            raise Refusal(Problem("too-many-tests", message, agreement.cmu_id))
    changes = []
    failed: SpotTest | None = None
    for test in ordered:
        if test.delivered_kw < agreement.capacity_kw:
            failed = failed or test
        elif failed:
            changes.append(_stoppage(agreement, failed, test.day - DAY))
            failed = None
    if failed:
        changes.append(_stoppage(agreement, failed, agreement.last_day))
    return tuple(change for change in changes if change.first <= change.last)


def _stoppage(agreement: Agreement, failed: SpotTest, last: date) -> Change:
    text = f"Withheld after a test on {day_text(failed.day)} gave {megawatts(failed.delivered_kw)}"
    return Change(failed.day, last, -agreement.capacity_kw, WorkingStep(text, paragraph(145)))
