import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.following.calls import call_script
from exitbid.following.follower import LISTED
from exitbid.following.items import State
from exitbid.following.record import begin
from exitbid.following.summary import outstanding_text, this_round_text, unprotected_text
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.problems import Refusal
from tests.builders import auction
from tests.following.february import AUCTION, Day, plan


def revise(day, cmu_id, text, field="exit_price"):
    day.edit([Edit(cmu_id, field, text)])


def test_each_bid_falls_due_in_the_round_that_covers_it():
    day = Day()
    assert outstanding_text(day.items()) == "Due and not ticked: EARLY."
    day.tick("EARLY")
    assert outstanding_text(day.items()) == ""
    day.go_to("10:05")
    assert [day.state(each) for each in ("EARLY", "DEAR", "FLOOR", "BARE")] == [
        *(State.LEFT, State.NEXT, State.LATER, State.NO_BID)
    ]
    day.go_to("10:15")
    assert outstanding_text(day.items()) == "Due and not ticked: DEAR, CHEAP, REFURB."
    assert this_round_text(day.clock, day.items()) == (
        "Planned for round 2: exits (60.000 MW) for DEAR; switches to pre-refurbishment for "
        "REFURB; 1-year terms for CHEAP."
    )


def test_a_planned_exit_protects_nothing_until_it_is_ticked():
    day = Day()
    assert unprotected_text(day.items()).startswith("7 CMUs have no Exit Bid ticked")
    day.tick("OLD")
    assert unprotected_text(day.items()).startswith("6 CMUs")


def test_a_tick_lapses_when_the_price_changes_and_returns_with_the_price():
    day = Day()
    day.tick("DEAR")
    revise(day, "DEAR", "60")
    assert day.state("DEAR") is State.LATER
    assert day.row("DEAR").detail.text == "Replaces exit £67.50"
    day.undo()
    assert day.state("DEAR") is State.TICKED


@pytest.mark.parametrize("text", ["60", ""])
def test_lowering_or_withdrawing_a_ticked_price_is_due_in_the_old_price_s_round(text):
    day = Day("10:20")
    day.tick("DEAR")
    revise(day, "DEAR", text)
    assert (day.state("DEAR"), day.item("DEAR").first_round) == (State.DUE, 2)


def test_a_revision_that_is_never_keyed_in_leaves_the_ticked_exit_standing():
    day = Day("10:20")
    day.tick("DEAR")
    revise(day, "DEAR", "60")
    day.go_to("10:46")
    assert day.state("DEAR") is State.MISSED
    assert "the site holds exit £67.50" in day.row("DEAR").explanation.text
    assert day.snapshot().bids["DEAR"] == Bid(6750)
    day.tick("DEAR")
    assert (day.state("DEAR"), day.item("DEAR").on_site) == (State.TICKED, Bid(6000))


def test_taking_back_a_tick_goes_back_to_the_bid_before():
    day = Day()
    day.tick("DEAR")
    revise(day, "DEAR", "60")
    day.tick("DEAR")
    day.untick("DEAR")
    assert (day.state("DEAR"), day.item("DEAR").on_site) == (State.LATER, Bid(6750))


def test_a_missed_exit_is_not_taken_for_an_exit():
    day = Day("10:20")
    assert day.state("EARLY") is State.MISSED
    assert day.snapshot().bids["EARLY"] == NO_BID
    revise(day, "EARLY", "70")
    assert day.state("EARLY") is State.DUE


def test_a_bid_can_be_ticked_after_its_round():
    day = Day("10:20")
    day.tick("EARLY")
    assert day.state("EARLY") is State.LEFT
    revise(day, "EARLY", "50")
    assert day.item("EARLY").bid == Bid(7200)
    assert "cannot be undone" in day.row("EARLY").cells["exit_price"].locked


@pytest.mark.parametrize(
    ("cmu_id", "text", "said"),
    [
        ("OLD", "25.01", "Price Taker"),
        ("DEAR", "71", "The clock has passed that price"),
        ("DEAR", "6o", "not a price"),
        ("DEAR", "67500", "per kW, not per MW"),
    ],
)
def test_a_refused_revision_is_kept_and_cannot_be_ticked_or_read_out(cmu_id, text, said):
    day = Day("10:20")
    revise(day, cmu_id, text)
    assert said in day.row(cmu_id).explanation.text
    assert day.row(cmu_id).cells["exit_price"].text.startswith(text)
    assert cmu_id not in [line.key for line in call_script(day.record, day.items()).lines]
    assert f"Needs correcting: {cmu_id}" in outstanding_text(day.items())
    with pytest.raises(Refusal, match="Correct the price"):
        day.tick(cmu_id)


def test_a_revision_outside_the_company_s_limits_says_so_even_over_a_tick():
    day = Day()
    day.tick("CHEAP")
    revise(day, "CHEAP", "30")
    assert day.row("CHEAP").detail.text == "Below your limit of 35.00"


def test_nothing_can_be_ticked_before_round_1():
    day = Day("08:59:59")
    with pytest.raises(Refusal, match="no bids before round 1"):
        day.note_entered({"OLD": Bid(1800)}, LISTED)
    assert day.record.entered == {}


def test_a_call_reads_this_round_s_bids_first_and_withdraws_in_words():
    day = Day("10:20")
    day.tick("OLD")
    revise(day, "OLD", "")
    script = call_script(day.record, day.items())
    assert [(line.key, line.urgent) for line in script.lines] == [
        *(("DEAR", True), ("CHEAP", True), ("REFURB", True), ("FLOOR", False), ("OLD", False))
    ]
    assert script.lines[-1].phrases == (("Exit Bid: none", "withdraw it"),)
    assert script.codes == ()
    assert script.cautions[0].startswith("EARLY: a price is left out")


def test_a_missed_one_year_price_does_not_keep_the_exit_out_of_a_call():
    day = Day("11:05")
    line = next(x for x in call_script(day.record, day.items()).lines if x.key == "CHEAP")
    assert [phrase.figures for phrase in line.phrases] == ["Exit Bid £40.00"]


def test_a_plan_is_checked_against_the_auction_that_is_followed():
    lower = auction(price_taker_threshold_pence=1500, timetable=AUCTION.timetable)
    with pytest.raises(Refusal, match=r"OLD: £18\.00 is too high"):
        begin(plan(), lower)
    with pytest.raises(Refusal, match="no timetable"):
        begin(plan(), auction())
