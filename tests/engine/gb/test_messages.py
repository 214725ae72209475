"""The facts that a refusal or a warning must give, whatever its exact words."""

import pytest

from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import PreRefurbStatus
from tests.builders import T4, maker, refurbishing, taker

OPTED_OUT = refurbishing(status=PreRefurbStatus.OPT_OUT)


def assert_says(text, *facts):
    assert [fact for fact in facts if fact.lower() not in text.lower()] == []


@pytest.mark.parametrize(
    ("cmu", "bid", "facts", "in_brief"),
    [
        (maker(), Bid(-1), ["£0.00 or more"], "0.00 or more"),
        (maker(), Bid(7501), ["£75.01", "Price Cap", "£75.00 or less"], "75.00 or less"),
        (taker(), Bid(2501), ["£25.01", "Threshold", "£25.00 or less"], "25.00 or less"),
        (refurbishing(), Bid(2501), ["pre-refurbishment part", "£25.00 or less"], "25.00 or less"),
        (maker(), Bid(None, 7500), ["below the Price Cap", "£74.99 or less"], "74.99 or less"),
        (taker(), Bid(None, 1000), ["already 1 year"], "1 year"),
        (maker(), Bid(None, None, 1000), ["refurbishing CMU"], "refurbishing"),
        (OPTED_OUT, Bid(None, None, 1000), ["opted out"], "opted out"),
        (maker(), Bid(years=3), ["one-year price"], "no term"),
    ],
)
def test_a_refusal_gives_the_rule_and_the_limit(cmu, bid, facts, in_brief):
    (error,) = check_bid(T4, cmu, bid).errors
    assert_says(error.message, *facts)
    assert_says(error.brief, in_brief)


@pytest.mark.parametrize(
    ("standing", "bid", "facts", "in_brief"),
    [
        (NO_BID, Bid(5501), ["£55.01", "round 5", "£55.00 or less"], "55.00 or less"),
        (Bid(6500), NO_BID, ["left in round 3"], "round 3"),
        (Bid(None, 6500), NO_BID, ["one-year price", "£65.00", "round 3"], "round 3"),
    ],
)
def test_a_refusal_in_round_5_names_the_round_that_decides_it(standing, bid, facts, in_brief):
    (error,) = check_bid(T4, maker(), bid, 5, standing).errors
    assert_says(error.message, *facts)
    assert_says(error.brief, in_brief)


@pytest.mark.parametrize(("pence", "hinted"), [(99_999, False), (100_000, True)])
def test_a_thousand_pounds_or_more_gets_the_hint_that_prices_are_per_kw(pence, hinted):
    (error,) = check_bid(T4, taker(), Bid(pence)).errors
    assert ["per kW, not per MW" in text for text in (error.message, error.brief)] == [hinted] * 2


@pytest.mark.parametrize(
    ("bid", "name", "facts"),
    [
        (Bid(2000, one_year_pence=1999), "one-year price", ["£19.99", "down to £20.00"]),
        (Bid(pre_refurb_pence=0), "pre-refurbishment price", ["down to £0.00"]),
    ],
)
def test_a_warning_names_the_idle_price_and_the_exit_that_comes_first(bid, name, facts):
    (warning,) = check_bid(T4, refurbishing(), bid).warnings
    assert_says(warning.message, name, *facts)
    assert_says(warning.brief, name)
