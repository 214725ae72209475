from datetime import date
from fractions import Fraction
from itertools import product
from unittest import mock

import pytest

from exitbid.files.agreements.cells import parse_day, parse_month, parse_pounds
from exitbid.files.agreements.columns import row_by_row
from exitbid.files.agreements.periods import half_hours, read_periods
from exitbid.files.agreements.published import read_cpi, read_derating, read_weights
from exitbid.files.agreements.rates import SAMPLES
from exitbid.files.agreements.system import read_system
from exitbid.files.errors import FileError
from exitbid_engine.agreements.months import Month
from exitbid_engine.agreements.periods import Energy, Period
from tests.engine.agreements.examples import DAY, refusal
from tests.files.writing import text_file, workbook

HEADER = "date,period,obligation_mwh,output_mwh\n"


def sample(name):
    return (SAMPLES / f"{name}.csv").read_text()


def fault(read, folder, text):
    with pytest.raises(FileError) as caught:
        read(text_file(folder, text))
    return str(caught.value)


def mwh(units):
    return [
        (unit.cmu_id, day, number, energy, unit.mwh(energy, Period(day, number)))
        for unit in units
        for day, number in zip(unit.days, unit.numbers, strict=True)
        for energy in unit.columns
    ]


@pytest.mark.parametrize(
    "text", ["01/02/2024", "1.2.24", "2024-02-01", "1 Feb 2024", "Feb 1st, 2024", "20240201"]
)
def test_a_date_is_day_first_or_iso(text):
    assert parse_day(text) == date(2024, 2, 1)


@pytest.mark.parametrize("text", ["01/17/2024", "30/02/2024", "2024-02-01 17:30", "45323", ""])
def test_any_other_date_is_refused(text):
    assert "day first" in refusal(parse_day, text)


def test_months_and_sums_as_people_type_them():
    assert set(map(parse_month, ["2024 JAN", "Jan-24", "2024-01", "01/01/2024"])) == {
        Month(2024, 1)
    }
    assert [parse_pounds(t) for t in ("£1,250,000.5", "40000")] == [125_000_050, 4_000_000]
    for text in ("4,50", "40.000", "1,25,000", "-5"):
        assert "not a sum of money" in refusal(parse_pounds, text)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["periods", "metering", "dsr"])
def test_the_quick_way_reads_what_the_careful_way_does(tmp_path, name, separator):
    path = text_file(tmp_path, sample(name).replace(",", separator))
    assert mwh(read_periods(path)) == mwh(half_hours(row_by_row(path)))


def test_half_hours_are_the_same_however_they_are_saved(tmp_path):
    clean = mwh(
        read_periods(text_file(tmp_path, f"{HEADER}2024-01-17,1,5,2.5\n2024-01-17,2,5,-1\n"))
    )
    headings = "Unit 1\n\nSettlement Date;SP;Obligation (MWh);Output (MWh)\n"
    saved = f"{headings}17/01/2024;2;5;(1)\n17.1.24;1;5;2,5"
    rows = [HEADER.strip().split(","), ["2024-01-17", 1, 5, 2.5], ["2024-01-17", 2, 5, -1]]
    assert mwh(read_periods(text_file(tmp_path, saved, "utf-16"))) == clean
    assert mwh(read_periods(workbook(tmp_path, rows))) == clean
    assert clean[1] == ("", DAY, 1, Energy.OUTPUT, Fraction(5, 2))


@pytest.mark.parametrize(("day", "count"), [("31/03/2024", 46), ("29/10/2023", 50)])
def test_the_days_when_the_clocks_change_have_their_own_length(tmp_path, day, count):
    rows = "".join(f"{day},{number},5,3\n" for number in range(1, count + 1))
    (unit,) = read_periods(text_file(tmp_path, HEADER + rows))
    assert unit.numbers[-1] == count
    assert "period" in fault(read_periods, tmp_path, f"{HEADER}{day},{count + 1},5,3")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2024-01-17,3,5,3\n17/01/2024,3,5,3", "row 3, period: 17 Jan 2024, period 3 is repeated"),
        ("2024-01-17,49,5,3", "has 48 periods, so no period 49"),
        ("2024-01-17,3,5,", "row 2, output_mwh: The cell is blank, and is not taken as zero"),
        ("2024-01-17,3,5,nan", "“nan” is not a number"),
        ("2024-01-17,3,-5,3", "obligation_mwh: This cannot be below zero"),
        ("01/17/2024,3,5,3", "row 2, date: “01/17/2024” is not a date"),
        ("", "no periods"),
    ],
)
def test_a_bad_half_hour_is_named(tmp_path, rows, cause):
    assert cause in fault(read_periods, tmp_path, HEADER + rows)


def test_a_misspelt_adjustment_is_not_passed_over(tmp_path):
    text = sample("metering").replace("bids_accepted", "bids_acepted")
    assert "bids_accepted_mwh" in fault(read_periods, tmp_path, text)


def test_the_systems_file(tmp_path):
    first, second, *_ = read_system(SAMPLES / "system.csv")
    assert (first.warning, second.control_from, second.buy_price_pence) == ("issued", 20, 250_050)
    assert "period 27 is repeated" in fault(
        read_system, tmp_path, sample("system") + "2024-01-17,27,,,,,,,,\n"
    )
    assert "“brownout”" in fault(
        read_system, tmp_path, sample("system").replace("voltage", "brownout")
    )


def test_an_empty_system_file_does_not_mean_no_penalties(tmp_path):
    assert "no periods" in fault(read_system, tmp_path, sample("system").splitlines()[0])


def test_cpi_is_the_monthly_rows_of_onss_layout(tmp_path):
    assert read_cpi(SAMPLES / "cpi.csv").months[0] == (Month(2021, 10), Fraction("99.1"))
    twice = sample("cpi") + '"2021 OCT","99.2"\n'
    assert "October 2021 is given twice" in fault(read_cpi, tmp_path, twice)
    assert "D7BT" in fault(read_cpi, tmp_path, sample("cpi").replace("D7BT", "D7G7"))


def test_weights_may_be_fractions_or_per_cent(tmp_path):
    per_cent = read_weights(SAMPLES / "weights.csv")
    rows = [line.split(",") for line in sample("weights").splitlines()[1:]]
    fractions = "".join(f"{month[:3]},{float(value) / 100:.3f}\n" for month, value in rows)
    assert read_weights(text_file(tmp_path, f"Month,Factor\n{fractions}")).shares == per_cent.shares
    assert per_cent.share(Month(2024, 1)) == Fraction(1, 10)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("10.0", "11.0", "sum to 101."),
        ("10.0", "", "not taken as zero"),
        ("January,10.0\n", "", "no weighting factor for January"),
        ("January", "March", "March is given twice"),
        ("October", "1", "January or October"),
    ],
)
def test_bad_weights_are_named(tmp_path, old, new, cause):
    assert cause in fault(read_weights, tmp_path, sample("weights").replace(old, new))


def test_de_rating_factors_come_by_auction(tmp_path):
    text = sample("derating") + "Another T-1,DSR,0.5\n"
    tables = read_derating(text_file(tmp_path, text))
    assert [t.factor("DSR").share for t in tables.values()] == [Fraction("0.85"), Fraction("0.5")]
    assert "above 1" in fault(read_derating, tmp_path, text.replace("0.93", "93"))
    assert "another factor" in fault(read_derating, tmp_path, text + "Another T-1,DSR,0.6\n")


def outcome(read, path):
    try:
        return mwh(read(path))
    except FileError as error:
        return str(error)


@pytest.mark.parametrize("separator", ";\t,")
def test_the_quick_way_takes_a_comma_only_as_the_careful_way_does(tmp_path, separator):
    cells = ["5", "0,25", "1,200", "-1,5", "1.200", "2.5", ",5", "5,", "1,200,300", "1;2"]
    for owed, made in product(cells, repeat=2):
        quoted = [f'"{cell}"' if separator in cell else cell for cell in (owed, made)]
        row = separator.join(["2024-01-17", "1", *quoted])
        path = text_file(tmp_path, HEADER.replace(",", separator) + row)
        assert outcome(read_periods, path) == outcome(lambda p: half_hours(row_by_row(p)), path)


def test_decimal_commas_are_read_the_quick_way(tmp_path):
    path = text_file(tmp_path, HEADER.replace(",", ";") + "17.01.2024;1;1,200;0,25")
    with mock.patch("exitbid.files.agreements.columns.row_by_row", side_effect=AssertionError):
        assert [each[-1] for each in mwh(read_periods(path))] == [Fraction(6, 5), Fraction(1, 4)]
