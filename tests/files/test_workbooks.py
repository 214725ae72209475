import re
import zipfile
from datetime import date

import pytest

from exitbid.files import workbooks
from exitbid.files.bids import read_bids
from exitbid.files.cmus import read_cmus
from exitbid_engine.gb.bids import Bid
from tests.builders import maker
from tests.files.writing import SHEET, faults_of, places, rewrite, workbook

HEADER = ["cmu_id", "exit_price"]


def bids(path):
    return read_bids(path, [maker("A"), maker("B"), maker("1001")]).bids


def with_cell(folder, xml):
    """A table whose cell B2 is that XML, saved as if by a program that calculates."""
    path = workbook(folder, [HEADER, ["A", 1]])
    rewrite(path, "xl/workbook.xml", lambda text: text.replace(' fullCalcOnLoad="1"', ""))
    return rewrite(path, SHEET, lambda text: text.replace('<c r="B2"><v>1</v></c>', xml))


def test_a_workbook_is_known_by_its_content_and_read_wherever_the_table_starts(tmp_path):
    rows = [[], [None, "Bids"], [None, *HEADER], [None, "A", "£7.10"], [], [None, 1001, 24.5]]
    assert bids(workbook(tmp_path, rows, name="bids.csv")) == {"A": Bid(710), "1001": Bid(2450)}


def test_binary_noise_is_dropped_but_a_third_decimal_is_refused(tmp_path):
    assert bids(workbook(tmp_path, [HEADER, ["A", 1000.3 - 975.6]])) == {"A": Bid(2470)}
    for price in (24.501, 24.500001):
        (fault,) = faults_of(bids, workbook(tmp_path, [HEADER, ["A", price]]))
        assert fault.code == "too-many-decimals"


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        ('<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "error value"),
        ('<c t="e" r="B2"><v>#N/A</v></c>', "error value"),
        ('<c t="e"><v>#REF!</v></c>', "error value"),
        ('<c r="B2" t="e"><f>C1:C9</f><v>#SPILL!</v></c>', "error value"),
        ('<c r="B2"><f>20+4</f></c>', "no stored value"),
        ('<c r="B2"><f>20+4</f><v></v></c>', "no stored value"),
        ('<c r="B2" t="str"><f>20+4</f></c>', "no stored value"),
        ('<c r="B2" t="b"><v>1</v></c>', "not a price"),
    ],
)
def test_a_cell_with_no_usable_value_is_never_read_as_no_bid(tmp_path, xml, cause):
    (fault,) = faults_of(bids, with_cell(tmp_path, xml))
    assert (fault.row, fault.column) == (2, "exit_price")
    assert cause in fault.message


@pytest.mark.parametrize(
    ("xml", "pence"),
    [
        ('<c r="B2"><f>20+4</f><v>24</v></c>', 2400),
        ('<c r="B2"><f>4-4</f><v>0</v></c>', 0),
        ('<c r="B2" t="str"><f>""</f><v></v></c>', None),
        ('<c r="B2" t="inlineStr"><is><t>4,50</t></is></c>', 450),
    ],
)
def test_a_stored_result_is_read(tmp_path, xml, pence):
    assert bids(with_cell(tmp_path, xml)) == {"A": Bid(pence)}


def test_the_zero_that_a_script_stores_for_a_formula_is_not_a_price(tmp_path):
    (fault,) = faults_of(bids, workbook(tmp_path, [HEADER, ["A", "=20+4"]]))
    assert "no stored value" in fault.message


def test_an_error_in_a_column_that_is_not_read_does_no_harm(tmp_path):
    def finish(_, sheet):
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")

    assert bids(workbook(tmp_path, [[*HEADER, "note"], ["A", 5]], finish)) == {"A": Bid(500)}


@pytest.mark.parametrize(
    ("value", "pattern", "cause"),
    [
        (date(2024, 5, 24), "d-mmm", "date"),
        (24.5, "hh:mm", "date"),
        (0.25, "0%", "percentage"),
        (0.25, "0.0 %", "percentage"),
    ],
)
def test_a_date_or_a_percentage_is_not_a_price(tmp_path, value, pattern, cause):
    def finish(book, sheet):
        sheet.write("B2", value, book.add_format({"num_format": pattern}))

    (fault,) = faults_of(bids, workbook(tmp_path, [HEADER, ["A"]], finish))
    assert cause in fault.message


@pytest.mark.parametrize("pattern", ["[$£-809]#,##0.00", '"£"0.00"/kW/year"', "0.00;[Red]-0.00"])
def test_a_price_may_be_formatted_as_money(tmp_path, pattern):
    def finish(book, sheet):
        sheet.write("B2", 24.5, book.add_format({"num_format": pattern}))

    assert bids(workbook(tmp_path, [HEADER, ["A"]], finish)) == {"A": Bid(2450)}


def test_a_price_merged_over_two_cmus_is_refused_but_a_merged_company_is_read(tmp_path):
    def merging(value):
        return lambda _, sheet: sheet.merge_range("B2:B3", value)

    path = workbook(tmp_path, [HEADER, ["A"], ["B"]], merging(20))
    assert places(faults_of(bids, path)) == [(3, "exit_price")]
    rows = [["cmu_id", "company", "capacity_mw"], ["A", None, 1], ["B", None, 2]]
    assert len(read_cmus(workbook(tmp_path, rows, merging("Firm"))).of_company("firm")) == 2


def second_sheet(hidden=False):
    def finish(book, _):
        sheet = book.add_worksheet("Plan B")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["B", 9])
        if hidden:
            sheet.hide()

    return finish


def test_the_table_is_found_on_any_sheet(tmp_path):
    path = workbook(tmp_path, [["cmu_id", "capacity_mw"], ["B", 2]], second_sheet())
    assert bids(path) == {"B": Bid(900)}
    assert read_cmus(path).capacity_kw == 2000


def test_two_sheets_of_bids_are_refused_unless_one_is_hidden(tmp_path):
    (fault,) = faults_of(bids, workbook(tmp_path, [HEADER, ["A", 1]], second_sheet()))
    assert "“Sheet1” and “Plan B”" in fault.message
    assert bids(workbook(tmp_path, [HEADER, ["A", 1]], second_sheet(True))) == {"A": Bid(100)}


def test_a_sheet_with_prefixed_names_and_no_references_is_checked_too(tmp_path):
    def prefixed(text):
        text = re.sub(r"<(/?)(?=[a-z])", r"<\1x:", re.sub(r' r="\w+"', "", text))
        return text.replace("xmlns=", "xmlns:x=")

    path = rewrite(workbook(tmp_path, [HEADER, ["A", 1], ["B", "=2"]]), SHEET, prefixed)
    assert places(faults_of(bids, path)) == [(3, "exit_price")]


@pytest.mark.parametrize(
    ("cell", "cause"), [("XFD1048576", "200,000 rows"), ("XFD150000", "column XFD")]
)
def test_a_far_away_value_is_refused_but_far_away_formatting_is_not(tmp_path, cell, cause):
    rows = [HEADER, ["A", 1]]
    (fault,) = faults_of(bids, workbook(tmp_path, rows, lambda _, sheet: sheet.write(cell, "x")))
    assert cause in fault.message

    def formatting(book, sheet):
        sheet.write_blank(cell, None, book.add_format({"bold": True}))

    assert bids(workbook(tmp_path, rows, formatting)) == {"A": Bid(100)}


def test_the_size_limit_is_on_the_unpacked_workbook(tmp_path, monkeypatch):
    path = workbook(tmp_path, [HEADER, *[["A", 1]] * 500])
    monkeypatch.setattr(workbooks, "MOST_BYTES", path.stat().st_size + 1)
    assert "unpacked" in faults_of(bids, path)[0].message


def test_a_damaged_workbook_or_another_kind_of_archive_is_refused(tmp_path):
    path = rewrite(workbook(tmp_path, [HEADER, ["A", 1]]), SHEET, lambda text: text[:-150])
    assert "damaged" in faults_of(bids, path)[0].message
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "not an xlsx" in faults_of(bids, path)[0].message
