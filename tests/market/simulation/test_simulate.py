from dataclasses import replace

import numpy as np
import pytest

from exitbid.market.assumptions import NAMED_MARKETS, Market
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.invented_field import generate_rivals
from exitbid.market.simulation import (
    MOST_RUNS,
    CmuFindings,
    RivalField,
    SimulationCancelled,
    Spread,
    Trial,
    simulate,
)
from exitbid.market.simulation.run import chunks
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid_engine.gb.announcements import announce
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from tests.builders import T4, auction, maker, taker

MINE = sample_cmus()
FIELD = RivalField(generate_rivals(T4, MINE, Market.TYPICAL, seed=1))
TYPICAL = Trial(T4, MINE, {"FENS04": Bid(3400), "DUNE09": Bid(7400)}, FIELD, Market.TYPICAL)
ALONE = RivalField(())


def shares(findings):
    return {cmu.cmu_id: cmu.win_share for cmu in findings.cmus}


def test_with_no_rivals_every_market_gives_the_one_certain_result():
    mine = [taker(mw=43_800), maker("IN", 200), maker("OUT", 900)]
    bids, limits = {"IN": Bid(4900), "OUT": Bid(6000)}, {"TAKER": 4901, "IN": 4900, "OUT": 7000}
    findings = simulate(Trial(T4, mine, bids, ALONE, limits=limits), 101)
    assert (findings.runs, findings.kept, findings.not_cleared, findings.caution) == (
        101,
        101,
        0,
        None,
    )
    assert findings.price.values_pence.tolist() == [4900] * 101
    assert set(findings.revenue.values_pence.tolist()) == {4900 * 44_000_000}
    assert findings.cmus == (
        CmuFindings("TAKER", 1.0, 1.0, 4900 * 43_800_000),
        CmuFindings("IN", 1.0, 0.0, 4900 * 200_000),
        CmuFindings("OUT", 0.0, 0.0, 0),
    )


def test_a_market_that_does_not_clear_has_no_price_no_winner_and_no_revenue():
    findings = simulate(Trial(T4, [taker(mw=46_000)], {}, ALONE), 10)
    assert (findings.not_cleared_share, findings.price) == (1.0, None)
    assert findings.revenue.percentile(100) == 0
    assert findings.cmus == (CmuFindings("TAKER", 0.0, None, 0),)


def test_a_cmu_wins_as_often_as_the_price_reaches_its_exit_bid():
    findings = simulate(replace(TYPICAL, limits={"HARB01": 3000}), 1000)
    prices = findings.price.values_pence
    assert (
        0.1 < (prices > 3400).mean() <= shares(findings)["FENS04"] <= (prices >= 3400).mean() < 0.9
    )
    assert (shares(findings)["HARB01"], shares(findings)["DUNE09"]) == (1.0, 0.0)
    assert 0 < findings.cmus[0].below_limit_share == (prices < 3000).mean()


def test_the_lottery_is_drawn_for_every_market_unless_a_cmu_has_its_number():
    bids = {"A": Bid(4900), "B": Bid(4900)}
    drawn = simulate(Trial(T4, [taker(mw=43_900), maker("A"), maker("B")], bids, ALONE), 4000)
    assert shares(drawn)["A"] == pytest.approx(0.5, abs=0.03)
    numbered = [taker(mw=43_900), maker("A", lottery=10**30), maker("B", lottery=1)]
    assert shares(simulate(Trial(T4, numbered, bids, ALONE), 100))["B"] == 1.0


def test_a_seed_repeats_whatever_the_order_of_the_rivals():
    backwards = replace(TYPICAL, rivals=RivalField(FIELD.cmus[::-1]))
    first, again, other = (
        simulate(trial, 48, seed).price.values_pence.tolist()
        for trial, seed in ((TYPICAL, 1), (backwards, 1), (TYPICAL, 2))
    )
    assert first == again != other


def test_two_plans_meet_the_same_rival_bids():
    one, other = (next(chunks(replace(TYPICAL, bids=bids), 48, 1)) for bids in (TYPICAL.bids, {}))
    assert np.array_equal(one.prices.exit[:, len(MINE) :], other.prices.exit[:, len(MINE) :])


def test_generated_markets_clear_and_are_dearer_the_tighter_they_are():
    tight, typical, oversupplied, mixed = (
        simulate(Trial(T4, MINE, {}, market=market), 600) for market in (*NAMED_MARKETS, None)
    )
    assert tight.price.percentile(10) > typical.price.percentile(90)
    assert typical.price.percentile(10) > oversupplied.price.percentile(90)
    assert mixed.price.percentile(20) < 2000 < 5500 < mixed.price.percentile(80)
    assert mixed.not_cleared == 0


def test_a_generated_market_takes_its_size_from_the_first_announcement():
    announcements = [announce(T4, 1, None), announce(T4, 2, 1_000_000)]
    findings = simulate(Trial(T4, MINE, {}, market=None, announcements=announcements), 600)
    assert not findings.too_few


def test_progress_reaches_the_end_and_a_cancel_stops_at_once():
    reports = []
    simulate(TYPICAL, 101, progress=lambda *report: reports.append(report))
    assert reports == sorted(set(reports))
    assert reports[-1] == (101, 101)

    reports.clear()
    with pytest.raises(SimulationCancelled):
        simulate(TYPICAL, MOST_RUNS, progress=lambda *r: reports.append(r), cancelled=lambda: True)
    assert len(reports) == 1


@pytest.mark.parametrize(
    ("changes", "runs", "code"),
    [
        ({}, 0, "bad-runs"),
        ({}, MOST_RUNS + 1, "bad-runs"),
        ({"bids": {"HARB01": Bid(2501)}}, 1, "above-price-taker-threshold"),
        ({"bids": {FIELD.cmus[0].cmu_id: Bid(100)}}, 1, "unknown-cmu"),
        ({"rivals": RivalField(MINE)}, 1, "bad-trial"),
        ({"mine": [], "bids": {}, "rivals": ALONE}, 1, "bad-trial"),
        ({"rivals": RivalField([taker(mw=10**8)])}, 1, "bad-trial"),
        ({"auction": auction(price_cap_pence=10**9, decrement_pence=10**8)}, 1, "bad-trial"),
        ({"announcements": [announce(T4, 16, 0)]}, 1, "bad-trial"),
        ({"announcements": [announce(T4, 2, 10**30)]}, 1, "bad-trial"),
        ({"rivals": None, "entered_kw": 1_000_000}, 1, "bad-volume"),
        ({"rivals": None, "entered_kw": 440_000_001}, 1, "bad-volume"),
        (
            {"assumptions": replace(default_assumptions(), one_year_percent=101)},
            1,
            "bad-assumption",
        ),
    ],
)
def test_a_trial_that_cannot_run_is_refused(changes, runs, code):
    with pytest.raises(Refusal) as refusal:
        simulate(replace(TYPICAL, **changes), runs)
    assert [problem.code for problem in refusal.value.problems] == [code]


def test_a_percentile_is_a_value_that_occurred():
    spread = Spread(np.arange(1, 11))
    assert [spread.percentile(percent) for percent in (0, 10, 11, 50, 100)] == [1, 1, 2, 5, 10]
