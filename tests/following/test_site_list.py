import pytest

from exitbid.files.errors import FileError
from exitbid.following.follower import LISTED
from exitbid.following.items import State
from exitbid.following.site_list import ABSENT, DIFFERS, SAME, UNREAD, compare, read_site_list
from exitbid_engine.gb.bids import NO_BID, Bid
from tests.following.february import AUCTION, CMUS, Day


def compared(day, source, is_whole=False):
    found = compare(day.items(), read_site_list(source, AUCTION, CMUS), is_whole=is_whole)
    return found.bids, {row[0]: row[1] for row in found.report.rows}


@pytest.mark.parametrize(
    "text",
    [
        "DEAR 67.50\nold £18\n",
        "\r\nDEAR\t67,50\r\n\r\nOLD\t18.00\r\n\r\n",
        "DEAR,67.50\nOLD,18",
        "My Exit Bids\n\nCMU ID\tCapacity (MW)\tExit Bid (£/kW)\nDEAR\t60\t£67.50\nOLD\t40\t£18.00",
        "cmu;exit price\nDEAR;67,5\nOLD;18\n",
    ],
)
def test_a_list_reads_the_same_however_it_was_copied(text):
    bids, verdicts = compared(Day(), text)
    assert bids == {"DEAR": Bid(6750), "OLD": Bid(1800)}
    assert (verdicts["DEAR"], verdicts["EARLY"]) == (SAME, ABSENT)


@pytest.mark.parametrize("text", ["DEAR\t60\t67.50", "DEAR", "Welcome back", "x" * 1_000_001])
def test_no_column_is_guessed_to_be_the_price(text):
    with pytest.raises(FileError):
        compared(Day(), text)


def test_a_slip_on_the_site_takes_the_tick_away(tmp_path):
    day = Day("10:20")
    day.tick("DEAR")
    (tmp_path / "bids.csv").write_text("CMU,Exit Bid\nDEAR,6.75\n", encoding="utf-16")
    bids, verdicts = compared(day, tmp_path / "bids.csv")
    assert verdicts["DEAR"] == DIFFERS
    day.note_entered(bids, LISTED)
    assert day.state("DEAR") is State.DUE


def test_a_list_of_exits_does_not_vouch_for_a_one_year_price():
    day = Day()
    bids, verdicts = compared(day, "CHEAP 40")
    day.note_entered(bids, LISTED)
    assert verdicts["CHEAP"] != SAME
    assert not day.item("CHEAP").is_ticked


def test_a_cmu_that_is_left_out_loses_its_tick_only_if_the_list_is_whole_and_all_read():
    day = Day()
    day.tick("OLD")
    assert "OLD" not in compared(day, "DEAR 67.50")[0]
    assert compared(day, "DEAR 67.50", is_whole=True)[0]["OLD"] == NO_BID
    bids, verdicts = compared(day, "0LD 18\nDEAR 67.505\nFLOOR 65", is_whole=True)
    assert (bids, verdicts["DEAR"]) == ({"FLOOR": Bid(6500)}, UNREAD)


def test_a_fault_is_placed_on_the_line_that_was_typed():
    assert [each.row for each in read_site_list("DEAR 5\nWHO 5", AUCTION, CMUS).faults] == [2]


def test_a_list_that_shows_no_bid_as_zero_agrees_with_no_bid():
    bids, verdicts = compared(Day(), "CMU,Exit Bid,1 year price\nDEAR,67.50,0\nBARE,0.00,")
    assert bids == {"DEAR": Bid(6750), "BARE": NO_BID}
    assert verdicts["DEAR"] == verdicts["BARE"] == SAME
