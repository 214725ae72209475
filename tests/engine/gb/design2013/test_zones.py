"""Paragraphs 70 to 75, worked by hand, and what holds of any zonal auction."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid_engine.gb import clearing as today
from exitbid_engine.gb.bids import NO_BID, Bid, offer_at
from exitbid_engine.gb.design2013.checks import check_bid
from exitbid_engine.gb.design2013.parameters import entry_problems
from exitbid_engine.gb.design2013.places import Motion, place_of
from exitbid_engine.gb.design2013.state import apply, begin, clear, close_round, told
from exitbid_engine.gb.design2013.zones import members
from exitbid_engine.gb.design2013_options import Zone
from exitbid_engine.gb.state import BidsPlaced
from tests.builders import maker, refurbishing
from tests.engine.gb.design2013.building import ISLES, NORTH, design2013, market, paid, run
from tests.engine.markets import crowded_markets

# 300 MW for a limit of 200. It fits once N3 has left, at £25.
NORTHERN = {"N1": (100, 5, "North"), "N2": (100, 18, "North"), "N3": (100, 25, "North")}


def after(rounds, auction, cmus, bids):
    state = apply(begin(auction, {cmu.cmu_id: cmu for cmu in cmus}, "0"), BidsPlaced(bids))
    for _ in range(rounds):
        state = apply(state, close_round(state))
    return state


def place(state, cmu_id):
    return place_of(state.auction, state.cmus[cmu_id], told(state, [cmu_id])[-1])


def errors(state, cmu_id, bid):
    standing = state.bids.get(cmu_id, NO_BID)
    verdict = check_bid(state.auction, state.cmus[cmu_id], bid, place(state, cmu_id), standing)
    return [problem.code for problem in verdict.errors]


def test_71_the_main_clock_waits_for_a_zone_and_then_starts_from_the_cap():
    state = after(5, design2013(NORTH), *market(700, M=(500, 35), **NORTHERN))
    held = [(each.stage.zones, each.round.cap_pence) for each in state.announcements]
    assert held == [
        *((("North",), cap) for cap in (6000, 5000, 4000, 3000)),
        ((), 6000),
        ((), 5000),
    ]
    assert [(each.price_pence, each.capacity_kw) for each in state.cleared] == [(2500, 200_000)]
    assert state.outcomes[0].remaining_kw == 1_400_000


def test_72_a_zone_keeps_its_own_price_when_the_main_auction_clears_above_it():
    result = run(design2013(NORTH), *market(700, M1=(100, 40), M2=(100, 55), **NORTHERN))
    assert paid(result) == {"BASE": 40, "M1": 40, "N1": 25, "N2": 25}
    assert result.clearing.capacity_kw == 1_000_000


def test_73_a_zone_re_enters_and_competes_when_the_main_clock_comes_down_to_it():
    # 1,160 MW until N2 leaves at £18, which is below the zone's price. Then 1,060 meets £16.
    cmus, bids = market(860, M=(100, 16), **NORTHERN)
    result = run(design2013(NORTH), cmus, bids)
    assert paid(result).keys() == {"BASE", "M", "N1"}
    assert [step.cmu_id for step in result.explanation.ranking] == ["M", "N2"]
    states = [after(rounds, design2013(NORTH), cmus, bids) for rounds in (6, 7)]
    assert [place(state, "N2").motion for state in states] == [Motion.HELD, Motion.RUNNING]
    assert place(states[1], "N2").prices.cap_pence == 2500


def test_74_what_remains_in_a_re_entered_zone_gets_the_main_price():
    result = run(design2013(NORTH), *market(750, M1=(100, 20), M2=(100, 22), **NORTHERN))
    assert paid(result) == {"BASE": 20, "M1": 20, "N1": 20, "N2": 20}


def test_75_a_nested_zone_clears_first_and_keeps_a_lower_price():
    isles = {"I1": (100, 5, "Isles"), "I2": (50, 12, "Isles")}
    north = {"N1": (100, 18, "North"), "N2": (100, 33, "North")}
    result = run(design2013(NORTH, ISLES), *market(700, M=(100, 40), **isles, **north))
    assert [each.zone for each in result.zone_rounds] == ["Isles"] * 5 + ["North"] * 3
    assert paid(result) == {"BASE": 40, "M": 40, "I1": 12, "N1": 33}


def test_75_a_nested_zone_re_enters_the_zone_around_it():
    isles = {"I1": (50, 5, "Isles"), "I2": (50, 28, "Isles"), "I3": (50, 45, "Isles")}
    result = run(design2013(NORTH, ISLES), *market(700, M=(100, 40), N=(150, 9, "North"), **isles))
    prices = [(each.zone, each.price_pence) for each in result.clearing.zones]
    assert prices == [("Isles", 4500), ("North", 2800)]
    assert paid(result) == {"BASE": 40, "M": 40, "I1": 28, "N": 28}


def test_a_zone_that_fits_once_its_nested_zone_has_cleared_holds_no_auction():
    isles = {"I1": (100, 5, "Isles"), "I2": (100, 12, "Isles")}
    result = run(design2013(NORTH, ISLES), *market(700, M=(100, 40), N=(100, 9, "North"), **isles))
    assert paid(result) == {"BASE": 40, "M": 40, "N": 40, "I1": 12}


def test_zones_side_by_side_share_their_rounds():
    south = {"S1": (100, 3, "South"), "S2": (100, 52, "South")}
    auction = design2013(NORTH, Zone("South", 100_000))
    state = after(4, auction, *market(700, **NORTHERN, **south))
    running = [each.stage.zones for each in state.announcements]
    assert running == [("North", "South"), *[("North",)] * 3, ()]


def test_the_welfare_test_does_not_charge_the_main_price_for_a_zone_that_is_held():
    result = run(design2013(NORTH), *market(790, M=(40, 35), **NORTHERN))
    assert result.explanation.cost_pence == 830_000 * 3500 - 790_000 * 3000


def test_a_zone_still_over_its_limit_at_zero_is_filled_by_the_tie_break():
    stubborn = {
        "A": (100, None, "North", 3),
        "B": (100, None, "North", 9),
        "C": (100, 0, "North", 1),
    }
    auction = design2013(NORTH, cheapest_loser_sets_price=True)
    result = run(auction, *market(700, M1=(100, 40), M2=(100, 45), **stubborn))
    assert paid(result) == {"BASE": 45, "M1": 45, "A": 0, "C": 0}


def test_a_switch_on_a_zones_clock_stays_made():
    cmus, bids = market(700, M=(100, 40), N=(50, 5, "North"))
    cmus.append(refurbishing("R", 180, 150, zone="north"))
    result = run(design2013(NORTH), cmus, bids | {"R": Bid(pre_refurb_pence=3100)})
    award = result.awards[-1]
    assert (award.capacity_kw, award.years, award.pre_refurb) == (150_000, 1, True)
    assert paid(result)["R"] == 31


def test_each_cmu_is_checked_at_the_price_of_its_own_clock():
    field = market(700, M=(500, 35), **NORTHERN)
    waiting, held = after(2, design2013(NORTH), *field), after(4, design2013(NORTH), *field)
    assert errors(waiting, "M", Bid(6000)) == []
    assert errors(waiting, "N1", Bid(4001)) == ["above-round-cap"]
    assert errors(held, "N1", Bid(2500)) == []
    assert errors(held, "N1", Bid(2501)) == ["above-round-cap"]
    assert errors(held, "N3", Bid(100)) == ["already-left"]


def test_only_its_owner_is_told_which_cmu_a_zone_displaced():
    state = after(4, design2013(NORTH), *market(700, M=(500, 35), **NORTHERN))
    seen = [told(state, ids)[-1].stage.cleared[0].displaced for ids in (["N3"], ["N1"])]
    assert seen == [("N3",), ()]


@pytest.mark.parametrize(
    ("zones", "cmu", "said"),
    [
        ((NORTH,), maker(zone="Norht"), "MAKER is in an unknown zone, “Norht”"),
        ((ISLES,), maker(), "which is not a zone"),
        ((replace(NORTH, within="Isles"), ISLES), maker(), "nested in a circle"),
        ((NORTH, Zone("NORTH", 1)), maker(), "Two zones are named"),
        ((Zone("North", 0),), maker(), "above 0 MW"),
        ((NORTH,), refurbishing("R", 150, 250, zone="North"), "A switch would make R larger"),
    ],
)
def test_bad_zones_are_refused(zones, cmu, said):
    assert said in entry_problems(design2013(*zones), [cmu])[0].message


ZONE_NAMES = st.sampled_from([None, "A", "B", "C"])


def zoned(data, cmus, limits_kw):
    zones = map(Zone, "ABC", limits_kw, (None, "A", data.draw(st.sampled_from([None, "A", "B"]))))
    return tuple(zones), [replace(cmu, zone=data.draw(ZONE_NAMES)) for cmu in cmus]


@settings(max_examples=150)
@given(crowded_markets(), st.data())
def test_a_limit_that_never_binds_gives_the_plain_result(drawn, data):
    auction, cmus, bids = drawn
    zones, cmus = zoned(data, cmus, [9 * len(cmus)] * 3)
    assert run(design2013(*zones, base=auction), cmus, bids) == today.clear(auction, cmus, bids)


@settings(max_examples=200)
@given(crowded_markets(), st.data(), st.booleans())
def test_no_zone_exceeds_its_limit_and_no_winner_is_paid_below_its_bid(drawn, data, by_loser):
    plain, cmus, bids = drawn
    cmus = [
        replace(c, pre_refurb_kw=c.pre_refurb_kw and min(c.pre_refurb_kw, c.capacity_kw))
        for c in cmus
    ]
    zones, cmus = zoned(data, cmus, [data.draw(st.integers(1, 14)) for _ in "ABC"])
    plain = replace(plain, target_kw=plain.target_kw // 2 + 1, volume_at_cap_kw=0)
    auction = design2013(*zones, base=plain, cheapest_loser_sets_price=by_loser)
    result = run(auction, cmus, bids)
    assert result == clear(auction, cmus[::-1], bids)
    assert result.rounds[-1].round.number <= auction.round_count
    won = {award.cmu_id: award for award in result.awards}
    for zone in zones:
        inside = (won.get(cmu.cmu_id) for cmu in members(auction, zone, cmus))
        assert sum(award.capacity_kw for award in inside if award) <= zone.limit_kw
    for cmu in (cmu for cmu in cmus if cmu.cmu_id in won):
        award = won[cmu.cmu_id]
        paid_pence = award.paid_pence(result.clearing.price_pence)
        offer = offer_at(auction, cmu, bids[cmu.cmu_id], paid_pence, auction.round(1))
        assert offer is not None
        assert award.pre_refurb or not offer.pre_refurb
    if result.clearing:
        assert sum(award.capacity_kw for award in result.awards) == result.clearing.capacity_kw
