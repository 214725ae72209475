"""Paragraphs 14, 40, 48, 54, 55, 63 and 67."""

from dataclasses import replace

import pytest

from exitbid_engine.gb import checks as today
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.demand import corners
from exitbid_engine.gb.design2013.checks import check_bid
from exitbid_engine.gb.design2013.parameters import parameter_problems, published, with_target
from exitbid_engine.gb.design2013.places import Motion, Place
from exitbid_engine.gb.results import Method
from tests.builders import maker, refurbishing, taker
from tests.engine.gb.design2013.building import NORTH, SMALL, design2013, market, paid, run

BY_LOSER = design2013(cheapest_loser_sets_price=True)
TERMS = design2013(term_each_round=True)


@pytest.mark.parametrize(("loser", "price"), [(40, 40), (47, 47)], ids=["tied", "left earlier"])
def test_40_the_cheapest_unit_not_contracted_sets_the_price(loser, price):
    field = market(900, A=(100, 40, 1), B=(100, loser, 5), C=(100, 58))
    assert paid(run(BY_LOSER, *field)) == {"BASE": price, "A": price}


def test_40_the_price_rises_from_the_last_winner_to_the_first_loser():
    field = market(900, A=(100, 32), B=(400, 37))
    assert paid(run(design2013(), *field)) == {"BASE": 32, "A": 32}
    assert paid(run(BY_LOSER, *field)) == {"BASE": 37, "A": 37}


def test_40_a_tie_goes_to_the_shorter_term_where_today_it_goes_to_the_larger_unit():
    field = market(900, SHORT=(99, 40, 3), LARGE=(100, 40, 10))
    assert paid(run(BY_LOSER, *field)).keys() == {"BASE", "SHORT"}
    assert paid(run(design2013(), *field)).keys() == {"BASE", "LARGE"}


def test_40_equal_terms_go_to_the_lottery():
    field = market(900, A=(100, 40), B=(100, 40))
    winners = {min(paid(run(BY_LOSER, *field, str(seed)))) for seed in range(8)}
    assert winners == {"A", "B"}


def test_40_with_no_loser_todays_price_stands():
    assert paid(run(BY_LOSER, *market(900, A=(100, 40)))) == {"BASE": 40, "A": 40}


@pytest.mark.parametrize(
    ("last_pence", "inflation", "threshold_pence"),
    [(None, 0, 2000), (5000, 0, 2000), (2500, 0, 1750), (2250, 400, 1638), (2501, 0, 1750)],
)
def test_48_the_threshold_is_the_lesser_share(last_pence, inflation, threshold_pence):
    auction = design2013(
        threshold_formula=True, last_new_entry_pence=last_pence, inflation_basis_points=inflation
    )
    assert auction.price_taker_threshold_pence == threshold_pence
    assert not check_bid(auction, taker(), Bid(threshold_pence)).errors
    assert check_bid(auction, taker(), Bid(threshold_pence + 1)).errors


@pytest.mark.parametrize(
    ("cmu", "bid", "codes"),
    [
        (maker(), Bid(years=10), []),
        (maker(years=2), Bid(years=10), []),
        (maker(), Bid(years=11), ["bad-term"]),
        (maker(), Bid(years=0), ["bad-term"]),
        (refurbishing(), Bid(years=5), []),
        (refurbishing(), Bid(years=6), ["bad-term"]),
        (taker(), Bid(years=1), ["term-is-one-year"]),
        (maker(), Bid(one_year_pence=100), ["term-is-chosen"]),
    ],
)
def test_54_and_55_limit_the_term(cmu, bid, codes):
    assert [problem.code for problem in check_bid(TERMS, cmu, bid).errors] == codes


def test_a_term_is_refused_where_none_is_chosen():
    for verdict in (
        today.check_bid(SMALL, maker(), Bid(years=3)),
        check_bid(BY_LOSER, maker(), Bid(years=3)),
    ):
        assert [problem.code for problem in verdict.errors] == ["term-not-chosen"]


def test_a_term_cannot_change_while_its_zone_is_held():
    held = Place(Motion.HELD, replace(SMALL.round(1), floor_pence=6000))
    verdict = check_bid(TERMS, maker(), Bid(years=9), held, Bid(years=1))
    assert [problem.code for problem in verdict.errors] == ["term-held"]


def test_the_chosen_term_is_awarded_and_wins_a_tie():
    cmus, bids = market(800, A=(100, 40), B=(100, 40), QUIET=(100, 1))
    auction = design2013(term_each_round=True, cheapest_loser_sets_price=True)
    for chooser in "AB":
        result = run(auction, cmus, bids | {chooser: Bid(4000, years=4)})
        assert {a.cmu_id: a.years for a in result.awards} == {"BASE": 1, "QUIET": 10, chooser: 4}


def test_63_postpones_only_below_the_margin():
    auction = design2013(postpone_short_by_kw=150_000)
    assert run(auction, *market(850)).clearing.method is Method.SHORT_SUPPLY
    short = run(auction, *market(849.999))
    assert (short.postponed, short.clearing, short.awards) == (True, None, ())


def test_63_counts_only_what_a_zone_can_deliver():
    field = market(600, N1=(200, 5, "North"), N2=(200, 55, "North"))
    result = run(design2013(NORTH, postpone_short_by_kw=150_000), *field)
    assert (result.postponed, len(result.zone_rounds)) == (True, 1)


def test_67_the_year_ahead_curve_is_five_percent_either_side_with_no_long_terms():
    auction = design2013(year_ahead=True)
    assert [point.capacity_kw for point in corners(auction)] == [950_000, 1_000_000, 1_050_000]
    assert {award.years for award in run(auction, *market(900, A=(100, 40))).awards} == {1}


@pytest.mark.parametrize("year_ahead", [False, True])
def test_14_every_target_in_the_range_is_published_alike(year_ahead):
    auction = design2013(target_range_kw=(900_000, 1_200_000), year_ahead=year_ahead)
    shown = {published(with_target(auction, kw)) for kw in (900_000, 1_000_001, 1_200_000)}
    assert [each.target_kw for each in shown] == [1_050_000]


@pytest.mark.parametrize(
    ("auction", "key"),
    [
        (design2013(year_ahead=True, term_each_round=True), "term_each_round"),
        (design2013(year_ahead=True, postpone_short_by_kw=0), "postpone_if_short_by_mw"),
        (design2013(target_range_kw=(1_000_001, 2_000_000)), "target_range_mw"),
        (design2013(target_range_kw=(0, 2_000_000)), "target_range_mw"),
        (design2013(last_new_entry_pence=100), "last_new_entry_price"),
        (replace(design2013(year_ahead=True), volume_at_cap_kw=1), "volume_at_cap_mw"),
        (replace(TERMS, name="T-4"), "name"),
    ],
)
def test_options_that_contradict_are_refused(auction, key):
    assert [problem.field for problem in parameter_problems(auction)] == [key]
