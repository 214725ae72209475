"""An auction file's timetable: days, each with its rounds in London time."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import groupby

from exitbid.common.london import LONDON, in_london
from exitbid.files.spelling import near, suggestion
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Timetable, Window, instant_ms

_TIME = r"([0-9]{1,2})[:.]([0-9]{2})(?::([0-9]{2}))?"
_ROUND = re.compile(rf"\s*{_TIME}\s*(?:-|–|to)\s*{_TIME}(\s*\+1)?\s*")
_DAY_KEYS = ("date", "rounds")
_YEARS = range(2000, 2200)


def parse_days(days: object) -> Timetable:
    if not isinstance(days, list) or not all(isinstance(day, dict) for day in days):
        raise Refusal(_problem("Start each day with [[days]], and give its date and rounds."))
    windows: list[Window] = []
    problems: list[Problem] = []
    for number, day in enumerate(days, 1):
        day_windows, messages = _day(day)
        windows += day_windows
        problems += [_problem(f"Day {number}: {message}") for message in messages]
    if problems:
        raise Refusal(problems)
    return tuple(windows)


def days_toml(timetable: Timetable) -> str:
    text = ""
    for day, windows in groupby(timetable, lambda window: in_london(window.opens_ms).date()):
        rounds = "".join(f'    "{_round_text(window)}",\n' for window in windows)
        text += f"\n[[days]]\ndate = {day}\nrounds = [\n{rounds}]\n"
    return text


def _day(day: dict[str, object]) -> tuple[list[Window], list[str]]:
    messages = [
        f"{quoted(name)} is not known in a day."
        + (suggestion(near(name, _DAY_KEYS)) or " Move it above the first [[days]], or delete it.")
        for name in day
        if name not in _DAY_KEYS
    ]
    when, rounds = _date(day.get("date")), day.get("rounds")
    if when is None:
        messages.append("Write the date like date = 2024-02-27.")
    if not isinstance(rounds, list) or not rounds:
        messages.append('Write the rounds like rounds = ["09:00-10:00", "10:15-10:45"].')
    windows = []
    for text in rounds if when and isinstance(rounds, list) else []:
        try:
            windows.append(_window(when or date.min, str(text)))
        except Refusal as refusal:
            messages.append(str(refusal))
    return windows, messages


def _date(value: object) -> date | None:
    if isinstance(value, str):
        with suppress(ValueError):
            value = date.fromisoformat(value.strip())
    if isinstance(value, date) and not isinstance(value, datetime) and value.year in _YEARS:
        return value
    return None


def _window(day: date, text: str) -> Window:
    if found := _ROUND.fullmatch(text):
        with suppress(ValueError):
            parts = [int(part or 0) for part in found.groups()[:6]]
            opens, closes = time(parts[0], parts[1], parts[2]), time(parts[3], parts[4], parts[5])
            last_day = day + timedelta(days=1 if found[7] else 0)
            return Window(instant_ms(day, opens, LONDON), instant_ms(last_day, closes, LONDON))
    raise Refusal(_problem(f'{quoted(text)} is not a round. Write it like "09:00-10:00".'))


def _round_text(window: Window) -> str:
    opens, closes = in_london(window.opens_ms), in_london(window.closes_ms)
    form = "%H:%M:%S" if opens.second or closes.second else "%H:%M"
    return f"{opens:{form}}-{closes:{form}}" + ("+1" if closes.date() > opens.date() else "")


def _problem(message: str) -> Problem:
    return Problem("bad-timetable", message, field="timetable")
