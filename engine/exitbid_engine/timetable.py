"""When each round opens and closes. Times are milliseconds since the Unix epoch."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise

from exitbid_engine.problems import Problem, Refusal

MINUTE_MS = 60_000

_STANDARD_ROUNDS_A_DAY = 10
_SATURDAY = 5


@dataclass(frozen=True, slots=True)
class Window:
    """The time when a round is open: from `opens_ms` up to, and not including, `closes_ms`."""

    opens_ms: int
    closes_ms: int

    def moved(self, by_ms: int) -> "Window":
        return Window(self.opens_ms + by_ms, self.closes_ms + by_ms)


Timetable = tuple[Window, ...]


def instant_ms(day: date, clock_time: time, zone: tzinfo) -> int:
    """A wall-clock time as an instant. One that a clock change skips or repeats is refused."""
    local = datetime.combine(day, clock_time, zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        message = f"The clocks change at {local:%H:%M on %d %B %Y}. Choose another time."
        raise Refusal(Problem("clock-change", message, field="timetable"))
    return int(local.timestamp()) * 1000


def standard_timetable(first_day: date, round_count: int, zone: tzinfo) -> Timetable:
    """The pattern of 2024: ten rounds a weekday from 09:00, an hour and then 30 minutes each."""
    windows: list[Window] = []
    day = first_day
    while len(windows) < round_count:
        opens_ms = instant_ms(day, time(9), zone)
        for index in range(_STANDARD_ROUNDS_A_DAY):
            windows.append(Window(opens_ms, opens_ms + (30 if index else 60) * MINUTE_MS))
            opens_ms = windows[-1].closes_ms + 15 * MINUTE_MS
        day += timedelta(days=1)
        while day.weekday() >= _SATURDAY:
            day += timedelta(days=1)
    return tuple(windows[:round_count])


def timetable_problems(timetable: Timetable, round_count: int) -> list[Problem]:
    messages = [
        f"Round {number} must close after it opens."
        for number, window in enumerate(timetable, 1)
        if window.closes_ms <= window.opens_ms
    ]
    messages += [
        f"Round {number} opens before round {number - 1} closes. Rounds cannot overlap."
        for number, (earlier, later) in enumerate(pairwise(timetable), 2)
        if later.opens_ms < earlier.closes_ms
    ]
    if len(timetable) != round_count:
        messages.append(
            f"The timetable has {len(timetable)} rounds. "
            f"The Price Cap and the decrement make {round_count}."
        )
    return [Problem("bad-timetable", message, field="timetable") for message in messages]


def even_timetable(opens_ms: int, round_count: int, round_ms: int, recess_ms: int) -> Timetable:
    first = Window(opens_ms, opens_ms + round_ms)
    return tuple(first.moved(index * (round_ms + recess_ms)) for index in range(round_count))


def shortest_recess_ms(timetable: Timetable) -> int:
    return min((b.opens_ms - a.closes_ms for a, b in pairwise(timetable)), default=0)


def with_window(
    timetable: Timetable, round_number: int, window: Window, recess_ms: int | None = None
) -> Timetable:
    """Replaces one round's window. Later rounds move only as far as a recess needs."""
    recess_ms = shortest_recess_ms(timetable) if recess_ms is None else recess_ms
    windows = [*timetable[: round_number - 1], window]
    for later in timetable[round_number:]:
        windows.append(later.moved(max(0, windows[-1].closes_ms + recess_ms - later.opens_ms)))
    return tuple(windows)
