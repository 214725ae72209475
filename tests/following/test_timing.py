from datetime import time

import pytest

from exitbid.following.timing import offset_to
from exitbid.following.typed import doubt, parse_excess
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Window
from tests.builders import auction
from tests.following.february import AUCTION, Day, at


def where(day):
    return day.clock.phase, day.clock.round_number, day.clock.left_ms(day.now_ms())


@pytest.mark.parametrize(
    ("time", "date", "expected"),
    [
        ("08:59", 27, (Phase.RECESS, 1, 60_000)),
        ("09:59:59", 27, (Phase.OPEN, 1, 1000)),
        ("10:00", 27, (Phase.RECESS, 2, 900_000)),
        ("08:00", 28, (Phase.RECESS, 11, 3_600_000)),
        ("13:00", 28, (Phase.ENDED, 15, None)),
    ],
)
def test_the_clock_runs_on_the_timetable(time, date, expected):
    day = Day()
    day.go_to(time, date)
    assert where(day) == expected


def test_an_extension_heard_of_late_reopens_the_round_and_can_be_mended():
    day = Day("10:02")
    day.correct_round(1, Window(at("09:00"), at("11:10")))
    assert day.clock.timetable[1].opens_ms == at("11:25")
    day.correct_round(1, Window(at("09:00"), at("10:10")))
    assert where(day) == (Phase.OPEN, 1, 480_000)
    assert day.clock.timetable[1] == Window(at("10:25"), at("10:55"))
    assert day.clock.timetable[10:] == AUCTION.timetable[10:]
    day.use_published_times()
    assert day.clock.timetable == AUCTION.timetable


@pytest.mark.parametrize(
    ("opens", "closes", "said"),
    [("09:50", "10:45", "cannot overlap"), ("10:15", "10:15", "must close after it opens")],
)
def test_impossible_times_change_nothing(opens, closes, said):
    day = Day()
    before = day.record
    with pytest.raises(Refusal, match=said):
        day.correct_round(2, Window(at(opens), at(closes)))
    assert day.record == before


def test_a_pause_gives_back_the_time_that_was_left_even_after_a_restart():
    day = Day("09:50")
    day.pause()
    later = Day("11:00", day.record)
    assert where(later) == (Phase.OPEN, 1, 600_000)
    later.resume()
    assert where(later) == (Phase.OPEN, 1, 600_000)
    assert later.clock.next_change_ms == at("11:10")


def test_a_slow_desktop_is_set_by_the_site_s_clock():
    day = Day("09:58")
    day.set_time(time(9, 59, 30))
    assert where(day) == (Phase.OPEN, 1, 30_000)
    day.set_time(None)
    assert where(day) == (Phase.OPEN, 1, 120_000)
    assert offset_to(time(0, 1), at("23:59")) == 120_000
    assert offset_to(time(23, 59), at("00:01")) == -120_000


@pytest.mark.parametrize(
    ("text", "gw"),
    [("2", 2), (" 2 gw", 2), ("2000MW", 2), ("2.0", 2), ("0", 0), ("Below 1 GW", 0), ("<1", 0)],
)
def test_an_excess_is_read_as_it_is_announced(text, gw):
    assert parse_excess(AUCTION, text) == gw * 1_000_000


@pytest.mark.parametrize(
    ("text", "said"),
    [
        *(("1.5", "steps of 1 GW"), ("below 2", "steps of 1 GW"), ("2000", "bare number is in GW")),
        *(("-1", "not a volume"), ("2,000", "not a volume"), ("two", "not a volume")),
    ],
)
def test_an_excess_that_cannot_have_been_announced_is_refused(text, said):
    with pytest.raises(Refusal, match=said):
        parse_excess(AUCTION, text)


def test_a_bare_excess_is_in_mw_where_the_step_is():
    assert parse_excess(auction(excess_rounding_kw=100_000), "300") == 300_000


def test_an_excess_that_rises_is_doubted_whichever_is_entered_last():
    known = {2: 3_000_000, 5: 2_000_000}
    assert doubt(AUCTION, known, 3, 3_000_000) is None
    assert doubt(AUCTION, known, 2, 9_000_000) is None
    assert "3 GW before round 2 and 4 GW before round 3" in doubt(AUCTION, known, 3, 4_000_000)
    assert "below 1 GW before round 4 and 2 GW before round 5" in doubt(AUCTION, known, 4, 0)


def test_moving_round_1_brings_a_past_auction_to_today():
    day = Day()
    day.go_to("14:00", 29)
    day.correct_round(1, Window(at("14:00", 29), at("14:05", 29)))
    assert where(day) == (Phase.OPEN, 1, 300_000)
    assert day.clock.timetable[1] == Window(at("14:20", 29), at("14:50", 29))
