from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exitbid_engine.amounts import (
    megawatts,
    mw_text,
    parse_capacity,
    parse_price,
    pounds,
    price_text,
    round_half_up,
)
from exitbid_engine.problems import Refusal


def refusal(parse, text):
    with pytest.raises(Refusal) as refused:
        parse(text)
    (problem,) = refused.value.problems
    return problem


@pytest.mark.parametrize(
    ("text", "pence"),
    [
        ("25", 2500),
        ("25.5", 2550),
        ("25.05", 2505),
        (" £ 25.50\N{NO-BREAK SPACE}", 2550),
        ("25.", 2500),
        (".5", 50),
        ("0", 0),
        ("007", 700),
        ("4,50", 450),
        ("4,5", 450),
        ("80.00", 8000),
        ("25000", 2_500_000),
    ],
)
def test_a_price_is_read_as_typed_and_never_clamped(text, pence):
    assert parse_price(text) == pence


@pytest.mark.parametrize(
    "text",
    [
        *("", "£", ".", "-5", "+5", "2 5", "1e1", "1_0", "NaN", "25p", "$25", "25%", "(25)"),
        *("1.2.3", "1,000", "1.000,50", "4,", "25\n26", "\N{ARABIC-INDIC DIGIT FIVE}", "9" * 5000),
    ],
    ids=lambda text: text[:10],
)
def test_anything_else_is_not_a_price(text):
    problem = refusal(parse_price, text)
    assert problem.code == "not-a-price"
    assert len(problem.message) < 150


@pytest.mark.parametrize("text", ["12.345", "25.000", "0.001"])
def test_a_third_decimal_is_refused_and_not_rounded(text):
    assert refusal(parse_price, text).code == "too-many-decimals"


def test_thousands_get_the_hint_that_prices_are_per_kw():
    assert "per kW" in refusal(parse_price, "£25,000").message


@pytest.mark.parametrize(
    ("text", "kw"),
    [("42830.829", 42_830_829), ("0.75", 750), (".001", 1), (" 12 ", 12_000), ("1.500000", 1500)],
)
def test_a_capacity_is_read_to_the_kw(text, kw):
    assert parse_capacity(text) == kw


@pytest.mark.parametrize("text", ["", "1.2345", "1,500", "-1", "1e3", "12 MW"])
def test_a_capacity_that_would_need_a_guess_is_refused(text):
    assert refusal(parse_capacity, text).code == "not-a-capacity"


@given(st.integers(0, 10**11))
def test_what_is_written_reads_back(amount):
    assert parse_price(price_text(amount)) == amount
    assert parse_capacity(mw_text(amount)) == amount


def test_amounts_for_people_have_separators_units_and_signs():
    assert [pounds(123_450), pounds(5), pounds(-5)] == ["£1,234.50", "£0.05", "−£0.05"]
    assert megawatts(42_830_829) == "42,830.829 MW"
    assert megawatts(-500, unit=False) == "-0.500"


def test_a_half_rounds_up_and_never_to_even():
    halves = [Fraction(1, 2), Fraction(3, 2), Fraction(5, 2), Fraction(2499, 1000)]
    assert [round_half_up(value) for value in halves] == [1, 2, 3, 2]
