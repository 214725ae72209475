"""Auctions, their rounds and demand curves, and the CMUs that may enter."""

from dataclasses import replace
from fractions import Fraction

import pytest

from exitbid_engine.gb.auction import Round, auction_problems
from exitbid_engine.gb.cmus import PreRefurbStatus, cmu_problems, opening_term
from exitbid_engine.gb.demand import area_pence, demand_kw
from exitbid_engine.timetable import Window
from tests.builders import T4, auction, maker, refurbishing, taker

VERTICAL = auction(volume_at_cap_kw=44_000_000, volume_at_zero_kw=44_000_000)


@pytest.mark.parametrize(
    ("pence", "number"), [(7500, 1), (7001, 1), (7000, 2), (6500, 3), (2500, 11), (1, 15)]
)
def test_a_round_covers_its_cap_and_not_its_floor(pence, number):
    assert T4.round_number_of(pence) == number
    assert [each.number for each in T4.rounds if each.covers(pence)] == [number]


def test_the_last_floor_is_zero_when_the_decrement_does_not_divide_the_cap():
    assert auction(decrement_pence=2000).rounds[-2:] == (Round(3, 3500, 1500), Round(4, 1500, 0))


@pytest.mark.parametrize(
    ("pence", "kw"),
    [
        (7500, 42_500_000),
        (5500, 43_653_846),
        (4900, 44_000_000),
        (500, 45_346_939),
        (0, 45_500_000),
    ],
)
def test_demand_follows_two_straight_lines(pence, kw):
    assert demand_kw(T4, pence) == kw


def test_demand_rounds_half_up_to_the_kw():
    assert demand_kw(auction(volume_at_zero_kw=44_000_001), 2450) == 44_000_001


def test_the_three_volumes_may_be_equal():
    assert auction_problems(VERTICAL) == []
    assert {demand_kw(VERTICAL, pence) for pence in (0, 4900, 7500)} == {44_000_000}
    assert area_pence(VERTICAL, 43_999_990, 44_000_010) == 10 * 7500


@pytest.mark.parametrize(
    ("from_kw", "to_kw", "pence"),
    [
        (0, 1000, 7500 * 1000),
        (42_500_000, 45_500_000, 1_500_000 * (6200 + 2450)),
        (45_500_000, 50_000_000, 0),
        (44_000_000, 44_000_001, 4900 - Fraction(4900, 3_000_000)),
        (1000, 0, -7500 * 1000),
    ],
)
def test_the_area_under_the_curve_is_exact(from_kw, to_kw, pence):
    assert area_pence(T4, from_kw, to_kw) == pence


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"name": " "}, "name"),
        ({"net_cone_pence": 7500}, "net_cone"),
        ({"net_cone_pence": 0}, "net_cone"),
        ({"price_taker_threshold_pence": 7501}, "price_taker_threshold"),
        ({"decrement_pence": 0}, "decrement"),
        ({"decrement_pence": 1}, "decrement"),
        ({"volume_at_cap_kw": 44_000_001}, "volume_at_cap_mw"),
        ({"volume_at_zero_kw": 43_999_999}, "volume_at_zero_mw"),
        ({"excess_rounding_kw": 0}, "excess_rounding_mw"),
        ({"longest_term_years": 0}, "longest_term_years"),
        ({"timetable": (Window(0, 1),)}, "timetable"),
    ],
)
def test_an_impossible_parameter_is_named_by_its_key(changes, key):
    assert [problem.field for problem in auction_problems(auction(**changes))] == [key]


@pytest.mark.parametrize(
    ("cmu", "columns"),
    [
        (taker(mw=0.001), []),
        (refurbishing(mw=100, pre_mw=150), []),
        (refurbishing(pre_mw=0, status=PreRefurbStatus.OPT_OUT), []),
        (taker("", mw=0), ["cmu_id", "capacity_mw"]),
        (maker(years=16), ["years"]),
        (maker(years=0), ["years"]),
        (refurbishing(status=None), ["pre_refurb_status"]),
        (refurbishing(pre_mw=0), ["pre_refurb_mw"]),
        (replace(taker(), pre_refurb_kw=5), ["pre_refurb_mw"]),
    ],
)
def test_a_cmu_that_cannot_enter_is_named_by_its_columns(cmu, columns):
    assert [problem.field for problem in cmu_problems(cmu)] == columns


def test_a_t1_shortens_every_term_to_a_year():
    assert opening_term(T4, maker()) == 15
    assert opening_term(auction(longest_term_years=1), maker()) == 1
