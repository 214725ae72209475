from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exitbid_engine.isem.auction import IsemPoint, auction_problems
from exitbid_engine.isem.checks import OfferCheckResult, check_offer
from exitbid_engine.isem.money import (
    Currency,
    most_pence_within,
    parse_money,
    parse_rate,
    to_cents,
    to_pence,
)
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit, unit_problems
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Window
from tests.engine.isem.builders import PLAIN, existing, new, with_areas

UNIT = Unit("U1", existing_kw=20_000, new_kw=10_000, max_years=5)
STERLING = replace(UNIT, currency=Currency.STERLING)
OWN_CAP = replace(UNIT, own_cap_cents=55_00)


def check(unit, *steps):
    return check_offer(PLAIN, unit, IsemOffer(steps))


def test_an_offer_at_every_limit_passes():
    assert (
        check(UNIT, *[existing(5, 40)] * 3, existing(5, 0), new(10, 100, years=5))
        == OfferCheckResult()
    )
    assert (
        check(OWN_CAP, existing(1, 55)) == check(STERLING, existing(1, 35.20)) == OfferCheckResult()
    )


@pytest.mark.parametrize(
    ("unit", "steps", "code", "cause"),
    [
        (UNIT, [existing(1, 1)] * 6, "too-many-steps", "at most 5 steps"),
        (UNIT, [existing(1, 40.01)], "above-cap", "Existing Capacity Price Cap, €40.00"),
        (UNIT, [existing(1, 1), new(1, 100.01)], "above-cap", "Auction Price Cap, €100.00"),
        (OWN_CAP, [existing(1, 55.01)], "above-cap", "own cap, €55.00"),
        (STERLING, [existing(1, 35.21)], "above-cap", "£35.20"),
        (UNIT, [existing(1, -0.01)], "below-zero", "below zero"),
        (UNIT, [existing(15, 1), new(9, 2), existing(5.001, 3)], "above-qualified", "20.001 MW"),
        (replace(UNIT, new_kw=0), [new(1, 1)], "not-qualified", "no new capacity"),
        (UNIT, [existing(0, 1)], "no-volume", "above 0 MW"),
        (UNIT, [existing(1, 1, years=2)], "bad-term", "1 year only"),
        (replace(UNIT, existing_max_years=3), [existing(1, 1, years=4)], "bad-term", "1 to 3"),
        (replace(UNIT, existing_max_years=3), [existing(1, 41, years=3)], "above-cap", "€40.00"),
        (UNIT, [new(1, 1, years=6)], "bad-term", "1 to 5 years"),
        (UNIT, [new(1, 1, years=0)], "bad-term", "not 0"),
    ],
)
def test_a_bad_step_is_refused_by_unit_and_step(unit, steps, code, cause):
    (error,) = check(unit, *steps).errors
    assert (error.code, error.cmu_id, error.step) == (code, "U1", len(steps))
    assert error.message.startswith(f"Unit “U1”, step {len(steps)}: ")
    assert cause in error.message


@pytest.mark.parametrize(("firm_kw", "missing"), [(15_000, "5.000 MW"), (99_000, "10.000 MW")])
def test_too_little_existing_capacity_is_a_warning(firm_kw, missing):
    verdict = check(replace(UNIT, firm_kw=firm_kw), existing(10, 5), new(10, 50))
    assert not verdict.errors
    assert [warning.brief for warning in verdict.warnings] == [
        f"{missing} deemed offered at €40.00"
    ]


def test_a_price_that_looks_per_kw_is_a_warning():
    assert [warning.code for warning in check(UNIT, new(1, 0.1)).warnings] == ["looks-per-kw"]


def test_a_verdict_cannot_tell_a_unit_that_it_is_exempt():
    step = new(10, 99, years=5)
    assert check(replace(UNIT, exempt=True), step) == check(replace(UNIT, exempt=False), step)


@pytest.mark.parametrize(
    ("auction", "key", "cause"),
    [
        (with_areas(("A", 1, "B")), "areas", "“B” is unknown"),
        (with_areas(("A", 1, "A")), "areas", "circle"),
        (with_areas(("A", 1, "B"), ("B", 1, "A")), "areas", "“A” within “B” within “A”"),
        (with_areas(("A", 1, "B"), ("B", 1, "C"), ("C", 1)), "areas", "two deep"),
        (with_areas(("A", 1), ("a", 1)), "areas", "own name"),
        (with_areas((" ", 1)), "areas", "needs a name"),
        (with_areas(("A", -1)), "areas", "minimum"),
        (with_areas(*((str(n), 1) for n in range(101))), "areas", "at most 100"),
        (replace(PLAIN, demand=PLAIN.demand[:1]), "demand", "from 2 to 100"),
        (replace(PLAIN, demand=(IsemPoint(0, 1), IsemPoint(5, 2))), "demand", "higher price"),
        (replace(PLAIN, demand=(IsemPoint(0, 2), IsemPoint(0, 1))), "demand", "above 0 MW"),
        (replace(PLAIN, demand=(IsemPoint(0, 2), IsemPoint(10**10, 1))), "demand", "1,000,000 MW"),
        (replace(PLAIN, name=""), "name", "needs a name"),
        (replace(PLAIN, price_cap_cents=10**10), "price_cap", "at most"),
        (replace(PLAIN, existing_price_cap_cents=100_01), "existing_price_cap", "€100.00"),
        (replace(PLAIN, sterling_rate_millionths=88_000_000), "sterling_rate", "0.1 to 10"),
        (replace(PLAIN, gate=Window(5, 5)), "gate_closes", "after it opens"),
    ],
)
def test_bad_parameters_are_refused_by_key(auction, key, cause):
    problem = auction_problems(auction)[0]
    assert (problem.field, cause in problem.message) == (key, True)


@pytest.mark.parametrize(
    ("unit", "column"),
    [
        (replace(UNIT, cmu_id=""), "cmu_id"),
        (replace(UNIT, area="Atlantis"), "area"),
        (replace(UNIT, firm_kw=10**10), "firm_mw"),
        (Unit("U1"), "existing_mw"),
        (replace(UNIT, max_years=11), "max_years"),
        (replace(UNIT, existing_max_years=0), "existing_max_years"),
        (replace(UNIT, existing_max_years=6), "existing_max_years"),
        (replace(UNIT, own_cap_cents=100_01), "price_cap"),
        (STERLING, "currency"),
    ],
)
def test_a_bad_unit_is_refused_by_column(unit, column):
    auction = replace(PLAIN, sterling_rate_millionths=None)
    assert [problem.field for problem in unit_problems(auction, unit)] == [column]


@pytest.mark.parametrize(
    ("text", "cents"),
    [("41060", 41060_00), (" € 41,060.5", 41060_50), ("4,50", 4_50), ("4,500", 4500_00)],
)
def test_a_price_is_read_as_typed(text, cents):
    assert parse_money(text) == cents


@pytest.mark.parametrize("text", ["", "£40", "41.060", "0,500", "4,1060", "-5", "1e3", "41 060"])
def test_a_doubtful_price_is_refused(text):
    with pytest.raises(Refusal):
        parse_money(text)


def test_a_rate_has_six_decimals():
    assert parse_rate("0.887654") == 887_654
    with pytest.raises(Refusal):
        parse_rate("0.8876543")


@given(amount=st.integers(0, 10**9), rate=st.integers(100_000, 1_000_000))
def test_sterling_survives_conversion_and_its_cap_is_the_euro_cap(amount, rate):
    assert to_pence(to_cents(amount, rate), rate) == amount
    highest = most_pence_within(amount, rate)
    assert to_cents(highest, rate) <= amount < to_cents(highest + 1, rate)
