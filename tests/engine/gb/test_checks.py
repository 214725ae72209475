import pytest
from hypothesis import given

from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.checks import CheckResult, applies, check_bid, highest_price, why_locked
from exitbid_engine.gb.cmus import PreRefurbStatus
from tests.builders import T4, auction, maker, refurbishing, taker
from tests.engine.markets import crowded_markets

PRE_MAKER = refurbishing(status=PreRefurbStatus.MAKER)
OPTED_OUT = refurbishing(status=PreRefurbStatus.OPT_OUT)


def codes(cmu, bid, round_number=1, standing=NO_BID, rules=T4):
    return [error.code for error in check_bid(rules, cmu, bid, round_number, standing).errors]


@pytest.mark.parametrize(
    ("cmu", "field", "highest_pence", "code"),
    [
        (maker(), PriceField.EXIT, 7500, "above-price-cap"),
        (taker(price_maker=True), PriceField.EXIT, 7500, "above-price-cap"),
        (taker(), PriceField.EXIT, 2500, "above-price-taker-threshold"),
        (refurbishing(), PriceField.EXIT, 2500, "above-price-taker-threshold"),
        (PRE_MAKER, PriceField.EXIT, 7500, "above-price-cap"),
        (OPTED_OUT, PriceField.EXIT, 7500, "above-price-cap"),
        (maker(), PriceField.ONE_YEAR, 7499, "one-year-not-below-cap"),
        (refurbishing(), PriceField.ONE_YEAR, 7499, "one-year-not-below-cap"),
        (refurbishing(), PriceField.PRE_REFURB, 7500, "above-price-cap"),
    ],
)
def test_each_price_runs_from_zero_to_its_limit_and_no_penny_further(
    cmu, field, highest_pence, code
):
    assert highest_price(T4, cmu, field) == highest_pence
    tried = (-1, 0, highest_pence, highest_pence + 1)
    found = [codes(cmu, NO_BID.with_price(field, pence)) for pence in tried]
    assert found == [["below-zero"], [], [], [code]]


@pytest.mark.parametrize(
    ("rules", "cmu", "field", "code"),
    [
        (T4, taker(), PriceField.ONE_YEAR, "term-is-one-year"),
        (auction(longest_term_years=1), maker(), PriceField.ONE_YEAR, "term-is-one-year"),
        (T4, maker(), PriceField.PRE_REFURB, "not-refurbishing"),
        (T4, OPTED_OUT, PriceField.PRE_REFURB, "pre-refurb-opted-out"),
    ],
)
def test_a_price_that_does_not_apply_is_refused_and_its_cell_locked(rules, cmu, field, code):
    assert codes(cmu, NO_BID.with_price(field, 1000), rules=rules) == [code]
    assert why_locked(rules, cmu, field).code == code
    assert not applies(rules, cmu, field)


def test_a_refusal_names_the_cmu_the_column_and_what_is_allowed():
    (error,) = check_bid(T4, taker("QUAY"), Bid(2700)).errors
    assert (error.cmu_id, error.field) == ("QUAY", "exit_price")
    assert error.message.endswith("Bid £25.00 or less.")
    assert error.brief == "Price Takers: 25.00 or less"


def test_a_bid_cannot_choose_a_term():
    (error,) = check_bid(T4, maker("QUAY"), Bid(years=3)).errors
    assert (error.code, error.cmu_id, error.field) == ("term-not-chosen", "QUAY", "chosen_term")


def test_with_no_round_given_a_price_at_the_cap_is_open_as_in_round_1():
    assert check_bid(T4, maker(), Bid(7500)) == CheckResult()
    assert why_locked(T4, maker(), PriceField.EXIT, standing=Bid(7500)) is None


def test_all_of_a_bids_faults_come_at_once():
    assert len(codes(taker(), Bid(2501, 1000, 1000))) == 3


def test_a_later_round_takes_prices_up_to_its_own_cap():
    assert codes(maker(), Bid(6500, 6500), 3) == []
    assert codes(maker(), Bid(6501, 6501), 3) == ["above-round-cap"] * 2


def test_a_price_taker_is_told_the_lower_of_its_two_limits():
    assert "£25.00 or less" in check_bid(T4, taker(), Bid(7000), 3).errors[0].message
    assert "£20.00 or less" in check_bid(T4, taker(), Bid(2200), 12).errors[0].message


@pytest.mark.parametrize("changed", [NO_BID, Bid(3000), Bid(6400)])
def test_an_exit_can_change_until_its_round_closes_and_never_after(changed):
    assert codes(maker(), changed, 3, standing=Bid(6500)) == []
    assert "already-left" in codes(maker(), changed, 4, standing=Bid(6500))


@pytest.mark.parametrize("field", [PriceField.ONE_YEAR, PriceField.PRE_REFURB])
def test_a_passed_amendment_or_switch_is_final_but_the_exit_can_still_change(field):
    standing = NO_BID.with_price(field, 6500)
    assert codes(PRE_MAKER, NO_BID, 3, standing) == []
    assert codes(PRE_MAKER, NO_BID, 4, standing) == ["price-final"]
    assert codes(PRE_MAKER, standing.with_price(field, 5000), 4, standing) == ["price-final"]
    assert codes(PRE_MAKER, standing.with_price(PriceField.EXIT, 5800), 4, standing) == []


@pytest.mark.parametrize(
    ("bid", "warned"),
    [
        (Bid(2000, one_year_pence=1999), ["one_year_price"]),
        (Bid(2000, one_year_pence=2000), []),
        (Bid(2000, pre_refurb_pence=2000), ["pre_refurb_price"]),
        (Bid(2000, pre_refurb_pence=2001), []),
        (Bid(None, pre_refurb_pence=0), ["pre_refurb_price"]),
    ],
)
def test_a_price_that_can_never_take_effect_is_accepted_with_a_warning(bid, warned):
    verdict = check_bid(T4, refurbishing(), bid)
    assert verdict.errors == ()
    assert [(w.code, w.field) for w in verdict.warnings] == [
        ("never-takes-effect", field) for field in warned
    ]


def test_no_bid_is_always_allowed():
    assert check_bid(T4, taker(), NO_BID, 15) == CheckResult()


@given(crowded_markets())
def test_a_standing_bid_can_be_sent_again_in_any_round(market):
    rules, cmus, bids = market
    for cmu in cmus:
        bid = bids[cmu.cmu_id]
        assert codes(cmu, bid, rules=rules) == []
        assert codes(cmu, bid, rules.round_count, bid, rules) == []
