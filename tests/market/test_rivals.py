from collections import Counter
from dataclasses import replace

import pytest

from exitbid.market.assumptions import Market
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.invented_field import generate_rivals
from exitbid.market.rivals import assume_statuses, draw_market
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.checks import CheckResult, check_bid
from exitbid_engine.gb.clearing import clear
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus, cmu_problems
from tests.builders import T4, auction, maker, refurbishing, taker

T1 = auction(
    target_kw=7_700_000,
    volume_at_cap_kw=6_700_000,
    volume_at_zero_kw=8_700_000,
    longest_term_years=1,
)
DEARER = auction(price_cap_pence=15_000, net_cone_pence=9800, decrement_pence=1000)
ODD = auction(price_cap_pence=1999, net_cone_pence=1500, price_taker_threshold_pence=0)
RIVALS = (
    *generate_rivals(T4, [], Market.TYPICAL, seed=1),
    *(refurbishing(f"{s}{n}", status=s) for s in PreRefurbStatus for n in range(20)),
)


def draw_bids(*arguments, **more):
    return draw_market(*arguments, **more)[1]


def many(build, count=100, **more):
    return [build(f"C{number}", **more) for number in range(count)]


def ids(cmus):
    return {cmu.cmu_id for cmu in cmus}


@pytest.mark.parametrize("market", Market)
@pytest.mark.parametrize("rules", [T4, T1, ODD], ids=["T-4", "T-1", "low cap"])
def test_every_rival_bid_passes_the_engines_check_without_a_warning(rules, market):
    by_id = {cmu.cmu_id: cmu for cmu in RIVALS}
    for seed in range(3):
        bids = draw_bids(rules, RIVALS, market, seed)
        assert {check_bid(rules, by_id[cmu_id], bid) for cmu_id, bid in bids.items()} == {
            CheckResult()
        }


def test_rivals_use_all_three_prices_and_some_tie_and_some_never_bid():
    bids = draw_bids(T4, RIVALS, Market.TYPICAL, seed=1)
    assert all(any(bid.price(field) for bid in bids.values()) for field in PriceField)
    exits = Counter(bid.exit_pence for bid in bids.values() if bid.exit_pence)
    assert sum(count > 2 for count in exits.values()) > 10
    assert 0.4 < len(bids) / len(RIVALS) < 0.8


def test_bids_depend_on_the_seed_and_never_on_row_order():
    bids = draw_bids(T4, RIVALS, Market.TYPICAL, seed=1)
    assert bids == draw_bids(T4, RIVALS[::-1], Market.TYPICAL, seed=1)
    assert bids != draw_bids(T4, RIVALS, Market.TYPICAL, seed=2)


def test_no_rivals_make_no_bids():
    assert draw_bids(T4, [], Market.TIGHT, seed=1) == {}


def test_edited_assumptions_set_the_prices():
    usual = default_assumptions()
    fixed = replace(
        usual,
        rivals=tuple(
            replace(row, bid_percent=100, lowest_pence=4001, highest_pence=4001)
            for row in usual.rivals
        ),
        markets=tuple(replace(row, level_percent=100, spread_percent=0) for row in usual.markets),
        round_price_percent=0,
    )
    bids = draw_bids(T4, [maker(), taker()], Market.TIGHT, 1, fixed)
    assert (bids["MAKER"].exit_pence, bids["TAKER"].exit_pence) == (4001, 2500)


@pytest.mark.parametrize("rules", [T4, T1, DEARER], ids=["T-4", "T-1", "double cap"])
@pytest.mark.parametrize(
    ("market", "earliest", "latest"),
    [(Market.TIGHT, 1, 5), (Market.TYPICAL, 5, 11), (Market.OVERSUPPLIED, 10, 15)],
)
def test_each_kind_of_market_clears_in_its_own_part_of_the_clock(rules, market, earliest, latest):
    for seed in range(6):
        rivals = generate_rivals(rules, sample_cmus(), market, seed)
        result = clear(rules, rivals + sample_cmus(), draw_bids(rules, rivals, market, seed))
        assert earliest <= result.clearing.round_number <= latest


def test_what_a_file_states_is_never_changed():
    batteries = many(taker, technology="Battery")
    assert assume_statuses(batteries, (), (), seed=1) == tuple(batteries)
    # New build is a Price Maker, so a stated Price Taker cannot be assumed to be new build.
    assert assume_statuses(batteries, (), ids(batteries), seed=1) == tuple(batteries)


def test_the_assumed_share_of_existing_cmus_become_price_makers():
    stations = many(taker, technology="CCGT")
    assumed = assume_statuses(stations, ids(stations), (), seed=1)
    assert Counter((cmu.kind, cmu.price_maker) for cmu in assumed) == {
        (Kind.EXISTING, True): 12,
        (Kind.EXISTING, False): 88,
    }


def test_with_no_kind_given_most_batteries_are_new_build_and_dsr_is_dsr():
    cmus = [*many(taker, technology="Battery"), taker("POOL", technology="DSR")]
    *batteries, pool = assume_statuses(cmus, ids(cmus), ids(cmus), seed=1)
    new = [cmu for cmu in batteries if cmu.kind is Kind.NEW_BUILD]
    assert (len(new), {(cmu.price_maker, cmu.years) for cmu in new}) == (80, {(True, 15)})
    assert (pool.kind, pool.price_maker) == (Kind.DSR, True)


def test_a_pre_refurbishment_part_can_be_assumed_a_price_maker_unless_it_opted_out():
    cmus = [*many(refurbishing), refurbishing("OUT", status=PreRefurbStatus.OPT_OUT)]
    assumed = assume_statuses(cmus, ids(cmus), ids(cmus), seed=1)
    statuses = Counter(cmu.pre_refurb_status for cmu in assumed)
    assert statuses == {"taker": 88, "maker": 12, "opt-out": 1}
    assert not any(map(cmu_problems, assumed))


def test_statuses_keep_the_files_order_and_do_not_depend_on_it():
    cmus = many(taker)
    forwards = assume_statuses(cmus, ids(cmus), ids(cmus), seed=1)
    assert [cmu.cmu_id for cmu in forwards] == [cmu.cmu_id for cmu in cmus]
    assert assume_statuses(cmus[::-1], ids(cmus), ids(cmus), seed=1) == forwards[::-1]
