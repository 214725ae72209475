import json
import subprocess
import sys

import pytest

from exitbid.cli import main
from exitbid.files.isem.examples import example_tables
from tests.engine.isem.builders import jigsaw
from tests.files.writing import text_file, write_offers

EXAMPLE = ["isem", "clear", "--auction", "isem-example"]
AUCTION = """\
name = "Example"
price_cap = 100
existing_price_cap = 40
demand = [[0, 100], [10, 100], [110, 0]]
[[areas]]
name = "A"
minimum_mw = {}
"""


def from_files(folder, minimum_mw, units, offers):
    auction = text_file(folder, AUCTION.format(minimum_mw), name="auction.toml")
    rows = "".join(f"{unit.cmu_id},A,{unit.existing_kw / 1000}\n" for unit in units)
    cmus = text_file(folder, "cmu_id,area,existing_mw\n" + rows)
    write_offers(folder / "offers.csv", units, offers)
    files = {"--auction": auction, "--cmus": cmus, "--offers": folder / "offers.csv"}
    return ["isem", "clear", *(str(word) for pair in files.items() for word in pair)]


def test_the_published_example_has_the_promised_json(capsys):
    units, offers = example_tables("isem-example")
    assert main([*EXAMPLE, "--cmus", str(units), "--offers", str(offers), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    keys = "cmu_id", "capacity", "mw", "price", "years"
    assert [tuple(award[key] for key in keys) for award in printed["awards"][4:]] == [
        ("F", "existing", "15.000", "40.00", 1),
        ("D", "existing", "25.000", "40.00", 1),
        ("F", "new", "6.000", "65.00", 10),
        ("E", "new", "4.000", "80.00", 1),
    ]
    assert (printed["price"], printed["shortfalls"], printed["proof"]) == ("40.00", [], "exact")


def test_the_table_says_why_and_needs_no_qt():
    script = f"import sys; from exitbid.cli import main; main({EXAMPLE}); print(list(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-Xutf8", "-c", script], encoding="utf-8")
    assert "For the minimum in R2" in printed
    assert "€40.00 per MW per year. 95.000 MW cleared, in 8 steps." in printed
    assert "PySide6" not in printed


def test_a_shortfall_is_a_result_and_not_an_error(tmp_path, capsys):
    _, units, offers = jigsaw(2)
    assert main([*from_files(tmp_path, 1000, units, offers), "--json"]) == 0
    short_mw = 1000 - sum(unit.existing_kw for unit in units) / 1000
    assert json.loads(capsys.readouterr().out)["shortfalls"] == [
        {"area": "A", "mw": f"{short_mw:.3f}"}
    ]


def test_running_out_of_time_is_said_with_the_gap(tmp_path, capsys):
    auction, units, offers = jigsaw()
    command = from_files(tmp_path, auction.areas[0].minimum_kw / 1000, units, offers)
    assert main([*command, "--time-limit", "0", "--json"]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert result["proof"] == "unfinished"
    assert "Time ran out" in printed.err
    assert f"up to €{result['gap']} a year short" in printed.err


def test_nothing_is_cleared_while_an_offer_breaks_a_rule(tmp_path, capsys):
    offers = text_file(tmp_path, "cmu_id,capacity,mw,price,flexible\nA,existing,10,41,yes\n")
    assert main([*EXAMPLE, "--offers", str(offers), "--json"]) == 1
    printed = capsys.readouterr()
    assert [error["code"] for error in json.loads(printed.out)["errors"]] == ["above-cap"]
    assert "row 2, price (CMU A): Unit “A”, step 1" in printed.err


def test_a_call_that_cannot_be_used_has_status_2(capsys):
    assert main(["isem", "clear", "--auction", "isem-all-island"]) == 2
    assert "--cmus" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        main([*EXAMPLE, "--time-limit", "nan"])
