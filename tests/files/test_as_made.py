"""Tables as analysts make them, through the commands. `libreoffice-*` were saved by LibreOffice."""

import json
import re

import pytest

from exitbid import api
from exitbid.cli import main
from tests.files.commands import AS_MADE, BIDS, CHARGE, run
from tests.samples import SAMPLES

CASES = json.loads((AS_MADE / "cases.json").read_text(encoding="utf-8"))
ASSETS = "OAK-1 400.000 existing maker 1; OAK-2 20.500 new-build maker 15; Mar-25 1.500 dsr taker 1"
STEPS = "A 30.000 20.00 1; A 30.000 25.00 1; G 7.000 75.00 10"


def value_at(report, path):
    for part in path.split("."):
        if isinstance(report, list):
            report = next(each for each in report if each["cmu_id"] == part)
        else:
            report = report[part]
    return report


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_is_read_rightly_or_its_cause_is_named(case, capsys, monkeypatch):
    monkeypatch.chdir(AS_MADE)
    status, right = main(case["args"]), case["right"]
    printed = capsys.readouterr()
    if "reads" in right and case["file"] != "register-api-answer.json":
        assert status == 0
        report = json.loads(printed.out)
        assert {path: value_at(report, path) for path in right["reads"]} == right["reads"]
    else:
        told = printed.err.replace(case["file"], "F")
        assert re.search(right.get("tells") or right["or_tells"], told)


@pytest.mark.parametrize(
    ("kind", "name", "more", "result", "told"),
    [
        ("bids", "accounting-lookups", [], BIDS, "and not “Model”"),
        ("cmus", "asset-list", [], ASSETS, "turned this id into a date"),
        ("bids", "broken-lookup", [], "", "row 4, Exit price .* error"),
        (
            "bids",
            "hidden-and-struck",
            [],
            "OAK-1 18.50; OAK-2 31.25",
            "(?s)OAK-3 is hidden.*struck",
        ),
        ("offers", "irish-steps", [], STEPS, "is a total"),
        ("bids", "merged-headings", [], BIDS, "“Gas subtotal” is a total"),
        ("metering", "meter-days", [], CHARGE, "kWh"),
        ("bids", "scenarios", [], "", "Columns B and D are both"),
        ("bids", "scenarios", ["exit_price=D", "one_year_price=E"], BIDS, "^$|Exit price"),
        ("bids", "sign-off", [], "", "“Walk-away” looks like a price"),
        ("bids", "sign-off", ["exit_price=Walk-away"], "OAK-1 18.50; OAK-2 31.25", "Exit round"),
        ("bids", "unrounded", [], "", "Rounded, it is 18.50"),
    ],
)
def test_a_workbook_saved_by_libreoffice(capsys, kind, name, more, result, told):
    paths = [path for path in AS_MADE.glob(f"libreoffice-{name}.*") if path.suffix != ".xls"]
    assert paths
    for path in paths:
        outcome = run(capsys, kind, path, *(f"--column={each}" for each in more))
        assert outcome.result == result, outcome.told
        assert re.search(told, outcome.told), outcome.told


def test_an_old_workbook_is_named(capsys):
    assert "old .xls workbook" in run(capsys, "bids", AS_MADE / "libreoffice-scenarios.xls").told


def test_a_clean_table_prints_nothing(capsys):
    files = ["--cmus", str(SAMPLES / "cmus.csv"), "--bids", str(SAMPLES / "bids.csv")]
    assert main(["check", "--auction", "t-4-2027-28", *files]) == 0
    assert capsys.readouterr().err == ""


def test_sources_say_how_the_chosen_sheet_was_read(capsys):
    path = AS_MADE / "libreoffice-accounting-lookups.xlsx"
    columns = ["--column", "exit_price=Required £/kW", "--column", "bids.unused=C"]
    outcome = run(capsys, "bids", path, "--sheet", "bids=model", *columns)
    source = outcome.sources["bids"]
    assert outcome.result == "OAK-1 18.50; OAK-2 31.25"
    assert (source["sheet"], source["other_sheets"]) == ("Model", ["Upload"])
    assert source["columns"] == {"cmu_id": "Asset", "exit_price": "Required £/kW"}
    assert (source["passed_over"], source["left_out"]) == (["Short"], [])


@pytest.mark.parametrize(
    ("more", "told"),
    [
        (["--sheet", "Final"], "no sheet “Final”. Choose “Upload” or “Model”"),
        (["--sheet", "cmus=Final"], "text file"),
        (["--column", "exit_prise=B"], "Did you mean “exit_price”"),
        (["--column", "exit_price=Walk-away"], "no column “Walk-away”"),
        (["--column", "offers.price=B"], "the tables are"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(capsys, more, told):
    outcome = run(capsys, "bids", AS_MADE / "libreoffice-accounting-lookups.xlsx", *more)
    assert (outcome.status, told in outcome.told) == (2, True), outcome.told


def test_a_program_has_the_same_choices():
    auction, cmus = api.load_auction("t-4-2027-28"), api.read_cmus(AS_MADE / "cmus.csv").cmus
    path = AS_MADE / "libreoffice-accounting-lookups.xlsx"
    columns = {"exit_price": "Required £/kW"}
    table = api.checked_bids(path, auction, cmus, sheet="Model", columns=columns)
    assert table.bids["OAK-2"] == api.Bid(3125)
    assert table.sources["bids"]["passed_over"] == ["Short"]
    assert ["“Short” looks like a price" in each.message for each in table.warnings] == [True]
    with pytest.raises(api.FileError, match="no column “Floor”"):
        api.checked_bids(path, auction, cmus, columns={"exit_price": "Floor"})
