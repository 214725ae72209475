import zipfile
from decimal import Decimal

import pytest

from exitbid.files.bids import read_bids
from exitbid.files.exports import write_table
from exitbid_engine.gb.bids import Bid
from tests.builders import maker
from tests.files.writing import SHEET, faults_of

HEADER = ["cmu_id", "name", "capacity_mw", "exit_price", "one_year_price", "pre_refurb_price"]
IDS = ["=1+1", "+A", "-A", "@A", "'=A", "'A", '="A"', "007", "Siân, £", "<r>&</r>", "_x0041_"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".XLSX"])
def test_exported_bids_read_back_whatever_their_ids(tmp_path, suffix):
    path = tmp_path / f"bids{suffix}"
    rows = ([id_, 'a "b"\nc', Decimal("1.200"), Decimal("24.50"), 30, None] for id_ in IDS)
    write_table(path, HEADER, rows, title="Bids: T-4 for 2027/28 [a long name]")
    assert read_bids(path, map(maker, IDS)).bids == dict.fromkeys(IDS, Bid(2450, 3000))


def test_a_csv_keeps_decimal_places_and_holds_no_formula(tmp_path):
    path = tmp_path / "out.csv"
    write_table(path, ["a", "b", "c", "d"], [["=SUM(A1)", Decimal("-5.00"), None, Decimal("1E+3")]])
    assert path.read_bytes() == b"\xef\xbb\xbfa,b,c,d\r\n'=SUM(A1),-5.00,,1000\r\n"


def test_a_workbook_shows_decimal_places_and_holds_no_formula_or_link(tmp_path):
    path = tmp_path / "out.xlsx"
    write_table(path, ["a", "b", "c"], [["=1+1", "https://example.org", Decimal("1.200")]])
    with zipfile.ZipFile(path) as archive:
        sheet, styles = archive.read(SHEET).decode(), archive.read("xl/styles.xml").decode()
    assert "<f>" not in sheet
    assert "hyperlink" not in sheet
    assert "<v>1.200</v>" in sheet
    assert 'formatCode="0.000"' in styles


@pytest.mark.parametrize(
    ("name", "cause"), [("absent/a.csv", "no such folder"), ("a.pdf", ".xlsx"), ("b.csv", "folder")]
)
def test_a_place_that_cannot_be_written_is_refused_and_left_clean(tmp_path, name, cause):
    (tmp_path / "b.csv").mkdir()
    assert cause in faults_of(write_table, tmp_path / name, ["a"], [])[0].message
    assert [path.name for path in tmp_path.iterdir()] == ["b.csv"]
