"""The fast path against the engine: the same round, price and winners, to the penny and the kW."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.bid_model import Prices
from exitbid.market.simulation import Trial
from exitbid.market.simulation.fast_clearing import Curve, FastClearing
from exitbid.market.simulation.run import chunks
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid_engine.gb.auction import Amendments
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.clearing import clear, lottery_number
from exitbid_engine.gb.cmus import PreRefurbStatus
from exitbid_engine.gb.results import Method
from tests.builders import auction, maker, refurbishing, taker
from tests.engine.cases import CASES, case_inputs
from tests.engine.markets import crowded_markets

PLAN = {"HARB01": Bid(2500), "GLEN03": Bid(1800, 3000, 3400), "FENS04": Bid(3200, 4100)}


def assert_same(cleared, row, cmus, result):
    clearing = result.clearing
    expected = (clearing.round_number, clearing.price_pence) if clearing else (0, 0)
    assert (cleared.round_number[row], cleared.price_pence[row]) == expected
    awarded = zip(cmus, cleared.awarded_kw[row].tolist(), strict=True)
    assert {cmu.cmu_id: kw for cmu, kw in awarded if kw} == {
        award.cmu_id: award.capacity_kw for award in result.awards
    }
    remaining = [outcome.remaining_kw for outcome in result.rounds]
    assert cleared.remaining_kw[row, : len(remaining)].tolist() == remaining


def clear_both_ways(rules, cmus, bids):
    row = [bids.get(cmu.cmu_id, NO_BID) for cmu in cmus]
    prices = Prices(*(np.array([[bid.price(field) or 0 for bid in row]]) for field in PriceField))
    lottery = np.array([[lottery_number(cmu, "0") for cmu in cmus]])
    result = clear(rules, cmus, bids)
    assert_same(FastClearing(Curve(rules), cmus, len(cmus)).clear(prices, lottery), 0, cmus, result)
    return result


@pytest.mark.parametrize(
    "rules",
    [{}, {"amendments": Amendments.AFTER_ROUND, "net_welfare": False}],
    ids=["net welfare", "Rule 5.9.4A"],
)
def test_a_thousand_seeded_markets_clear_as_in_the_engine(rules):
    t4 = auction(target_kw=9_000_000, volume_at_cap_kw=8_500_000, volume_at_zero_kw=9_500_000)
    t4, seen = replace(t4, **rules), Counter()
    many_ties = replace(default_assumptions(), round_price_percent=80)
    trial = Trial(t4, sample_cmus(), PLAN, market=None, assumptions=many_ties)
    for chunk in chunks(trial, 1000, seed=1, watch_all=True):
        for row, numbers in enumerate(chunk.lottery.tolist()):
            bids = chunk.prices.bids(row, chunk.cmus)
            cmus = [
                replace(cmu, lottery=number) if cmu.cmu_id in bids else cmu
                for cmu, number in zip(chunk.cmus, numbers, strict=True)
            ]
            result = clear(t4, cmus, bids)
            assert_same(chunk.cleared, row, cmus, result)
            ranking, price_pence = result.explanation.ranking, result.clearing.price_pence
            losers = ranking[result.explanation.added_back :]
            seen["markets"] += 1
            seen["lost a tie"] += any(step.price_pence == price_pence for step in losers)
            seen["ranked a switch"] += any(step.is_switch for step in ranking)
            seen["won unrefurbished"] += any(award.pre_refurb for award in result.awards)
    assert seen["markets"] == 1000
    assert min(seen.values()) >= 50, seen


@settings(max_examples=400)
@given(crowded_markets())
def test_crowded_ties_and_negative_switches_clear_as_in_the_engine(market):
    clear_both_ways(*market)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_worked_case_clears_as_in_the_engine(case):
    clear_both_ways(*case_inputs(case))


def test_a_dead_heat_in_the_net_welfare_test_is_not_left_to_floats():
    # The area from 40,000 to 44,000 MW is £561m, and so is £102.75 × 44 GW − £99 × 40 GW.
    rules = auction(price_cap_pence=15_000, net_cone_pence=9800, decrement_pence=3000)
    cmus = [taker(mw=39_000), maker("LOW", 1000), maker("HIGH", 4000)]
    result = clear_both_ways(rules, cmus, {"LOW": Bid(9900), "HIGH": Bid(10_275)})
    assert result.clearing.method is Method.NET_WELFARE
    assert result.explanation.benefit_pence == result.explanation.cost_pence
    assert result.clearing.price_pence == 9900


@pytest.mark.parametrize(
    ("short", "bid"),
    [
        (maker("SHORT", lottery=2), Bid(4900, one_year_pence=4900)),
        (refurbishing("SHORT", 130, 100, PreRefurbStatus.MAKER, lottery=2), Bid(4900, None, 6000)),
    ],
    ids=["amended at that very price", "switched"],
)
def test_a_term_cut_to_one_year_wins_a_tie_before_the_lottery(short, bid):
    cmus = [taker(mw=43_900), maker("LONG", years=3, lottery=1), short]
    result = clear_both_ways(auction(), cmus, {"LONG": Bid(4900), "SHORT": bid})
    assert [award.cmu_id for award in result.awards] == ["SHORT", "TAKER"]
