import json

import pytest

from exitbid.cli import main
from exitbid.files.agreements.rates import SAMPLES
from tests.engine.agreements.examples import shortfall_csv, weights_csv
from tests.files.writing import text_file

EVENT = ["--periods", SAMPLES / "metering.csv", "--system", SAMPLES / "system.csv"]


@pytest.fixture
def penalties(tmp_path, capsys):
    def run(*more):
        weights = text_file(tmp_path, weights_csv(), name="weights.csv")
        words = ["--mw", 10, "--price", 65, "--delivery-year", "2023/24", "--weights", weights]
        status = main(["penalties", "--json", *map(str, (*words, *more))])
        out, err = capsys.readouterr()
        return (json.loads(out), err) if status == 0 else (status, err)

    return run


@pytest.mark.parametrize(("periods", "charge"), [(8, "43333.33"), (16, "52280.42")])
def test_owing_5_and_delivering_3(penalties, tmp_path, periods, charge):
    report, _ = penalties("--periods", text_file(tmp_path, shortfall_csv(periods)))
    assert [(each["month"], each["charge"]) for each in report["months"]] == [("2024-01", charge)]


def test_with_no_data_it_prices_one_failure_and_termination(penalties):
    report, _ = penalties("--awarded-in", "t-1-2023-24")
    assert (report["months"][3]["charge"], report["total"]) == ("108333.33", None)
    assert {each["label"]: each["value"] for each in report["figures"]}[
        "Termination fee TF5"
    ] == "350000.00"


def test_the_obligation_is_worked_out_for_each_cmu(penalties):
    """SAMPLE-1 is 0.6 and 0.5 MWh short. At 20 MW, SAMPLE-2 is 4.2 and 4.5 MWh short."""
    report, _ = penalties(*EVENT, "--cmu-mw", "SAMPLE-2=20")
    assert [each["charge"] for each in report["cmus"]] == ["2979.17", "23562.50"]


def test_the_proposal_nets_the_portfolio(penalties):
    """0.5 MWh at £3,499.50, 0.2 at £3,000 and 0.25 at £11,000."""
    report, _ = penalties(*EVENT, "--rules", "2013")
    assert (report["rules"], report["total"]) == ("2013", "5099.75")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--rules", "2013"], "needs --system"),
        (["--periods", SAMPLES / "metering.csv"], "no obligation_mwh column. Add it, or"),
        ([*EVENT, "--cmu-mw", "NOBODY=1"], "“NOBODY”"),
        ([*EVENT, "--delivery-year", "2024/25"], "Check --delivery-year"),
    ],
)
def test_a_call_that_cannot_be_used_gives_the_remedy(penalties, words, cause):
    status, err = penalties(*words)
    assert (status, cause in err) == (2, True), err


def test_a_repeated_period_is_named(penalties, tmp_path):
    path = text_file(tmp_path, shortfall_csv(2) + "2024-01-17,2,5,5\n")
    status, err = penalties("--periods", path)
    assert (status, "row 4, period: 17 Jan 2024, period 2 is repeated" in err) == (2, True)
