from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from exitbid.common.london import LONDON
from exitbid.files.agreements import rates
from exitbid_engine.agreements.design2013 import suppliers
from exitbid_engine.agreements.design2013.commissioning import (
    Build,
    BuildStage,
    CommissioningOutcome,
    commission,
)
from exitbid_engine.agreements.design2013.portfolio import voll_rate
from exitbid_engine.agreements.design2013.spot_tests import SpotTest, withheld
from exitbid_engine.agreements.design2013.suppliers import Supplier, SupplierMarket
from exitbid_engine.agreements.months import Month, add_months
from exitbid_engine.agreements.payments import payment_schedule
from exitbid_engine.agreements.periods import Period
from exitbid_engine.agreements.statement import Events, MeteredUnit, under_design2013
from exitbid_engine.agreements.stress import Control, Signal, SystemPeriod, classify
from tests.engine.agreements.examples import AGREEMENT, BASIS, DAY, half_hours, refusal, schedule

DESIGN = rates.design2013()
LONG = replace(AGREEMENT, years=4)
START = AGREEMENT.first_day
MARKET = SupplierMarket(
    2023, 99_000_000, 1_000_000, 500_000, (Supplier("A", 10), Supplier("B", 30), Supplier("C", 60))
)


def stress(number, control=Control.VOLTAGE, buy_pounds=1000):
    return SystemPeriod(Period(DAY, number), control, buy_price_pence=Fraction(100 * buy_pounds))


def portfolio(**outputs):
    """Each unit has 10 MW, and owes 5 MWh a period at a rate of £5,000."""
    system, units = {SystemPeriod(Period(DAY, 1), warning=Signal.ISSUED)}, []
    for cmu_id, made in outputs.items():
        rows = [(DAY, number, 5, mwh) for number, mwh in enumerate(made, 9)]
        system |= {stress(row[1]) for row in rows}
        paid = schedule(cmu_id=cmu_id)
        units.append(MeteredUnit(half_hours(rows, cmu_id=cmu_id), paid, paid.agreement))
    events = Events(classify(system, LONDON), LONDON, rates.baseline_rule())
    return under_design2013(units, events, DESIGN)


def test_the_rate_is_z_times_voll_less_the_buy_price():
    """Paragraph 131."""
    halved = replace(DESIGN, disconnection_z=Fraction(1, 2))
    assert voll_rate(stress(1), halved).plain == "5000.00"
    assert voll_rate(stress(1, Control.DISCONNECTION), halved).plain == "8000.00"
    assert voll_rate(stress(1, buy_pounds=9000), halved).exact == 0
    assert "0 to 100%" in refusal(voll_rate, stress(1), replace(DESIGN, voltage_z=2))
    assert "buy_price" in refusal(voll_rate, replace(stress(1), buy_price_pence=None), DESIGN)


def test_a_portfolio_is_netted_in_each_period_and_mwh_are_not_halved_again():
    """Paragraphs 126 to 133: 1 MWh short in the first period, and 2 over in the second."""
    found = portfolio(A=[3, 5], B=[6, 7])
    assert (found.total.plain, found.total_earned.plain) == ("5000.00", "10000.00")


def test_the_soft_cap_scales_twice_cone_by_the_share_not_delivered():
    """Paragraphs 134 and 135: MaxP is £1,000,000 and APC £980,000."""
    assert portfolio(A=[0] * 40).total.plain == "980000.00"
    assert portfolio(A=[4] * 40).total.plain == "196000.00"


def built(*stages, committed=date(2020, 9, 1)):
    """Each stage is months late, and kW."""
    late = tuple(BuildStage(add_months(START, months), size_kw) for months, size_kw in stages)
    return commission(LONG, Build(date(2020, 3, 1), committed, START, late), DESIGN)


def paid_shares(changes, *months_on):
    changed, whole = payment_schedule(LONG, BASIS, changes), payment_schedule(LONG, BASIS)
    months = [Month.of(START).plus(step) for step in months_on]
    return [100 * changed.payment(month).exact / whole.payment(month).exact for month in months]


def test_13_months_late_is_unpaid_until_then_and_7_per_cent_short_for_a_year():
    """Paragraphs 138 to 140."""
    assert paid_shares(built((13, 10_000)).changes, 12, 13, 24, 25) == [0, 93, 93, 100]
    assert paid_shares(built((0, 5000), (8, 5000)).changes, 0, 8, 20) == [50, 99, 100]


@pytest.mark.parametrize(
    ("stages", "outcome", "share_in_the_end"),
    [
        ([(18, 9000)], CommissioningOutcome.MET, 90),
        ([(0, 5000), (24, 5000)], CommissioningOutcome.MET_IN_EXTENSION, 100),
        ([(0, 8999), (25, 1001)], CommissioningOutcome.REDUCED, Fraction("89.99")),
        ([(0, 4999), (19, 5001)], CommissioningOutcome.TERMINATED, 0),
    ],
)
def test_the_long_stop_date(stages, outcome, share_in_the_end):
    """Paragraphs 141 and 142."""
    found = built(*stages)
    assert (found.outcome, paid_shares(found.changes, 47)) == (outcome, [share_in_the_end])


@pytest.mark.parametrize("committed", [None, date(2021, 3, 2)])
def test_no_financial_commitment_within_a_year_ends_the_agreement(committed):
    """Paragraph 137."""
    found = built((0, 10_000), committed=committed)
    assert (found.outcome, paid_shares(found.changes, 0, 47)) == (
        CommissioningOutcome.UNCOMMITTED,
        [0, 0],
    )


def test_payment_stops_from_a_failed_spot_test_until_a_pass():
    """Paragraphs 143 and 145."""
    tests = [SpotTest(date(2023, 11, 16), 9999), SpotTest(date(2024, 1, 1), 10_000, retest=True)]
    assert paid_shares(withheld(LONG, tests, DESIGN), 0, 1, 2, 3) == [100, 50, 0, 100]
    assert "may call 2" in refusal(withheld, LONG, [tests[0]] * 3, DESIGN)


def test_a_supplier_pays_and_is_repaid_by_its_share_of_the_peak():
    """Paragraphs 91 to 99."""
    bill = suppliers.supplier_bill(MARKET, "A", BASIS.weights)
    shown = bill.annual, bill.months[0], bill.credit_cover, bill.returned_penalties
    assert [each.plain for each in shown] == ["100000.00", "9000.00", "10053.93", "500.00"]
    metered = tuple(replace(each, metered_peak_kw=25) for each in MARKET.suppliers)
    later = suppliers.supplier_bill(replace(MARKET, suppliers=metered), "A", BASIS.weights)
    assert (bill.reconciliation, later.reconciliation.plain) == (None, "233333.33")


def test_a_default_beyond_collateral_falls_on_the_other_suppliers():
    """Paragraph 100."""
    borne = suppliers.mutualise_default(MARKET, "C", 50_000, 10_000)
    assert [(f.label, f.plain) for f in borne] == [
        ("Borne by A", "100.00"),
        ("Borne by B", "300.00"),
    ]
    assert "not one of the suppliers" in refusal(suppliers.mutualise_default, MARKET, "D", 1, 0)


def test_an_unpaid_penalty_is_netted_from_payments_and_then_mutualised():
    """Paragraph 101: September's £52,000 is all that is still to come."""
    found = suppliers.recover_penalty(MARKET, schedule().years[0], Month(2024, 8), 6_200_000)
    assert [each.plain for each in found] == ["52000.00", "1000.00", "3000.00", "6000.00"]
