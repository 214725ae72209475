"""What a bidder is told of a bid, a round and a result."""

import pytest

from exitbid.bidding.bid_table import read_typed, tidy
from exitbid.common.text import countdown_text, counted
from exitbid.formats.gb.bid_text import effects, round_capacity_text, sentences, takes_effect_now
from exitbid.formats.gb.clearing_text import story
from exitbid.formats.gb.outcomes import explain
from exitbid.formats.gb.outlook import outlook
from exitbid_engine.gb.auction import Amendments
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.clearing import clear
from tests.builders import T4, auction, maker, refurbishing, taker


def test_counts_times_and_round_capacities():
    assert [counted(n, "draft") for n in (0, 1, 2000)] == ["0 drafts", "1 draft", "2,000 drafts"]
    assert [countdown_text(ms) for ms in (999, 59_999, 3_600_000)] == ["0:00", "0:59", "1:00:00"]
    assert [countdown_text(h * 3_600_000) for h in (71, 1789)] == ["71:00:00", "74 days"]
    assert [round_capacity_text(kw) for kw in (2_000_000, 250_000)] == ["2 GW", "250 MW"]


def test_a_bids_effects_are_told_in_the_order_that_they_come():
    bid = Bid(exit_pence=2000, one_year_pence=6200, pre_refurb_pence=4400)
    assert sentences(T4, refurbishing(), bid, open_round=3) == [
        "At £62.00 and below its term is 1 year, from THIS round.",
        "Below £44.00 it offers 150.000 MW, not refurbished, for 1 year, from round 7.",
        "It leaves below £20.00, in round 12.",
    ]


@pytest.mark.parametrize("bid", [NO_BID, Bid(0)])
def test_no_exit_bid_is_said_to_bind_at_any_price(bid):
    assert sentences(T4, maker(), bid) == ["With no Exit Bid it stays in at any price, down to £0."]


def test_text_that_is_no_price_is_kept_and_never_read_as_one():
    assert [tidy(text) for text in ("4,5", " ", "4,500", "1e1")] == ["4.50", "", "4,500", "1e1"]
    reading = read_typed(T4, maker(), {PriceField.EXIT: "1e1"}, standing=Bid(3000))
    assert (reading.bid, [each.code for each in reading.errors]) == (Bid(3000), ["not-a-price"])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (NO_BID, Bid(6500), True),
        (NO_BID, Bid(6000), False),
        (Bid(6200), Bid(6300), True),
        (Bid(6200), Bid(3000), True),
        (Bid(3000, 6200), Bid(2000, 6200), False),
    ],
)
def test_a_change_takes_effect_now_if_round_3_would_end_differently(old, new, expected):
    assert takes_effect_now(T4, old, new, 3) is expected


def test_the_outlook_sorts_cmus_by_what_this_round_does_to_them():
    cmus = [maker("GONE"), maker("GOES", 7), maker("SHORT", 1), refurbishing("OLD"), taker("BOUND")]
    bids = {
        "GONE": Bid(6501),
        "GOES": Bid(6500),
        "SHORT": Bid(1000, 6100),
        "OLD": Bid(1000, pre_refurb_pence=6001),
    }
    found = outlook(T4, cmus, bids, 3)
    assert (found.leaving, found.shortening, found.switching) == (["GOES"], ["SHORT"], ["OLD"])
    assert (found.unprotected, found.leaving_kw, found.still_in_kw) == (["BOUND"], 7_000, 288_000)
    assert found.by_round == {2: ["GONE"], 3: ["GOES", "SHORT", "OLD"], 14: ["SHORT", "OLD"]}


def test_each_cmu_is_told_why_it_won_or_lost():
    reasons = {
        "BASE": (43_800, None, "had no Exit Bid"),
        "LOW": (100, 1000, "stopped before its Exit Bid of £10.00"),
        "BIG": (100, 4900, "was added back"),
        "SMALL": (50, 4900, "ranked below the last one needed"),
        "DEAR": (10, 4950, "above the clearing price"),
        "EARLY": (10, 7200, "left at £72.00 in round 1"),
    }
    cmus = [maker(key, mw, lottery=n) for n, (key, (mw, *_)) in enumerate(reasons.items(), 1)]
    bids = {key: Bid(pence) for key, (_, pence, _) in reasons.items()}
    result = clear(T4, cmus, bids)
    awards = {award.cmu_id: award for award in result.awards}
    for cmu in cmus:
        told = explain(T4, cmu, bids[cmu.cmu_id], result.clearing, awards.get(cmu.cmu_id))
        assert reasons[cmu.cmu_id][2] in told.why
    assert story(result)[-1] == "Supply met the curve exactly, with 44,000.000 MW at £49.00."


@pytest.mark.parametrize(
    ("rules", "base_mw", "ending"),
    [
        (T4, 100, "so all won at the cap."),
        (T4, 50_000, "nobody gets an agreement."),
        (T4, 43_900, "so the low point clears."),
        (auction(net_welfare=False), 43_900, "Under Rule 5.9.4A the low point clears."),
    ],
)
def test_the_story_ends_with_what_decided_the_price(rules, base_mw, ending):
    cmus = [taker("BASE", base_mw, lottery=1), maker("LAST", 500, lottery=2)]
    assert story(clear(rules, cmus, {"LAST": Bid(4800)}))[-1].endswith(ending)


def test_a_one_year_price_of_2016_is_not_promised_for_its_own_round():
    (said,) = effects(auction(amendments=Amendments.AFTER_ROUND), maker(), Bid(None, 4800))
    assert (said.brief, said.round_number) == ("1 year after round 6", 6)
