import json

import pytest

from exitbid.cli import main
from tests.files.writing import text_file
from tests.samples import SAMPLE_CMUS


@pytest.fixture
def check(tmp_path, capsys):
    def run(text, *more):
        files = ["--cmus", str(SAMPLE_CMUS), "--bids", str(text_file(tmp_path, text))]
        return main(["check", "--auction", "t-4-2027-28", *files, *more]), *capsys.readouterr()

    return run


def test_good_bids_pass_even_with_a_warning(check):
    status, out, _ = check("cmu_id,exit_price,one_year_price\nALD-OCGT,40,30.5\n", "--json")
    report = json.loads(out)
    assert (status, report["errors"]) == (0, [])
    prices = {"exit_price": "40.00", "one_year_price": "30.50", "pre_refurb_price": None}
    assert report["bids"] == [{"cmu_id": "ALD-OCGT", **prices}]
    assert [warning["code"] for warning in report["warnings"]] == ["never-takes-effect"]
    assert len(report["no_exit_bid"]) == 21


def test_every_failing_bid_is_listed_and_the_status_is_1(check):
    text = "cmu_id,exit_price\nCED-NUC,26\nNOBODY,5\nALD-DSR,1.234\nALD-OCGT,25000\nBIR-NEW,9\n"
    status, out, err = check(text, "--json")
    report = json.loads(out)
    assert status == 1
    assert [(error["cmu_id"], error["row"], error["code"]) for error in report["errors"]] == [
        ("CED-NUC", 2, "above-price-taker-threshold"),
        ("NOBODY", 3, "unknown-cmu"),
        ("ALD-DSR", 4, "too-many-decimals"),
        ("ALD-OCGT", 5, "above-price-cap"),
    ]
    assert [bid["cmu_id"] for bid in report["bids"]] == ["BIR-NEW"]
    assert len(err.splitlines()) == 4


def test_a_file_that_cannot_be_used_gives_status_2_and_no_output(check):
    status, out, err = check("cmu_id,exit_prise\nCED-NUC,20\n", "--json")
    assert (status, out) == (2, "")
    assert "table.csv, row 1" in err


def test_people_are_told_which_cmus_are_bound_at_any_price(check):
    status, out, err = check("cmu_id,exit_price\nALD-CCGT1,20\n\x1b[2J,1\n")
    assert status == 1
    assert "bound at any price: ALD-CCGT2, " in out
    assert "1 bid passed. 1 error, 0 warnings." in out
    assert "\x1b" not in err
