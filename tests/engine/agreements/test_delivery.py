from datetime import date, timedelta
from fractions import Fraction

import pytest

from exitbid.common.london import LONDON
from exitbid_engine.agreements.baseline import BaselineRule, baseline
from exitbid_engine.agreements.delivery import Assessor
from exitbid_engine.agreements.obligation import Balancing, adjusted_obligation
from exitbid_engine.agreements.periods import Energy, Period, periods_in
from exitbid_engine.agreements.stress import Control, Signal, StressPhase, SystemPeriod, classify
from exitbid_engine.agreements.workdays import WorkingDays
from tests.engine.agreements.examples import AGREEMENT, DAY, half_hours, refusal

SHORT_DAY, LONG_DAY = date(2024, 3, 31), date(2023, 10, 29)
RULE = BaselineRule(2, 3, WorkingDays())
DEMAND = {"demand_mw": Fraction(49_000), "non_cm_mw": Fraction(9000), "obligations_mw": 50_000}


def warning(number, day=DAY, minute=0, signal=Signal.ISSUED):
    return SystemPeriod(Period(day, number), warning=signal, warning_minute=minute)


def control(number, start=0, end=30, day=DAY, **more):
    return SystemPeriod(Period(day, number), Control.VOLTAGE, start, end, **DEMAND | more)


def phases(*system):
    return [each.phase for each in classify(system, LONDON)]


@pytest.mark.parametrize(
    ("system", "is_stress"),
    [
        ([control(20, 20, 30), control(21, 0, 20)], [True, True]),
        ([control(20, 0, 15)], [True]),
        ([control(20, 0, 14)], [False]),
        ([control(20, 20, 30), control(21, 1, 11)], [False, False]),
        ([control(48, 22, 30), control(1, 0, 8, DAY + timedelta(1))], [True, True]),
        ([control(20, network_fault=True)], [False]),
        ([control(20, disconnected_mwh=50, turned_down_mwh=50)], [False]),
        ([control(20, disconnected_mwh=51, turned_down_mwh=50)], [True]),
    ],
)
def test_stress_is_15_continuous_minutes_that_the_network_did_not_cause(system, is_stress):
    """Paragraphs 110 to 116."""
    assert [phase is not StressPhase.NO_STRESS for phase in phases(*system)] == is_stress


def test_only_a_period_that_starts_four_hours_after_a_warning_is_warned():
    """Paragraphs 113 and 125."""
    assert phases(control(5), warning(10), control(17), control(18)) == [
        *(StressPhase.UNWARNED, StressPhase.SHORT_NOTICE, StressPhase.WARNED)
    ]
    assert phases(warning(10, minute=1), control(18)) == [StressPhase.SHORT_NOTICE]
    assert phases(warning(10), warning(12, signal=Signal.CANCELLED), control(30)) == [
        StressPhase.UNWARNED
    ]


@pytest.mark.parametrize(("day", "count"), [(SHORT_DAY, 46), (DAY, 48), (LONG_DAY, 50)])
def test_four_hours_are_eight_periods_when_the_clocks_change(day, count):
    after = day + timedelta(1)
    assert periods_in(day, LONDON) == count
    expected = [StressPhase.SHORT_NOTICE, StressPhase.WARNED]
    assert phases(warning(1, day), control(8, day=day), control(9, day=day)) == expected
    assert phases(warning(count, day), control(7, day=after), control(8, day=after)) == expected
    assert f"periods 1 to {count}" in refusal(phases, control(count + 1, day=day))


def test_a_repeated_period_is_named():
    assert "17 Jan 2024, period 9 is given twice" in refusal(phases, control(9), control(9))


@pytest.mark.parametrize(
    ("balancing", "owed"),
    [
        (Balancing(), 4),
        (Balancing(bids_mwh=-1), 3),
        (Balancing(services_mwh=-1, trades_mwh=-2), 1),
        (Balancing(services_mwh=1, trades_mwh=2, offers_mwh=1), 4),
        (Balancing(reserved_mwh=3), 1),
        (Balancing(reserved_mwh=3, offers_mwh=1, services_mwh=1), 3),
        (Balancing(reserved_mwh=3, offers_mwh=5), 4),
        (Balancing(bids_mwh=-9), 0),
        (Balancing(bids_mwh=9), 5),
    ],
)
def test_10_mw_at_80_per_cent_of_load_owes_4_mwh_before_its_adjustments(balancing, owed):
    """Paragraphs 118 to 120 and 162 to 175."""
    assert adjusted_obligation(10_000, control(1), balancing).exact == owed


def test_the_obligation_follows_load_no_higher_than_the_whole_and_needs_the_demand():
    assert adjusted_obligation(10_000, control(1, demand_mw=99_000), Balancing()).exact == 5
    assert "demand_mw" in refusal(adjusted_obligation, 1, control(1, demand_mw=None), Balancing())


def assessor(rows, energies, *system):
    return Assessor(AGREEMENT, half_hours(rows, energies), classify(system, LONDON), LONDON, RULE)


def test_delivery_counts_up_to_what_was_notified():
    """Paragraph 117."""
    unit = assessor([(DAY, 20, 5, 3)], (Energy.OUTPUT, Energy.NOTIFIED), warning(1), control(20))
    assert [(each.owed.exact, each.delivered.exact) for each in unit.in_force()] == [(4, 3)]


def test_a_stress_period_with_no_row_is_named():
    unit = assessor([(DAY, 19, 5)], (Energy.OUTPUT,), warning(1), control(20))
    assert "no output_mwh for 17 Jan 2024, period 20" in refusal(unit.in_force)


def test_within_four_hours_the_proposal_holds_a_unit_to_its_delivery_before_the_warning():
    """Paragraph 113. A fall in the warning's own period is not penalised."""
    first = control(10, warning=Signal.ISSUED, warning_minute=5)
    rows = [(DAY, 9, 3), (DAY, 10, 1), (DAY, 11, 2)]
    unit = assessor(rows, (Energy.OUTPUT,), first, control(11))
    assert unit.in_force() == ()
    assert [(p.owed.exact, p.delivered.exact) for p in unit.under_design2013()] == [(1, 1), (3, 2)]


def test_dsr_delivers_its_baseline_less_what_it_drew():
    """Paragraph 192. The weekend, and the day of another event, are not similar days."""
    demand = {10: 99, 11: 6, 12: 8, 13: 50, 14: 50, 15: 7, 16: 0, 17: 2}
    rows = [(DAY.replace(day=day), 20, mwh) for day, mwh in demand.items()]
    earlier = control(20, day=DAY.replace(day=16))
    (found,) = assessor(rows, (Energy.DEMAND,), earlier, warning(1), control(20)).in_force()
    assert found.delivered.exact == Fraction(8 + 7, 2) - 2


@pytest.mark.parametrize(("day", "number"), [(SHORT_DAY, 33), (LONG_DAY, 37)])
def test_a_baseline_compares_the_same_time_on_the_clock(day, number):
    rows = [(day - timedelta(1), n, n) for n in range(1, 49)]
    data, rule = half_hours(rows, (Energy.DEMAND,)), BaselineRule(1, 1, WorkingDays())
    assert baseline(data, Period(day, number), rule, LONDON, ()).exact == 35
    assert "needs 3 similar days" in refusal(baseline, data, Period(day, number), RULE, LONDON, ())
