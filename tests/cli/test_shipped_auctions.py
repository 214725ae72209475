import json

import pytest

from exitbid.cli import main
from exitbid.files.auctions import catalogue
from tests.files.writing import text_file
from tests.samples import SAMPLE_BIDS, SAMPLE_CMUS

T4 = ("--auction", "t-4-2030-31")
TABLES = ("--cmus", str(SAMPLE_CMUS), "--bids", str(SAMPLE_BIDS))
NAMED = "2028-29 (T-4) Four Year Ahead Capacity Auction"


@pytest.mark.parametrize("key", catalogue())
def test_a_rehearsal_of_every_shipped_auction_clears(key, tmp_path, capsys):
    mine = text_file(tmp_path, "cmu_id,capacity_mw\nOAK1,22.31\n")
    assert main(["rehearse", "--auction", key, "--cmus", str(mine), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["cleared"]
    assert ("provisional" in result) == catalogue()[key].is_coming


@pytest.mark.parametrize(
    "command", [("check", *TABLES), ("clear", *TABLES), ("simulate", "--runs", "5")]
)
def test_the_terminal_says_which_figures_are_not_final(command, capsys):
    assert main([*command, *T4]) == 0
    said = capsys.readouterr()
    assert said.out.startswith("T-4 for 2030/31 (provisional figures)")
    assert "Assumed: decrement, rounding of the excess and spending thresholds." in said.err
    assert main([*command, *T4, "--json"]) == 0
    assert "target_mw" in json.loads(capsys.readouterr().out)["provisional"]


def test_a_register_of_another_auction_gets_a_warning_with_both_names(tmp_path, capsys):
    register = text_file(tmp_path, f"Auction Name,CMU ID,De Rated Capacity\n{NAMED},OAK1,100\n")
    bids = text_file(tmp_path, "cmu_id,exit_price\nOAK1,20\n", name="bids.csv")
    check = ["check", "--cmus", str(register), "--bids", str(bids), "--auction"]
    assert main([*check, "t-4-2027-28"]) == 0
    warning = capsys.readouterr().err
    assert all(part in warning for part in (NAMED, "T-4 for 2027/28", "--auction t-4-2028-29"))
    assert main([*check, "t-4-2028-29"]) == 0
    assert not capsys.readouterr().err
