from datetime import UTC, date, datetime, time

import pytest

from exitbid.common.london import LONDON, in_london
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import (
    MINUTE_MS,
    Window,
    instant_ms,
    standard_timetable,
    timetable_problems,
    with_window,
)

FEBRUARY_2024 = standard_timetable(date(2024, 2, 27), 15, LONDON)


def shown(timetable):
    return [f"{in_london(w.opens_ms):%d %H:%M}-{in_london(w.closes_ms):%H:%M}" for w in timetable]


def longer(timetable, round_number, minutes):
    window = timetable[round_number - 1]
    extended = Window(window.opens_ms, window.closes_ms + minutes * MINUTE_MS)
    return with_window(timetable, round_number, extended)


def test_the_standard_pattern_is_the_published_timetable_of_2024():
    day = ["09:00-10:00", "10:15-10:45", "11:00-11:30", "11:45-12:15", "12:30-13:00"]
    afternoon = ["13:15-13:45", "14:00-14:30", "14:45-15:15", "15:30-16:00", "16:15-16:45"]
    published = [f"27 {times}" for times in day + afternoon] + [f"28 {times}" for times in day]
    assert shown(FEBRUARY_2024) == published


def test_the_published_timetable_of_2016_keeps_its_own_recess_when_extended():
    opens = [
        instant_ms(date(2016, 12, day), time(hour), LONDON)
        for day in (6, 7, 8, 9)
        for hour in (9, 11, 13, 15)
    ]
    timetable = tuple(Window(at_ms, at_ms + 90 * MINUTE_MS) for at_ms in opens[:15])
    assert timetable_problems(timetable, 15) == []
    assert shown(timetable)[-1] == "09 13:00-14:30"
    assert shown(longer(timetable, 3, 10))[2:5] == [
        "06 13:00-14:40",
        "06 15:10-16:40",
        "07 09:00-10:30",
    ]


@pytest.mark.parametrize(
    ("friday", "monday", "utc_hours"),
    [(date(2025, 3, 28), "31", [9, 8]), (date(2025, 10, 24), "27", [8, 9])],
)
def test_rounds_skip_the_weekend_and_follow_londons_clock_change(friday, monday, utc_hours):
    timetable = standard_timetable(friday, 15, LONDON)
    assert shown(timetable)[10] == f"{monday} 09:00-10:00"
    opens = [datetime.fromtimestamp(timetable[index].opens_ms / 1000, UTC) for index in (0, 10)]
    assert [moment.hour for moment in opens] == utc_hours


@pytest.mark.parametrize("day", [date(2025, 3, 30), date(2025, 10, 26)])
def test_a_time_that_is_skipped_or_repeated_is_refused(day):
    with pytest.raises(Refusal, match="clocks change at 01:30"):
        instant_ms(day, time(1, 30), LONDON)
    assert instant_ms(day, time(3), LONDON) - instant_ms(day, time(2), LONDON) == 60 * MINUTE_MS


def test_every_fault_of_a_timetable_is_named():
    problems = timetable_problems((Window(0, 10), Window(9, 20), Window(30, 30)), 4)
    assert [problem.message.split(".")[0] for problem in problems] == [
        "Round 3 must close after it opens",
        "Round 2 opens before round 1 closes",
        "The timetable has 3 rounds",
    ]


def test_a_round_may_open_as_the_last_one_closes():
    assert timetable_problems((Window(0, 10), Window(10, 20)), 2) == []


def test_an_extension_moves_the_rest_of_the_day_and_not_the_next_day():
    extended = longer(FEBRUARY_2024, 9, 20)
    assert shown(extended)[8:10] == ["27 15:30-16:20", "27 16:35-17:05"]
    assert extended[:8] + extended[10:] == FEBRUARY_2024[:8] + FEBRUARY_2024[10:]
