import pytest

from exitbid_engine.gb.auction import Amendments
from exitbid_engine.gb.bids import Bid, Offer, PriceField, effect_round, offer_at, supply_kw
from tests.builders import T4, auction, maker, refurbishing, taker

AFTER_ROUND = auction(amendments=Amendments.AFTER_ROUND)


@pytest.mark.parametrize(
    ("pence", "offer"),
    [
        (5001, Offer(180_000, 15, False)),
        (5000, Offer(180_000, 1, False)),
        (4400, Offer(180_000, 1, False)),
        (4399, Offer(150_000, 1, True)),
        (1800, Offer(150_000, 1, True)),
        (1799, None),
    ],
)
def test_an_offer_changes_at_the_one_year_price_and_below_the_other_two(pence, offer):
    during = T4.round(T4.round_number_of(pence))
    assert offer_at(T4, refurbishing(), Bid(1800, 5000, 4400), pence, during) == offer


def test_under_the_2016_guide_an_amendment_counts_only_once_its_round_has_closed():
    bid = Bid(one_year_pence=5000)
    assert offer_at(AFTER_ROUND, maker(), bid, 4500, T4.round(6)).years == 15
    assert offer_at(AFTER_ROUND, maker(), bid, 4500, T4.round(7)).years == 1


def test_supply_never_adds_a_refurbishing_cmus_two_capacities():
    cmus = [refurbishing(mw=100, pre_mw=150), taker(mw=1)]
    bids = {"REFURB": Bid(1000, pre_refurb_pence=4000), "TAKER": Bid(0)}
    assert [supply_kw(cmus, bids, pence) for pence in (4000, 3999, 0)] == [101_000, 151_000, 1000]


@pytest.mark.parametrize(
    ("field", "at_zero"),
    [(PriceField.EXIT, False), (PriceField.ONE_YEAR, True), (PriceField.PRE_REFURB, False)],
)
def test_a_penny_can_take_effect_but_of_prices_of_zero_only_a_one_year_price(field, at_zero):
    bids = [Bid().with_price(field, pence) for pence in (None, 0, 1)]
    assert [bid.can_take_effect(field) for bid in bids] == [False, at_zero, True]


@pytest.mark.parametrize(
    ("rules", "bid", "field", "number"),
    [
        (T4, Bid(7500), PriceField.EXIT, 1),
        (T4, Bid(2500), PriceField.EXIT, 11),
        (T4, Bid(0), PriceField.EXIT, None),
        (T4, Bid(), PriceField.EXIT, None),
        (T4, Bid(1800, None, 4500), PriceField.PRE_REFURB, 7),
        (T4, Bid(1800, None, 1800), PriceField.PRE_REFURB, None),
        (T4, Bid(1800, 1799), PriceField.ONE_YEAR, None),
        (T4, Bid(None, 6499), PriceField.ONE_YEAR, 3),
        # Round 2 can clear at its floor, £65.00, and the amendment then counts.
        (T4, Bid(None, 6500), PriceField.ONE_YEAR, 2),
        (T4, Bid(None, 0), PriceField.ONE_YEAR, 15),
        (AFTER_ROUND, Bid(None, 6500), PriceField.ONE_YEAR, 3),
        (AFTER_ROUND, Bid(None, 0), PriceField.ONE_YEAR, None),
    ],
)
def test_the_round_in_which_a_price_takes_effect(rules, bid, field, number):
    assert effect_round(rules, bid, field) == number
