"""Which steps the Clearing Round has, and the order in which they are added back."""

import pytest

from exitbid_engine.gb.auction import Amendments
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import clear, lottery_number
from exitbid_engine.gb.cmus import PreRefurbStatus
from exitbid_engine.gb.results import Step
from tests.builders import T4, auction, maker, refurbishing, taker


def ranking(entries, rules=T4):
    """A Price Taker brings the market to 44,000 MW, so it clears in the round from £50 to £45."""
    cmus = [cmu for cmu, _ in entries]
    rest = taker(mw=44_000 - sum(cmu.capacity_kw for cmu in cmus) / 1000)
    bids = {cmu.cmu_id: bid for cmu, bid in entries}
    return clear(rules, [rest, *cmus], bids).explanation.ranking


def free_to_exit(cmu_id, mw, pre_mw, lottery):
    return refurbishing(cmu_id, mw, pre_mw, PreRefurbStatus.MAKER, lottery=lottery)


def test_a_switch_is_the_difference_and_the_exit_below_it_is_the_rest_for_one_year():
    assert ranking([(free_to_exit("R", 180, 150, 7), Bid(4700, pre_refurb_pence=4800))]) == (
        Step("R", False, 4700, size_kw=150_000, offered_kw=150_000, years=1, lottery=7),
        Step("R", True, 4800, size_kw=30_000, offered_kw=180_000, years=15, lottery=7),
    )


@pytest.mark.parametrize("pre_refurb_pence", [4699, 4700])
def test_a_switch_at_or_below_the_exit_is_no_step(pre_refurb_pence):
    assert ranking([(free_to_exit("R", 180, 150, 7), Bid(4700, None, pre_refurb_pence))]) == (
        Step("R", False, 4700, size_kw=180_000, offered_kw=180_000, years=15, lottery=7),
    )


def test_a_switch_ranks_by_the_capacity_offered_and_not_by_its_own_size():
    entries = [
        (maker("EXIT", 170, lottery=1), Bid(4800)),
        (free_to_exit("SWITCH", 180, 150, 2), Bid(pre_refurb_pence=4800)),
    ]
    assert [step.cmu_id for step in ranking(entries)] == ["SWITCH", "EXIT"]


@pytest.mark.parametrize(
    ("amendments", "order"),
    [
        (Amendments.BY_PRICE, ["AT", "EARLIER", "SWITCHED", "TWO", "BELOW"]),
        (Amendments.AFTER_ROUND, ["EARLIER", "SWITCHED", "TWO", "BELOW", "AT"]),
    ],
)
def test_a_tie_goes_to_the_shorter_term_at_the_steps_own_price(amendments, order):
    entries = [
        (maker("BELOW", lottery=1), Bid(4800, one_year_pence=4799)),
        (maker("TWO", years=2, lottery=2), Bid(4800)),
        (maker("AT", lottery=3), Bid(4800, one_year_pence=4800)),
        (maker("EARLIER", lottery=4), Bid(4800, one_year_pence=5001)),
        (free_to_exit("SWITCHED", 101, 100, 5), Bid(4800, pre_refurb_pence=5001)),
    ]
    assert [step.cmu_id for step in ranking(entries, auction(amendments=amendments))] == order


def test_a_seed_always_draws_the_same_numbers_so_that_old_records_replay():
    # The first eight digits of `printf 'seed:QUAY' | sha256sum`, and so for '0:A', '0:B' and '0:C'.
    assert lottery_number(maker("QUAY"), "seed") == 0x7655934D
    by_default = ranking([(maker(cmu_id), Bid(4800)) for cmu_id in "ABC"])
    assert [(step.cmu_id, step.lottery) for step in by_default] == [
        ("C", 0x131026AD),
        ("B", 0x3928C8EC),
        ("A", 0x99FD3B03),
    ]
