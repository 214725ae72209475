import csv
import json
import subprocess
import sys

import pytest

from exitbid.cli import main
from tests.builders import FIXTURES
from tests.files.writing import text_file
from tests.samples import SAMPLE_AUCTION, SAMPLE_BIDS, SAMPLE_CMUS

CASES = json.loads((FIXTURES / "gb-clearing.json").read_text(encoding="utf-8"))


def clear(auction, cmus, bids, *more):
    return ["clear", "--auction", str(auction), "--cmus", str(cmus), "--bids", str(bids), *more]


def table(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0] if rows else ["cmu_id", "exit_price"])
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_each_worked_case_clears_from_files(tmp_path, capsys, case):
    toml = "".join(f"{name} = {json.dumps(value)}\n" for name, value in case["auction"].items())
    command = clear(
        text_file(tmp_path, toml, name="auction.toml"),
        table(tmp_path / "cmus.csv", case["cmus"]),
        table(tmp_path / "bids.csv", case["bids"]),
    )
    assert main([*command, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result.pop("sources").keys(), result) == ({"cmus", "bids"}, case["expected"])
    assert main(command) == 0
    price = case["expected"]["price"]
    assert (f"at £{price} per kW" if price else "did not clear") in capsys.readouterr().out


@pytest.mark.parametrize("auction", ["t-4-2027-28", SAMPLE_AUCTION])
def test_the_samples_clear_with_the_working_shown(capsys, auction):
    assert main(clear(auction, SAMPLE_CMUS, SAMPLE_BIDS)) == 0
    printed = capsys.readouterr().out
    assert "High point: 44,043.945 MW at £52.40" in printed
    assert "costs £128,455,468.00, so the low point clears" in printed
    assert "Cleared in round 5 at £50.00 per kW per year: 43,588.945 MW from 18 CMUs." in printed


def test_the_seed_decides_a_tie(tmp_path, capsys):
    cmus = text_file(tmp_path, "cmu_id,capacity_mw,price_maker\nBASE,43900\nA,100,y\nB,100,y\n")
    bids = text_file(tmp_path, "cmu_id,exit_price\nA,49\nB,49\n", name="bids.csv")

    def winner(*seed):
        main(clear("t-4-2027-28", cmus, bids, "--json", *seed))
        awards = json.loads(capsys.readouterr().out)["awards"]
        (tied,) = {award["cmu_id"] for award in awards} - {"BASE"}
        return tied

    assert {winner("--seed", str(seed)) for seed in range(8)} == {"A", "B"}
    assert winner() == winner("--seed", "0")


def test_nothing_is_cleared_while_a_bid_breaks_a_rule(tmp_path, capsys):
    bids = text_file(tmp_path, "cmu_id,exit_price\nCED-NUC,25.01\n")
    assert main(clear("t-4-2027-28", SAMPLE_CMUS, bids, "--json")) == 1
    printed = capsys.readouterr()
    assert json.loads(printed.out).keys() == {"errors", "warnings", "sources"}
    assert "row 2, exit_price (CMU CED-NUC)" in printed.err


def test_clearing_loads_neither_qt_nor_a_workbook_library():
    command = clear("t-4-2027-28", SAMPLE_CMUS, SAMPLE_BIDS)
    script = (
        f"import sys; from exitbid.cli import main; assert main({command!r}) == 0; "
        "assert not {'PySide6', 'python_calamine', 'xlsxwriter'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
