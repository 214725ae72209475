from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid_engine.agreements.months import Month, months_of
from exitbid_engine.agreements.penalties import Pot, four_hour_failure, penalty_rate, settle
from tests.engine.agreements.examples import DAY, half_hours, refusal, schedule

PAID = schedule()
MONTHS = months_of(2023)


def event(outputs, day=DAY):
    return [(day, number, 5, output) for number, output in enumerate(outputs, 1)]


def settled(*events, pot=None):
    return settle(PAID, half_hours([row for each in events for row in each]), pot)


def monthly(outputs_by_month):
    return settled(*(event(o, m.first) for m, o in zip(MONTHS, outputs_by_month, strict=False)))


def test_the_rate_is_the_price_per_mw_over_24():
    assert penalty_rate(PAID.years[0]).exact == Fraction(6_500_000, 24)


@pytest.mark.parametrize(("periods", "charge"), [(8, "£43,333.33"), (16, "£52,280.42")])
def test_owing_5_and_delivering_3(periods, charge):
    assert settled(event([3] * periods)).total.text == charge


def test_a_surplus_does_not_offset_another_periods_shortfall():
    result = settled(event([3, 7]))
    assert (result.total.plain, result.over_delivery[0].plain) == ("5416.67", "5416.67")
    assert result.over_delivery[0].assumed


def test_a_unit_that_imports_pays_no_more_than_one_that_is_idle():
    assert settled(event([-4] * 16)).total.exact == 2 * PAID.payment(Month.of(DAY)).exact


@pytest.mark.parametrize(("received", "paid"), [(10_000_000, "2000.00"), (10**10, "5416.67")])
def test_over_delivery_earns_the_lower_of_the_rate_and_the_pots_share(received, paid):
    (earned,) = settled(event([7]), pot=Pot(received, Fraction(100))).over_delivery
    assert (earned.plain, earned.assumed) == (paid, False)


def test_the_markets_over_delivery_must_include_the_units():
    assert "must include" in refusal(settled, event([7]), pot=Pot(1, Fraction(1)))


def test_the_annual_cap_starts_with_the_sixth_month_of_eight_penalised_periods():
    result = monthly([[0] * 8] * 12)
    assert result.total.exact == PAID.total.exact
    assert result.months[-1].charge.exact == 0
    assert "annual cap applies" in result.months[5].charge.working[-1].text


@pytest.mark.parametrize("outputs", [[[0] * 7] * 12, [[0] * 40] * 5 + [[0] * 7] * 7])
def test_48_periods_alone_do_not_bring_the_annual_cap(outputs):
    assert monthly(outputs).total.exact > PAID.total.exact


def test_delivering_in_full_once_can_forfeit_the_annual_cap():
    """The one way in which more delivery costs more. It follows from the cap's threshold."""
    assert monthly([[0] * 7 + [5]] * 12).total.exact > monthly([[0] * 8] * 12).total.exact


def more_delivery(most, months):
    pairs = st.tuples(st.integers(-1, most), st.integers(-1, most)).map(sorted)
    return st.lists(st.lists(pairs, min_size=8, max_size=12), min_size=months, max_size=months)


@settings(max_examples=40)
@given(more_delivery(7, 5) | more_delivery(4, 9))
def test_more_delivery_never_costs_more(months):
    """With too few months for the annual cap, and with every period short so that it applies."""
    less, more = (monthly([[pair[at] for pair in month] for month in months]) for at in (0, 1))
    assert more.total.exact <= less.total.exact


def test_one_four_hour_failure_is_eight_periods_within_the_monthly_cap():
    january, june = Month(2024, 1), Month(2024, 6)
    assert four_hour_failure(PAID, january).plain == "108333.33"
    assert four_hour_failure(PAID, january, delivered=Fraction(3, 5)).plain == "43333.33"
    assert four_hour_failure(PAID, june).plain == "91000.00"
    assert "0 to 100%" in refusal(four_hour_failure, PAID, june, delivered=2)


def test_a_period_outside_the_term_is_refused():
    assert "January 2025 is outside" in refusal(settled, event([0], DAY.replace(year=2025)))
