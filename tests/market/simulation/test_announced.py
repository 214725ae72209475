from dataclasses import replace

import numpy as np
import pytest

from exitbid.market.assumptions import Market
from exitbid.market.invented_field import generate_rivals
from exitbid.market.simulation import RivalField, Trial, simulate
from exitbid.market.simulation.announced import Announced, NearMisses
from exitbid.market.simulation.run import chunks
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid_engine.gb.announcements import announce
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import clear
from tests.builders import T4, auction

MINE = sample_cmus()
T1 = auction(
    target_kw=3_000_000,
    volume_at_cap_kw=2_500_000,
    volume_at_zero_kw=3_500_000,
    longest_term_years=1,
    excess_rounding_kw=250_000,
)
FIELD = RivalField(generate_rivals(T1, MINE, Market.HISTORY, seed=1, entered_kw=5_000_000))
TRIAL = Trial(T1, MINE, {"FENS04": Bid(6400), "GLEN03": Bid(900, None, 6900)}, FIELD)


def told(rules, *excesses_mw):
    return [announce(rules, n, mw * 1000) for n, mw in enumerate(excesses_mw, 2)]


def heard(chunk, rounds):
    """What the engine announces in each market."""
    for row in range(len(chunk.lottery)):
        result = clear(T1, chunk.cmus, chunk.prices.bids(row, chunk.cmus))
        yield [outcome.announced_excess_kw for outcome in result.rounds[:rounds]]


def test_the_markets_that_would_give_the_announcements_are_kept_as_they_are():
    all_heard = [each for chunk in chunks(TRIAL, 240, seed=3) for each in heard(chunk, 4)]
    usual = max((each for each in all_heard if None not in each), key=all_heard.count)
    announcements = told(T1, *(kw // 1000 for kw in usual))
    findings = simulate(replace(TRIAL, announcements=announcements), 240, seed=3)
    assert 1 < findings.kept - findings.adjusted == all_heard.count(usual) < 240
    assert findings.price.percentile(100) <= announcements[-1].round.cap_pence


def test_an_adjusted_market_gives_the_announcements_in_the_engine_and_keeps_my_bids():
    excesses_mw = [2250, 1500, 1000, 1000, 1000, 750, 250]
    announced = Announced(T1, told(T1, *excesses_mw))
    near_misses = NearMisses(announced, len(MINE), most=40)
    for chunk in chunks(TRIAL, 120, seed=1):
        near_misses.add(chunk, announced.misfit_kw(chunk.cleared))
    adjusted = list(near_misses.adjusted(np.random.default_rng(0)))
    assert len(adjusted) > 30
    for market in adjusted:
        assert list(heard(market, 7)) == [[mw * 1000 for mw in excesses_mw]]
        bids = market.prices.bids(0, market.cmus)
        assert {cmu.cmu_id: bids[cmu.cmu_id] for cmu in MINE if cmu.cmu_id in bids} == TRIAL.bids


@pytest.mark.parametrize("market", [Market.HISTORY, Market.TIGHT])
def test_a_long_and_unlikely_run_of_announcements_leaves_enough_markets(market):
    announcements = told(T4, 9000, 9000, 9000, 4000, 4000, 3000, 3000, 3000, 1000, 0)
    findings = simulate(Trial(T4, MINE, {}, market=market, announcements=announcements), 300)
    assert (findings.kept, findings.caution) == (100, None)
    assert "100 markets that fit the announcements, all of them adjusted" in findings.account
    assert findings.price.percentile(100) <= 2500


def test_a_market_that_is_slow_to_empty_is_expected_to_clear_lower():
    quick, slow = (
        simulate(Trial(T1, MINE, {}, announcements=told(T1, *excesses_mw)), 1000).price
        for excesses_mw in ([2500, 2000, 1500, 1000], [1250, 1250, 1000, 1000])
    )
    assert slow.percentile(50) < quick.percentile(50)


@pytest.mark.parametrize("given", [{}, {"rivals": None, "entered_kw": 5_000_000}])
def test_rivals_grow_where_more_is_announced_than_was_given_and_it_says_so(given):
    findings = simulate(replace(TRIAL, announcements=told(T1, 4000), **given), 200)
    assert not findings.too_few
    assert "the rivals were enlarged" in findings.account


def test_supply_that_rises_fits_no_market():
    findings = simulate(replace(TRIAL, announcements=told(T1, 1000, 2000)), 200)
    assert (findings.kept, findings.price, findings.revenue, findings.cmus) == (0, None, None, ())
    assert "0 of 200" in findings.caution
