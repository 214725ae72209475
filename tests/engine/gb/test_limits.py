import pytest

from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.limits import NO_LIMITS, Limits, breach


@pytest.mark.parametrize(
    ("exit_pence", "code"),
    [(1999, "below-own-limit"), (2000, None), (3000, None), (3001, "above-own-limit")],
)
def test_the_limits_themselves_are_allowed(exit_pence, code):
    problem = breach("A", Limits(2000, 3000), Bid(exit_pence))
    assert (problem and problem.code) == code


def test_having_no_exit_bid_breaches_a_lowest_price_alone():
    problem = breach("A", Limits(lowest_pence=1), NO_BID)
    assert problem.message == "Having no Exit Bid is below your company's lowest exit price, £0.01."
    assert (problem.cmu_id, problem.field) == ("A", "exit_price")
    for limits in (NO_LIMITS, Limits(lowest_pence=0), Limits(highest_pence=0)):
        assert breach("A", limits, NO_BID) is None
