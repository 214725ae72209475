from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid.cli.report import result_json
from exitbid_engine.gb.bids import NO_BID, Bid, supply_kw
from exitbid_engine.gb.clearing import clear, supply_curve
from exitbid_engine.gb.demand import Point, demand_kw
from exitbid_engine.gb.results import Award, Clearing, Fate, Method, fate
from tests.builders import T4, auction, maker, refurbishing, taker
from tests.engine.cases import CASES, case_inputs
from tests.engine.markets import crowded_markets


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_case(case):
    assert result_json(clear(*case_inputs(case))) == case["expected"]


def test_a_result_shows_both_points_and_both_sides_of_the_net_welfare_test():
    cmus = [taker(mw=42_000), maker("A", 500), maker("B", 1500), maker("C", 3000)]
    bids = {"A": Bid(5100), "B": Bid(5200), "C": Bid(5300)}
    working = clear(T4, cmus, bids).explanation
    assert [step.cmu_id for step in working.ranking] == ["A", "B", "C"]
    assert (working.low, working.high) == (Point(5100, 42_500_000), Point(5200, 44_000_000))
    assert working.benefit_pence == 1_500_000 * (7500 + 4900) // 2
    assert working.cost_pence == 5200 * 44_000_000 - 5100 * 42_500_000
    assert (working.cleared, working.added_back) == (working.low, 1)


def straddling(rules, rest_mw):
    """Demand at £62 is 43,250 MW. With 42,850 MW beside them, B spans 100 MW either side of it."""
    cmus = [taker(mw=rest_mw), maker("A", 300), maker("B", 200)]
    return clear(rules, cmus, {"A": Bid(6200), "B": Bid(6200)})


def test_a_net_welfare_of_exactly_zero_clears_low_and_the_least_gain_clears_high():
    even = straddling(T4, 42_850)
    assert even.explanation.benefit_pence == even.explanation.cost_pence == 6200 * 200_000
    assert even.clearing == Clearing(3, Method.NET_WELFARE, 6200, 43_150_000)
    assert straddling(T4, 42_849.999).clearing == Clearing(3, Method.NET_WELFARE, 6200, 43_349_999)


def test_with_the_test_switched_off_a_result_shows_both_points_and_no_sums():
    working = straddling(auction(net_welfare=False), 42_800).explanation
    assert (working.low, working.high) == (Point(6200, 43_100_000), Point(6200, 43_300_000))
    assert (working.cleared, working.added_back) == (working.low, 1)
    assert (working.benefit_pence, working.cost_pence) == (None, None)


def test_adding_back_a_switch_to_a_larger_capacity_takes_capacity_away():
    cmus = [taker(mw=43_800), refurbishing(mw=100, pre_mw=150), maker("A", 100), maker("B", 900)]
    bids = {"REFURB": Bid(pre_refurb_pence=4600), "A": Bid(4900), "B": Bid(5000)}
    result = clear(T4, cmus, bids)
    assert result.explanation.ranking[0].size_kw == -50_000
    assert (result.clearing.method, result.clearing.price_pence) == (Method.EXACT_MATCH, 4900)
    assert Award("REFURB", 100_000, 15, False) in result.awards


def test_short_supply_awards_even_a_cmu_that_bid_to_leave_in_round_1():
    result = clear(T4, [taker(mw=42_400), maker()], {"MAKER": Bid(7500)})
    assert (result.clearing.method, result.clearing.price_pence) == (Method.SHORT_SUPPLY, 7500)
    assert [award.annual_pence(7500) for award in result.awards] == [750_000_000, 318_000_000_000]
    assert result.explanation.added_back == 1


def test_one_kw_above_demand_at_the_cap_is_not_short_supply():
    result = clear(T4, [taker(mw=42_400.001), maker()], {"MAKER": Bid(7500)})
    assert result.clearing == Clearing(1, Method.NET_WELFARE, 7000, 42_400_001)


@pytest.mark.parametrize(("zone_pence", "paid_pence"), [(None, 6000), (2000, 2000), (0, 0)])
def test_an_award_is_paid_the_clearing_price_unless_its_zone_has_its_own(zone_pence, paid_pence):
    assert Award("A", 1000, 1, False, zone_pence).annual_pence(6000) == 1000 * paid_pence


def test_the_seed_decides_a_dead_heat_and_a_cmus_own_number_overrides_it():
    twins, bids = [maker("A"), maker("B")], {"A": Bid(4900), "B": Bid(4900)}

    def winners(cmus):
        results = (clear(T4, [taker(mw=43_900), *cmus], bids, str(seed)) for seed in range(20))
        return {result.awards[0].cmu_id for result in results}

    assert winners(twins) == {"A", "B"}
    assert winners([replace(twins[0], lottery=2), replace(twins[1], lottery=1)]) == {"B"}


def test_each_cmu_is_told_why_it_won_or_lost():
    told = {
        "ZERO": (0, Fate.NO_EXIT_BID),
        "FLOOR": (4500, Fate.EXIT_NOT_REACHED),
        "TIE1": (4900, Fate.ADDED_BACK),
        "TIE2": (4900, Fate.LOST_TIE),
        "CAP": (5000, Fate.PRICED_OUT),
        "GONE": (5001, Fate.LEFT_EARLIER),
    }
    cmus = [taker(mw=43_700), *(maker(name, lottery=n) for n, name in enumerate(told))]
    bids = {name: Bid(pence) for name, (pence, _) in told.items()}
    result = clear(T4, cmus, bids)
    won = {award.cmu_id for award in result.awards}
    for name, (_, expected) in told.items():
        assert fate(T4, bids[name], result.clearing, name in won) is expected
    assert fate(T4, NO_BID, None, won=False) is Fate.NOT_CLEARED


@given(crowded_markets(), st.randoms())
def test_row_order_never_matters(market, random):
    rules, cmus, bids = market
    shuffled = random.sample(cmus, len(cmus))
    assert clear(rules, shuffled, dict(reversed(bids.items()))) == clear(rules, cmus, bids)


@settings(max_examples=300)
@given(crowded_markets())
def test_awards_honour_every_bid_and_sum_to_the_cleared_capacity(market):
    rules, cmus, bids = market
    result = clear(rules, cmus, bids)
    if result.clearing is None:
        assert result.awards == ()
        assert supply_kw(cmus, bids, 0) > rules.volume_at_zero_kw
        return
    paid_pence, awards = result.clearing.price_pence, {a.cmu_id: a for a in result.awards}
    assert sum(award.capacity_kw for award in result.awards) == result.clearing.capacity_kw
    for cmu in cmus:
        bid, award = bids[cmu.cmu_id], awards.get(cmu.cmu_id)
        if award is None:
            assert bid.exit_pence >= paid_pence
            continue
        assert paid_pence >= (bid.exit_pence or 0)
        if award.pre_refurb:
            assert (award.capacity_kw, award.years) == (cmu.pre_refurb_kw, 1)
            assert paid_pence <= bid.pre_refurb_pence
        else:
            assert (award.capacity_kw, award.years in (1, cmu.years)) == (cmu.capacity_kw, True)
            assert paid_pence >= (bid.pre_refurb_pence or 0)


@given(crowded_markets())
def test_rule_5_9_4a_never_buys_above_the_curve(market):
    rules, cmus, bids = market
    clearing = clear(replace(rules, net_welfare=False), cmus, bids).clearing
    assert clearing is None or clearing.capacity_kw <= demand_kw(rules, clearing.price_pence)


@given(crowded_markets())
def test_the_supply_curve_gives_the_supply_at_every_price(market):
    rules, cmus, bids = market
    curve = supply_curve(cmus, bids)
    for pence in range(rules.price_cap_pence + 1):
        reached = [point.capacity_kw for point in curve if point.price_pence <= pence]
        assert reached[-1] == supply_kw(cmus, bids, pence)
