from dataclasses import replace

import pytest

from exitbid.files.errors import FileError
from exitbid.market.assumptions import (
    Market,
    MarketRow,
    RivalRole,
    RivalRow,
    Technology,
    assumption_problems,
)
from exitbid.market.assumptions_file import default_assumptions, read_assumptions, write_assumptions
from tests.builders import FIXTURES

FORMAT_1 = FIXTURES / "assumptions-1.toml"
TEXT = FORMAT_1.read_text("utf-8")


def faults(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text, "utf-8")
    with pytest.raises(FileError) as error:
        read_assumptions(path)
    return [f"{fault.column}: {fault.message}" for fault in error.value.faults]


def test_the_shipped_assumptions_cover_every_technology():
    assert {row.technology for row in default_assumptions().rivals} == set(Technology)


def test_a_file_of_format_1_opens():
    read = read_assumptions(FORMAT_1)
    assert read.rivals[0] == RivalRow(Technology.OTHER, RivalRole.PRICE_TAKER, 0, 100, 2450)
    assert read.market(Market.TIGHT) == MarketRow(Market.TIGHT, 150, 0, 105)
    assert (read.one_year_percent, read.pre_refurb_percent) == (10, 20)


def test_a_technology_with_no_row_has_no_share_and_the_prices_of_other():
    read = read_assumptions(FORMAT_1)
    assert read.share_percent(Technology.NUCLEAR, RivalRole.NEW_BUILD) == 0
    assert read.rival(Technology.NUCLEAR, RivalRole.NEW_BUILD).lowest_pence == 4900


def test_edited_assumptions_are_written_and_read_back(tmp_path):
    first, *others = default_assumptions().rivals
    edited = replace(default_assumptions(), rivals=(replace(first, highest_pence=2001), *others))
    write_assumptions(tmp_path / "mine.toml", edited)
    assert read_assumptions(tmp_path / "mine.toml") == edited


def test_a_file_that_cannot_be_written_says_why(tmp_path):
    with pytest.raises(FileError, match="no such folder"):
        write_assumptions(tmp_path / "absent" / "mine.toml", default_assumptions())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_reads_the_same(tmp_path, encoding):
    typed = "# £/kW\n" + TEXT.replace('"price-maker"', '"Price Maker"').replace("24.5", '"£24.50"')
    typed = typed.replace("format = 1", 'format = "1"').replace("= 80", '= "80%"')
    (tmp_path / "mine.toml").write_text(typed, encoding, newline="\r\n")
    assert read_assumptions(tmp_path / "mine.toml") == read_assumptions(FORMAT_1)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "format: This Exitbid reads format 1"),
        ("highest = 60", "highest = £60", "not valid TOML"),
        ("24.5", "24.555", "rivals row 1, highest: “24.555” has more than two decimals"),
        ("bid_percent = 80", "bid_percent = 0.8", "row 2, bid_percent: Write a whole number"),
        ("bid_percent = 80", "bid_percent = true", "row 2, bid_percent: Write a whole number"),
        ("bid_percent = 80", "bid_percent = 101", "Other, Price Maker: bid_percent must be from"),
        ("lowest = 10", "lowest = 61", "highest price must be £61.00 or more"),
        ("lowest = 10", "lowest = [10]", "Write a price in pounds"),
        ("share_percent = 10, ", "", "give a share"),
        ("bid_percent = 0", "bid_percent = 0, share_percent = 5", "Price Takers are the rest"),
        ('"tight"', '"loose"', 'Write "tight", "typical" or "oversupplied"'),
        ('"tight"', '"typical"', "The tight market needs one row, and has 0"),
        ('"new-build"', '"price-maker"', "Other, New build needs one row, and has 0"),
        ("level_percent = 50", "level_percent = 0", "level_percent must be from 1 to 500"),
        ("one_year_percent", "oneyear_percent", "Did you mean “one_year_percent”?"),
        ("markets = [", "markets = [1,", "markets: Write a list of rows"),
        ("format = 1", "#" * 100_001, "over 100 kB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_place_and_remedy(tmp_path, old, new, said):
    assert said in faults(tmp_path, TEXT.replace(old, new))[0]


def test_every_fault_comes_at_once(tmp_path):
    assert len(faults(tmp_path, TEXT.replace("lowest", "least"))) == 6


def test_an_edit_in_the_table_is_checked_by_key():
    edited = replace(default_assumptions(), reference_price_cap_pence=0, round_price_percent=-1)
    keys = [problem.field for problem in assumption_problems(edited)]
    assert keys == ["reference_price_cap", "round_price_percent"]
