from decimal import Decimal

import pytest

from exitbid.planning.comparison import compare
from exitbid.planning.what_if import what_if
from exitbid_engine.gb.results import Award
from tests.builders import T4, maker, taker
from tests.planning.plans import full_plan, table_with


@pytest.mark.parametrize(
    ("price_pence", "results", "capacity_mw"),
    [
        (7500, ["Wins", "Wins", "Wins"], 380),
        (4400, ["Wins", "Wins", "At the margin"], 380),
        (4025, ["Wins", "At the margin", "Wins"], 350),
        (4024, ["Wins", "Leaves", "Wins"], 250),
        (1999, ["Bound below its limit", "Leaves", "Wins"], 250),
        (0, ["Leaves", "Leaves", "Wins"], 150),
    ],
)
def test_who_wins_at_a_price(price_pence, results, capacity_mw):
    found = what_if(T4, full_plan().snapshot(), price_pence)
    assert [row[2] for row in found.report.rows] == results
    assert found.annual_pence == capacity_mw * 1000 * price_pence


def test_terms_shorten_and_a_refurbishment_falls_back():
    plan = full_plan().snapshot()
    assert what_if(T4, plan, 5001).whole_term_pence == 5001 * (100_000 + 15 * 280_000)
    shortened = (Award("MAKER", 100_000, 1, False), Award("REFURB", 150_000, 1, True))
    assert what_if(T4, plan, 4399).awards[1:] == shortened


def test_two_plans_are_compared_on_cmus_prices_limits_and_notes():
    first = table_with(("TAKER", "exit_price", "18"), ("MAKER", "lowest_exit", "5")).plan
    cmus = (taker(), maker(mw=90))
    second = table_with(("TAKER", "exit_price", "17.5"), cmus=cmus, notes="Lower").plan
    assert compare(first, second).rows == [
        ("TAKER", "Exit £", "18.00", "17.50", Decimal("-0.50")),
        ("MAKER", "Capacity", "100.000 MW", "90.000 MW", None),
        ("MAKER", "Lowest £", "5.00", "none", None),
        ("REFURB", "Listed", "yes", "no", None),
        ("", "Notes", "", "Lower", None),
    ]
    assert compare(first, first.copy("Same")).rows == []
