import pytest

from exitbid.files.bids import BadBids, checked_bids, read_bids
from exitbid.files.errors import FileError
from exitbid_engine.gb.bids import Bid, PriceField
from tests.builders import T4, maker, refurbishing, taker
from tests.files.writing import faults_of, places, text_file

CMUS = [taker(), maker(), refurbishing()]


def test_a_blank_is_no_bid_and_the_columns_present_are_known(tmp_path):
    text = "Pre-refurbishment price,cmu_id,exit_price\n40,REFURB,0\n\n,maker,\n"
    table = read_bids(text_file(tmp_path, text), CMUS)
    assert table.bids == {"REFURB": Bid(0, None, 4000), "MAKER": Bid()}
    assert table.rows == {"REFURB": 2, "MAKER": 4}
    assert table.fields == (PriceField.EXIT, PriceField.PRE_REFURB)


@pytest.mark.parametrize(
    "typed", ["12.345", "25.000", "25,000", "-5", "$5", "5%", "TBC", "nil", "£", ".", "2 5", "5/MW"]
)
def test_a_price_is_never_guessed(tmp_path, typed):
    path = text_file(tmp_path, f"cmu_id\texit_price\nMAKER\t{typed}\n")
    assert places(faults_of(read_bids, path, CMUS)) == [(2, "exit_price")]


def test_an_unknown_cmu_and_a_second_bid_are_refused_together(tmp_path):
    text = "cmu_id,exit_price\nMAKER,1\nTAKRE,x\nmaker,1\n,3\nREFURB,2\n"
    with pytest.raises(BadBids) as caught:
        read_bids(text_file(tmp_path, text), CMUS)
    faults = caught.value.faults
    assert [(fault.row, fault.code) for fault in faults] == [
        (3, "unknown-cmu"),
        (3, "not-a-price"),
        (4, "two-bids"),
        (5, "unknown-cmu"),
    ]
    assert "“TAKER”" in faults[0].message
    assert caught.value.table.bids == {"REFURB": Bid(200)}


@pytest.mark.parametrize(
    ("present", "heading"),
    [
        ("one_year_price", "exit_prcie"),
        ("one_year_price", "Price"),
        ("one_year_price", "Exit price (£/MW)"),
        ("exit_price", "one_yaer_price"),
        ("exit_price", ""),
    ],
)
def test_a_column_that_may_hold_prices_is_never_passed_over(tmp_path, present, heading):
    with pytest.raises(FileError) as caught:
        read_bids(text_file(tmp_path, f"cmu_id,{present},{heading}\nMAKER,,20\n"), CMUS)
    assert not isinstance(caught.value, BadBids)
    assert [fault.column for fault in caught.value.faults] == [heading or "column C"]


def test_descriptive_columns_are_passed_over(tmp_path):
    header = "cmu_id,exit_price,price_maker,pre_refurb_mw,years,exit_round,Cost (£/kW),notes"
    path = text_file(tmp_path, f"{header}\nMAKER,20,1,150,15,12,18.20,7\n")
    assert read_bids(path, CMUS).bids == {"MAKER": Bid(2000)}


def test_the_rules_faults_come_with_the_files_in_row_order(tmp_path):
    text = "cmu_id,Exit Bid,one_year_price\nTAKER,25.01,\nREFURB,1.234,\nMAKER,30,20\n"
    with pytest.raises(BadBids) as caught:
        checked_bids(text_file(tmp_path, text), T4, CMUS)
    assert places(caught.value.faults) == [(2, "Exit Bid"), (3, "Exit Bid")]
    assert caught.value.faults[0].code == "above-price-taker-threshold"
    assert caught.value.table.bids == {"MAKER": Bid(3000, 2000)}
    assert places(caught.value.table.warnings) == [(4, "one_year_price")]
