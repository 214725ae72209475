import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.bulk import pasted_edits, single_cell
from exitbid.bidding.pasting import pasted_source, read_pasted
from exitbid.files.bids import read_bids
from exitbid.files.errors import FileError
from exitbid.rehearsal import embedded
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from tests.rehearsal import one_rival

SHOWN = ("MOOR02", "GLEN03")
FIELDS = ("exit_price", "one_year_price")


@pytest.fixture(scope="module")
def position(tmp_path_factory):
    made = embedded.create(one_rival.scenario(), tmp_path_factory.mktemp("rehearsals"))
    made.host.close()
    return made.position


def paste(position, text):
    return pasted_edits(position, text, SHOWN, "exit_price")


def paste_block(position, text):
    """The bids that are read, or else the columns that are asked about."""
    source = pasted_source(position.cmus, text, SHOWN, FIELDS)
    try:
        return read_pasted(lambda each: read_bids(each, position.cmus), source).bids
    except FileError:
        return [question.column for question in source.reading.questions]


def test_a_blank_row_keeps_the_rows_below_it_in_place(position):
    assert paste(position, "\r\n30\r\n") == [Edit("GLEN03", "exit_price", "30")]


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("fens04\t40\n\t\n DUNE09 \t12\n", {"FENS04": Bid(4000), "DUNE09": Bid(1200)}),
        ("Fens\tFENS04\t£40.00", {"FENS04": Bid(4000)}),
        ("FENS04\t{mw}\t40", {"FENS04": Bid(4000)}),
        ("FENS04\t40\t{rounded}", [1]),
        ("FENS04\t55 MW\t40", {"FENS04": Bid(4000)}),
        ("CMU\tMW\tExit price\nFENS04\t55\t40", {"FENS04": Bid(4000)}),
        ("FENS04\t55\t40", [1, 2]),
        ("FENS04\t55\t", [1]),
        ("FENS04\t{mw}", [None]),
        ("55\t40", [1, 2]),
    ],
)
def test_a_figure_in_a_block_is_a_price_only_if_nothing_else_can_be(position, text, outcome):
    size = next(cmu.capacity_kw for cmu in position.cmus if cmu.cmu_id == "FENS04") / 1000
    assert paste_block(position, text.format(mw=size, rounded=round(size))) == outcome


def test_the_prices_of_unknown_ids_are_not_laid_over_the_rows_at_the_cursor(position):
    source = pasted_source(position.cmus, "OAK-1\t40", SHOWN, FIELDS)
    assert b"MOOR02" not in source.data()


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "holds no text"),
        ("1\n2\n3", "3 rows, and only 2 fit"),
        ("1\t1\n2\t2\n3\t3", "3 rows, and only 2 fit"),
        ('"2"5', "not a block of cells"),
        pytest.param("1" * 5_000_001, "too large", id="huge"),
    ],
)
def test_a_block_in_doubt_is_refused_whole(position, text, reason):
    with pytest.raises(Refusal, match=reason):
        pasted_source(position.cmus, text, SHOWN, FIELDS) or paste(position, text)


def test_a_column_is_not_pasted_over_a_locked_cell(position):
    with pytest.raises(Refusal, match="HARB01: The term is already 1 year"):
        pasted_edits(position, "30", ["HARB01"], "one_year_price")


def test_one_cell_is_told_from_a_block():
    assert [single_cell(text) for text in ("20\r\n", "20\t", "20\n21")] == ["20", None, None]
