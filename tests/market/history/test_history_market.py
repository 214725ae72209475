from collections import Counter
from dataclasses import replace

import pytest

from exitbid.files.auctions import load_auction
from exitbid.market.assumptions import Market
from exitbid.market.history.parameters import RivalGroup, group_of, shipped_history
from exitbid.market.invented_field import generate_rivals
from exitbid.market.rivals import draw_market
from exitbid.market.simulation import Trial, simulate
from exitbid.market.volumes import real_volume_kw, volume_problem
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.rehearsal.scenario import Scenario
from exitbid_engine.gb.checks import CheckResult, check_bid
from exitbid_engine.gb.cmus import Kind, cmu_problems
from exitbid_engine.problems import Refusal
from tests.builders import T4, auction, taker

MINE = sample_cmus()
T1 = load_auction("t-1-2024-25")


def total_kw(cmus):
    return sum(cmu.capacity_kw for cmu in cmus)


@pytest.mark.parametrize(("rules", "entered_kw"), [(T4, 50_000_000), (T1, 9_000_000)])
def test_a_generated_field_has_the_volume_given_and_its_kinds_mix(rules, entered_kw):
    rivals = generate_rivals(rules, MINE, Market.HISTORY, seed=1, entered_kw=entered_kw)
    assert total_kw([*rivals, *MINE]) == entered_kw
    assert not any(map(cmu_problems, rivals))
    shares = Counter()
    for cmu in rivals:
        shares[group_of(cmu)] += cmu.capacity_kw / total_kw(rivals)
    assert shares == pytest.approx(shipped_history().profile(rules).mix, abs=0.001)
    assert any(cmu.kind is Kind.REFURBISHING for cmu in rivals) == (rules is T4)


@pytest.mark.parametrize("target_kw", [1, 1000, 300_000, 500_000_000])
@pytest.mark.parametrize("years", [1, None])
def test_an_auction_of_any_size_gets_a_market(target_kw, years):
    sizes = dict.fromkeys(("target_kw", "volume_at_cap_kw", "volume_at_zero_kw"), target_kw)
    rivals = generate_rivals(auction(**sizes, longest_term_years=years), [], Market.HISTORY, 1)
    assert target_kw / 2 <= total_kw(rivals) <= target_kw * 10
    assert not any(map(cmu_problems, rivals))


def test_a_rehearsals_bids_obey_the_rules_and_no_interconnector_bids():
    makers = 0
    for seed in range(4):
        setup = Scenario(T1, market=Market.HISTORY, seed=seed).host_setup()
        assert total_kw(setup.cmus) == 9_457_137
        for cmu in setup.cmus[len(MINE) :]:
            bid = setup.simulated_bids.get(cmu.cmu_id)
            assert (bid is None) == (group_of(cmu) is RivalGroup.INTERCONNECTOR)
            assert bid is None or check_bid(T1, cmu, bid) == CheckResult()
            makers += cmu.kind is Kind.EXISTING and cmu.price_maker
    assert makers


def test_a_stated_price_taker_keeps_to_the_threshold():
    stated = tuple(taker(f"T{number}") for number in range(300))
    rivals, bids = draw_market(T1, stated, Market.HISTORY, seed=1)
    assert rivals == stated
    assert max(bid.exit_pence for bid in bids.values()) == T1.price_taker_threshold_pence


def test_only_the_volume_and_never_the_name_of_an_auction_counts():
    unnamed = replace(T1, name="Another", delivery_year=None)
    one, other = (simulate(Trial(rules, (), {}), 48).price for rules in (T1, unnamed))
    assert one.values_pence.tolist() == other.values_pence.tolist()


def test_a_known_volume_narrows_the_range():
    drawn, given = (
        simulate(Trial(T4, (), {}, entered_kw=kw), 360).price for kw in (None, 50_000_000)
    )
    assert drawn.percentile(10) < given.percentile(10) < given.percentile(90) < drawn.percentile(90)


def test_a_volume_of_my_own_cmus_alone_leaves_no_rivals():
    findings = simulate(Trial(T1, MINE, {}, entered_kw=total_kw(MINE)), 12)
    assert findings.price.percentile(0) == T1.price_cap_pence


def test_the_real_volume_belongs_to_the_real_demand_curve():
    assert real_volume_kw(T1) == 9_457_137
    assert real_volume_kw(replace(T1, target_kw=7_000_000)) is None
    assert real_volume_kw(load_auction("t-4-2030-31")) is None


def test_a_volume_that_really_entered_is_never_too_large():
    smallest = load_auction("t-1-2020-21")
    assert volume_problem(smallest, [], 3_027_229) is None
    assert "ten times the target" in volume_problem(smallest, [], 4_000_000).message
    assert "above 0 MW" in volume_problem(smallest, [], 0).message


def test_a_rehearsal_refuses_a_volume_below_my_own():
    with pytest.raises(Refusal, match="includes your own"):
        Scenario(market=Market.HISTORY, entered_kw=1000).host_setup()
