import pytest

from exitbid.files.bids import BID_TABLE
from exitbid.files.sheets import MOST_BYTES, MOST_ROWS
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_price
from tests.files.writing import faults_of, places, text_file

CLEAN = "cmu_id,exit_price\nSiân,£24.50\nB,7\n"
PRICES = {"Siân": 2450, "B": 700}


def prices(path):
    table = read_table(path, BID_TABLE)
    read = {row.text("cmu_id"): row.amount("exit_price", parse_price) for row in table.rows}
    table.raise_faults()
    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_the_encoding_makes_no_difference(tmp_path, encoding):
    assert prices(text_file(tmp_path, CLEAN, encoding)) == PRICES


def test_a_windows_pound_sign_pasted_into_utf8_spoils_no_name(tmp_path):
    path = tmp_path / "bids.csv"
    path.write_bytes(CLEAN.encode().replace("£".encode(), b"\xa3"))
    assert prices(path) == PRICES


def test_another_scripts_code_page_is_refused_not_garbled(tmp_path):
    (fault,) = faults_of(prices, text_file(tmp_path, "cmu_id,exit_price\n" + "Жилищи,1", "cp1251"))
    assert "UTF-8" in fault.message


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("â", "a\u0302"),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Our bids; draft, 2\n\n" + CLEAN + ",\n \n",
        CLEAN + "\n" * (MOST_ROWS + 9),
        'CMU ID , "Exit  Price (£/kW/year)" \n "Siân" , 24.5000 \n\nB\xa0,7.00 GBP',
        "cmu_id,exit_price\n,£/kW/year\nSiân,24.499999999999996\ncmu_id,exit_price\nB,7E+00\n",
        ',cmu_id,notes,exit_price\n0,Siân,"two\nlines, here","24,5"\n1,="B",,7\n',
    ],
    ids=lambda text: ascii(text[:40]),
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(tmp_path, text):
    assert prices(text_file(tmp_path, text)) == PRICES


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    path = text_file(tmp_path, 'sep=,\nTitle\n\nCMU,Exit Bid,notes\nA,1,"x\ny"\n\nB,no\n')
    assert places(faults_of(prices, path)) == [(6, "Exit Bid")]


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        ("", None, "no row of headings"),
        ("A,24.50\n", None, "no row of headings"),
        ("exit_price\n5\n", 1, "No column is CMU"),
        ("cmu_id,exit_prise\nA,5\n", 1, "Did you mean “exit_price”"),
        ("cmu_id,exit_price,Exit Price\nA,5,6\n", 1, "Columns B and C"),
        ("cmu_id,exit_price\nA,24,50\n", 2, "3 cells under 2 headings"),
        ("cmu_id,exit_price,one_year_price\nA,24,50,\n", 2, "4 cells under 3 headings"),
        ('cmu_id,exit_price,note\nA,1,"open\nB,2,\n', 2, "quotation mark"),
        ("cmu_id,exit_price\nA,#N/A\n", 2, "error #N/A"),
        ("cmu_id,exit_price\nA,1\0\n", 2, "zero byte"),
        ("%PDF-1.7", None, "a PDF"),
        ("PK\x03\x04 cut short", None, "damaged"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(tmp_path, text, row, cause):
    (fault,) = faults_of(prices, text_file(tmp_path, text))
    assert (fault.row, cause in fault.message) == (row, True), fault


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    assert "no such file" in faults_of(prices, tmp_path / "absent.csv")[0].message
    assert "folder" in faults_of(prices, tmp_path)[0].message


def test_the_row_limit_is_exact(tmp_path):
    text = "cmu_id,exit_price\n" + "\n" * (MOST_ROWS - 1) + "A,1\n"
    assert prices(text_file(tmp_path, text)) == {"A": 100}
    assert "200,000 rows" in faults_of(prices, text_file(tmp_path, text + "B,1"))[0].message


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    assert "100 MB" in faults_of(prices, path)[0].message
