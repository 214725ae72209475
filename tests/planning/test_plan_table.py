import pytest

from exitbid.bidding.bid_table import Edit, Tone
from exitbid.planning.entries import exposure, readiness
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.limits import Limits
from exitbid_engine.problems import Refusal
from tests.planning.plans import full_plan, table_with

BELOW = ("TAKER", "exit_price", "18"), ("TAKER", "lowest_exit", "20")


def test_a_plan_gives_its_bids_and_limits():
    plan = full_plan().snapshot()
    bids = {"TAKER": Bid(1800), "MAKER": Bid(4025, 5000), "REFURB": Bid(None, None, 4400)}
    assert plan.bids == bids
    assert (plan.limits["TAKER"], plan.limits["MAKER"]) == (Limits(2000), Limits(None, 4500))


@pytest.mark.parametrize(
    ("field", "text", "said"),
    [
        ("exit_price", "25.01", "Price Takers: 25.00 or less"),
        ("exit_price", "12.345", "Two decimals at most"),
        ("one_year_price", "10", "The term is already 1 year"),
        ("lowest_exit", "low", "Not a price: write it like 24.50"),
        ("lowest_exit", "20000", "Limits: 75.00 or less"),
        ("highest_exit", "4.99", "Highest is below lowest"),
    ],
)
def test_a_faulty_price_is_kept_as_typed_and_never_passes_for_no_bid(field, text, said):
    bid_table = table_with(("TAKER", "lowest_exit", "5"), ("TAKER", field, text))
    row = bid_table.row("TAKER")
    assert (row.state.text, row.detail.text) == ("Needs correcting", said)
    assert row.cells[field].text.startswith(text)
    assert (row.cells[field].tone, row.cells[field].locked) == (Tone.BAD, None)
    with pytest.raises(Refusal, match="Correct 1 CMU"):
        bid_table.plan.snapshot()


def test_a_reason_answers_one_breach_only():
    bid_table = table_with(*BELOW)
    assert readiness(bid_table.checked.values()) == "1 breach needs a reason"
    bid_table.edit([Edit("TAKER", "reason", " Closing  costs ")])
    assert bid_table.row("TAKER").detail.text == "Reason: Closing costs"
    bid_table.edit([Edit("TAKER", "exit_price", "1.80")])
    assert bid_table.row("TAKER").state.text == "Needs a reason"
    bid_table.undo()
    assert bid_table.row("TAKER").state.text == "Outside your limits"


def test_an_old_reason_imported_beside_a_new_price_does_not_excuse_it():
    bid_table = table_with(*BELOW, ("TAKER", "reason", "Closing costs"))
    imported = Edit("TAKER", "exit_price", "1.80"), Edit("TAKER", "reason", "Closing costs")
    bid_table.edit(bid_table.news_in(imported))
    assert bid_table.checked["TAKER"].needs_reason


def test_a_reason_given_before_any_breach_excuses_none():
    bid_table = table_with(("TAKER", "reason", "Anything goes"))
    bid_table.edit(Edit(*each) for each in BELOW)
    assert bid_table.checked["TAKER"].needs_reason


def test_having_no_exit_bid_breaches_a_lowest_price_and_is_always_counted():
    bid_table = table_with(("TAKER", "lowest_exit", "20"), ("MAKER", "exit_price", "30"))
    assert bid_table.row("TAKER").state.text == "Needs a reason"
    assert exposure(bid_table.checked.values()).startswith("2 CMUs have no Exit Bid: 280.000 MW")


def test_a_preview_changes_nothing_and_a_note_is_not_read_as_a_price():
    bid_table = table_with(("TAKER", "note", "4,5"))
    assert bid_table.preview(Edit("TAKER", "exit_price", "4,5")).cells["exit_price"].text == "4.50"
    assert bid_table.plan.entry("TAKER").texts == {"note": "4,5"}


def test_undo_and_redo_take_a_whole_edit():
    bid_table = table_with(*BELOW)
    edited = bid_table.plan
    bid_table.undo()
    assert bid_table.plan.entries == {}
    bid_table.redo()
    assert bid_table.plan == edited
