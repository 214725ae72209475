import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.bulk import pasted_edits, single_cell
from exitbid.rehearsal import embedded
from exitbid_engine.problems import Refusal
from tests.rehearsal import one_rival

FIELDS = ("exit_price", "one_year_price")


@pytest.fixture(scope="module")
def position(tmp_path_factory):
    made = embedded.create(one_rival.scenario(), tmp_path_factory.mktemp("rehearsals"))
    made.host.close()
    return made.position


def paste(position, text):
    return pasted_edits(position, text, ["MOOR02", "GLEN03"], FIELDS)


def test_a_blank_row_keeps_the_rows_below_it_in_place(position):
    assert paste(position, "\r\n30\r\n") == [Edit("GLEN03", "exit_price", "30")]


def test_ids_in_the_first_column_choose_the_rows(position):
    assert paste(position, "fens04\t40\n\t\n DUNE09 \t\t12\n") == [
        Edit("FENS04", "exit_price", "40"),
        Edit("DUNE09", "one_year_price", "12"),
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "holds no text"),
        ("1\n2\n3", "3 rows, and only 2 fit"),
        ("1\t2\t3", "3 columns, and only 2 fit"),
        ("CMU\tExit\nFENS04\t40", "“CMU” is not one of your CMUs"),
        ("FENS04\t40\nfens04\t41", "two rows for FENS04"),
        ("HARB01\t20\t30", "HARB01: The term is already 1 year"),
        ('"2"5', "not a block of cells"),
        pytest.param("1" * 5_000_001, "too large", id="huge"),
    ],
)
def test_a_block_in_doubt_is_refused_whole(position, text, reason):
    with pytest.raises(Refusal, match=reason):
        paste(position, text)


def test_one_cell_is_told_from_a_block():
    assert [single_cell(text) for text in ("20\r\n", "20\t", "20\n21")] == ["20", None, None]
