from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exitbid_engine.gb.demand import demand_kw, price_at
from tests.builders import T4, auction


@pytest.mark.parametrize(
    ("mw", "pence"),
    [
        (0, 7500),
        (42_500, 7500),
        (43_250, 6200),
        (44_000, 4900),
        (44_500, Fraction(9800, 3)),
        (45_500, 0),
        (99_000, 0),
    ],
)
def test_the_curves_height_is_exact(mw, pence):
    assert price_at(T4, mw * 1000) == pence


@pytest.mark.parametrize(
    ("changes", "top_pence"),
    [
        ({"volume_at_zero_kw": 44_000_000}, 4900),
        ({"volume_at_zero_kw": 44_000_000, "volume_at_cap_kw": 44_000_000}, 7500),
    ],
)
def test_a_vertical_edge_has_the_height_of_its_top(changes, top_pence):
    rules = auction(**changes)
    assert [price_at(rules, kw) for kw in (44_000_000, 44_000_001)] == [top_pence, 0]


@given(st.integers(0, 7500))
def test_it_undoes_demand_to_within_the_rounding_of_a_kw(pence):
    wanted_kw = demand_kw(T4, pence)
    assert price_at(T4, wanted_kw + 1) <= pence <= price_at(T4, wanted_kw - 1)
