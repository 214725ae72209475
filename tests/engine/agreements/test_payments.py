from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid_engine.agreements.agreement import Holder, Terms, termination_fees
from exitbid_engine.agreements.indexation import Cpi, indexed_price
from exitbid_engine.agreements.months import Month, months_of, parse_year
from exitbid_engine.agreements.payments import Basis, payment_schedule
from exitbid_engine.agreements.summary import summarise
from exitbid_engine.agreements.weights import weights_from
from tests.engine.agreements.examples import AGREEMENT, BASIS, refusal, schedule

# The illustration in National Grid's Auction User Guide of 2016.
guide = {
    2015: ["128.40", "128.30", "128.50", "127.40", "127.70", "128.30", "128.30"],
    2019: ["137.23", "137.34", "137.40", "137.35", "138.23", "138.67", "139.00"],
}
T4 = replace(AGREEMENT, price_pence=4000, delivery_year=2020, terms=Terms(base_year=2015))


def cpi(without=None):
    pairs = (
        pair for year, row in guide.items() for pair in zip(months_of(year), row, strict=False)
    )
    return Cpi("the guide", tuple((m, Fraction(text)) for m, text in pairs if m != without))


def test_the_guides_example_is_indexed_with_no_rounding_on_the_way():
    price = indexed_price(T4, 2020, cpi())
    assert (price.text, price.assumed) == ("£43.0469/kW/year", False)
    assert price.exact == 4000 * Fraction("965.22") / Fraction("896.9")


def test_a_price_with_no_base_period_is_not_indexed():
    assert indexed_price(AGREEMENT, 2023, cpi(), Fraction(1, 10)).exact == 6500


def test_a_month_is_paid_its_share_of_capacity_times_price():
    paid = schedule()
    january = paid.payment(Month(2024, 1))
    assert (paid.total.text, january.text) == ("£650,000.00", "£65,350.53")
    assert "10.00 MW × £65.00/kW/year × 10.053927678% = £65,350.529907" in str(january.working[0])


def test_years_after_the_series_use_the_inflation_rate_and_are_marked():
    years = payment_schedule(
        replace(T4, years=3), Basis(BASIS.weights, cpi(), Fraction(1, 10))
    ).years
    assert [year.price.exact / years[0].price.exact for year in years] == [
        1,
        Fraction("1.1"),
        Fraction("1.21"),
    ]
    assert [year.annual.assumed for year in years] == [False, True, True]


@pytest.mark.parametrize("inflation", [None, Fraction(2, 100)])
def test_a_missing_month_is_named_and_never_filled_in(inflation):
    assert "no CPI for January 2020" in refusal(
        indexed_price, T4, 2020, cpi(without=Month(2020, 1)), inflation
    )


def test_a_future_year_needs_an_inflation_rate_within_reason():
    assert "Set an inflation rate" in refusal(indexed_price, T4, 2021, cpi())
    assert "from -50% to 100%" in refusal(indexed_price, T4, 2021, cpi(), Fraction(2))


@settings(max_examples=40)
@given(
    st.integers(1, 3_000_000),
    st.integers(0, 7500),
    st.lists(st.integers(1, 1000), min_size=12, max_size=12),
    st.integers(-5, 20),
)
def test_months_sum_to_their_year_and_years_to_the_term(capacity_kw, price, parts, inflation):
    weights = weights_from({n: Fraction(part, sum(parts)) for n, part in enumerate(parts, 1)})
    agreement = replace(T4, capacity_kw=capacity_kw, price_pence=price, years=2)
    paid = payment_schedule(agreement, Basis(weights, cpi(), Fraction(inflation, 100)))
    for year in paid.years:
        assert sum(month.payment.exact for month in year.months) == year.annual.exact
        assert year.annual.exact == capacity_kw * year.price.exact
    assert paid.total.exact == sum(year.annual.exact for year in paid.years)


@pytest.mark.parametrize("each", ["8.333333333", "8.33", "0.0833", "0.083"])
def test_factors_may_miss_their_sum_by_their_rounding(each):
    share = weights_from(dict.fromkeys(range(1, 13), Fraction(each))).shares[0]
    assert abs(share - Fraction(1, 12)) < Fraction(1, 2000)


@pytest.mark.parametrize(
    ("factors", "cause"),
    [
        (dict.fromkeys(range(1, 13), Fraction(8)), "sum to 96."),
        (dict.fromkeys(range(1, 13), Fraction("8.34")), "sum to 100.08."),
        (dict.fromkeys(range(1, 11), Fraction(10)), "no weighting factor for November, December"),
        (dict.fromkeys(range(1, 13), Fraction(10)) | {2: Fraction(-10)}, "February is below zero"),
    ],
)
def test_bad_factors_are_named(factors, cause):
    assert cause in refusal(weights_from, factors)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"capacity_kw": 0}, "above 0 MW"),
        ({"price_pence": 6_500_000}, "per kW, not per MW"),
        ({"years": 16}, "1 to 15 years"),
        ({"terms": Terms(base_year=2023)}, "before the Delivery Year"),
    ],
)
def test_an_impossible_agreement_is_refused(change, cause):
    assert cause in refusal(schedule, **change)


def test_a_year_is_never_guessed():
    assert {parse_year(text) for text in ("2023/24", "2023-2024", "Winter 2023/2024")} == {2023}
    for text in ("2023", "2023/25", ""):
        assert "like 2023/24" in refusal(parse_year, text)


def test_the_summary_has_what_paragraph_88_lists():
    terms = Terms("T-1", termination_pence_per_mw=(500_000, 2_500_000))
    works = (("Turbine delivered", AGREEMENT.first_day),)
    paid = schedule(terms=terms, holder=Holder("Example Power"), metering="T_GAS-1", works=works)
    summary = summarise(paid)
    shown = {each.label: each.text for part in summary.sections for each in part.figures}
    assert "not the official" in summary.notice
    assert (
        shown.items()
        >= {
            "Company": "Example Power",
            "Metering": "T_GAS-1",
            "Capacity": "10.000 MW",
            "Last day": "30 Sep 2024",
            "Termination fee TF2": "£250,000.00",
            "Turbine delivered": "1 Oct 2023",
            "Base period": "None: not indexed",
        }.items()
    )
    assert [fee.plain for fee in termination_fees(paid.agreement)] == ["50000.00", "250000.00"]
