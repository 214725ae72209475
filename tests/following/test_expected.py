from collections import Counter
from random import Random

import pytest

from exitbid.following.record import Ending
from exitbid.following.results import ExpectedOutcome, expect, possible_awards
from exitbid_engine.gb.auction import Amendments
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import clear
from exitbid_engine.gb.cmus import PreRefurbStatus
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Refusal
from tests.builders import auction, maker, refurbishing
from tests.following.february import Day


def ended(ending, *unticked):
    day = Day("10:50")
    for item in day.items():
        if item.cmu.cmu_id not in unticked:
            day.tick(item.cmu.cmu_id)
    day.end(ending)
    return day


def expected(day, cmu_id):
    return expect(day.item(cmu_id), day.record.ending)


def market(seed):
    """Prices are on a coarse grid, so that ties and bids at a floor are common."""
    random = Random(seed)
    small = auction(
        **{"target_kw": 600_000, "volume_at_cap_kw": 550_000, "volume_at_zero_kw": 650_000},
        amendments=random.choice(list(Amendments)),
        net_welfare=random.random() < 0.8,
    )
    cmus, bids = [], {}
    for cmu_id in "ABCDEFGHIJKLMN":
        size, prices = random.randint(20, 90), [250 * random.randint(20, 29) for _ in range(3)]
        switches = random.random() < 0.3
        status = PreRefurbStatus.MAKER
        cmus.append(refurbishing(cmu_id, size, 40, status) if switches else maker(cmu_id, size))
        bids[cmu_id] = Bid(prices[0], prices[1], prices[2] if switches else None)
    return small, cmus, bids


def test_what_is_called_certain_is_what_the_engine_awards_and_a_tie_goes_either_way():
    ties = Counter()
    for seed in range(400):
        small, cmus, bids = market(seed)
        result = clear(small, cmus, bids)
        awards, found = {each.cmu_id: each for each in result.awards}, result.clearing
        for cmu in cmus:
            award, bid = awards.get(cmu.cmu_id), bids[cmu.cmu_id]
            priced = possible_awards(small, cmu, bid, Ending(found.round_number, found.price_pence))
            assert award in priced, seed
            if len(priced) > 1:
                ties[priced.index(award)] += 1
            unpriced = possible_awards(small, cmu, bid, Ending(found.round_number))
            assert len(unpriced) > 1 or unpriced == [award], seed
    assert min(ties[0], ties[1]) > 50


def test_an_exit_at_the_floor_wins_but_the_same_price_as_the_next_round_s_cap_is_a_tie():
    day = ended(Ending(2, 6500))
    assert expected(day, "FLOOR").award == Award("FLOOR", 70_000, 15, False)
    day.go_to("11:31")
    day.end(Ending(3, 6500))
    assert (expected(day, "FLOOR").verdict, expected(day, "FLOOR").award) == (
        ExpectedOutcome.TIED,
        None,
    )


def test_a_tied_switch_that_loses_keeps_its_pre_refurbishment_capacity():
    day = ended(Ending(2, 6800))
    assert "180.000 MW for 15 years, or 150.000 MW for 1 year" in expected(day, "REFURB").why
    day.settle_tie("REFURB", False)
    assert expected(day, "REFURB").award == Award("REFURB", 150_000, 1, True)


def test_the_round_alone_settles_all_but_the_prices_within_it():
    day = ended(Ending(2))
    verdicts = [expected(day, each).verdict for each in ("EARLY", "DEAR", "FLOOR")]
    assert verdicts == [ExpectedOutcome.LOSES, ExpectedOutcome.UNPRICED, ExpectedOutcome.WINS]


def test_an_unticked_bid_is_in_doubt_only_if_it_would_have_mattered():
    day = ended(Ending(2, 6500), "DEAR", "OLD")
    assert expected(day, "DEAR").verdict is ExpectedOutcome.UNTICKED
    assert expected(day, "OLD").verdict is ExpectedOutcome.WINS


def test_nobody_wins_an_auction_that_does_not_clear():
    day = ended(None)
    day.go_to("13:00", 28)
    day.end(Ending(15, cleared=False))
    assert {expected(day, cmu.cmu_id).verdict for cmu in day.cmus} == {ExpectedOutcome.LOSES}


@pytest.mark.parametrize(
    ("ending", "said"),
    [
        (Ending(2, 6499), "clears from £65.00 to £70.00"),
        (Ending(2, 7001), "not at £70.01"),
        (Ending(3, 6200), "has not closed"),
        (Ending(1, 7200), "went on past round 1"),
        (Ending(2, cleared=False), "only when its last round"),
    ],
)
def test_a_result_that_cannot_be_is_refused(ending, said):
    day = Day("10:50")
    day.set_excess(2, 1_000_000)
    with pytest.raises(Refusal, match=said):
        day.end(ending)
    assert day.record.ending is None
