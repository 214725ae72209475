import pytest

from exitbid_engine.gb.announcements import Announcement, announce, round_outcome, supply_band
from exitbid_engine.gb.auction import Round
from tests.builders import T4, auction

DEMAND_AT_70_KW = 42_788_462


@pytest.mark.parametrize(
    ("excess_kw", "announced_kw"),
    [(-1, None), (0, None), (1, 0), (499_999, 0), (500_000, 1_000_000), (2_500_000, 3_000_000)],
)
def test_equality_clears_and_any_excess_is_rounded_half_up(excess_kw, announced_kw):
    outcome = round_outcome(T4, T4.round(1), DEMAND_AT_70_KW + excess_kw)
    assert outcome.announced_excess_kw == announced_kw
    assert outcome.clears == (announced_kw is None)


def test_round_1_is_announced_with_its_demand_and_no_supply():
    first = announce(T4, 1, None)
    assert first == Announcement(Round(1, 7500, 7000), DEMAND_AT_70_KW, None)
    assert supply_band(T4, first) is None


@pytest.mark.parametrize("step_kw", [1, 4, 5])
def test_the_supply_band_is_exactly_the_supplies_that_give_the_announcement(step_kw):
    rules = auction(excess_rounding_kw=step_kw)
    for announced_kw in (step_kw, 2 * step_kw, *([0] if step_kw > 2 else [])):
        giving = [
            kw
            for kw in range(DEMAND_AT_70_KW - 5, DEMAND_AT_70_KW + 30)
            if round_outcome(rules, rules.round(1), kw).announced_excess_kw == announced_kw
        ]
        assert supply_band(rules, announce(rules, 2, announced_kw)) == (giving[0], giving[-1])
