import csv
import json

import pytest

from exitbid.cli import main
from exitbid.files.agreements.rates import SAMPLES
from tests.engine.agreements.examples import weights_csv
from tests.files.writing import text_file

INDEXED = ["--base-year", "2021/22", "--cpi"]


@pytest.fixture
def payments(tmp_path, capsys):
    def run(*more):
        weights = str(text_file(tmp_path, weights_csv(), name="weights.csv"))
        agreement = ["--mw", "10", "--price", "65", "--delivery-year", "2023/24"]
        status = main(["payments", *agreement, "--weights", weights, *map(str, more)])
        return status, *capsys.readouterr()

    return run


def test_json_has_the_price_the_year_and_each_month(payments):
    status, out, _ = payments("--json")
    report = json.loads(out)
    assert (status, report["price"], report["annual"]) == (0, "65.0000", "650000.00")
    months = {each["month"]: each["payment"] for each in report["months"]}
    assert (len(months), months["2024-01"], report["assumed"]) == (12, "65350.53", False)


def test_a_price_is_indexed_from_onss_file(payments):
    """The sample's winters sum to 700.0 and 725.2."""
    _, out, _ = payments(*INDEXED, SAMPLES / "cpi.csv", "--json")
    assert json.loads(out)["price"] == "67.3400"


def test_a_missing_month_is_named(payments, tmp_path):
    kept = [x for x in (SAMPLES / "cpi.csv").read_text().splitlines() if "2022 DEC" not in x]
    status, out, err = payments(*INDEXED, text_file(tmp_path, "\n".join(kept)), "--json")
    assert (status, out) == (2, "")
    assert "no CPI for December 2022 in table.csv" in err


def test_later_years_need_a_rate_and_are_marked(payments):
    later = [*INDEXED, SAMPLES / "cpi.csv", "--years", "2"]
    assert "Set an inflation rate" in payments(*later)[2]
    years = json.loads(payments(*later, "--inflation", "10", "--json")[1])["years"]
    assert [(y["price"], y["assumed"]) for y in years] == [("67.3400", False), ("74.0740", True)]


def test_cpi_is_not_passed_over_for_want_of_a_base_period(payments):
    status, _, err = payments("--cpi", SAMPLES / "cpi.csv")
    assert (status, "Add --base-year" in err) == (2, True)


def test_the_working_is_shown_and_exported(payments, tmp_path):
    step = "× 10.053927678% = £65,350.529907"
    assert step in payments("--working", "--export", tmp_path / "out.csv")[1]
    rows = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    (january,) = [row for row in rows if row["figure"] == "January 2024"]
    assert (january["value"], step in january["working"]) == ("65350.53", True)
