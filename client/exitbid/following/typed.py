"""Dates, times and volumes as the auction's papers print them and as people type them."""

import re
from contextlib import suppress
from datetime import datetime, time
from typing import NamedTuple

from exitbid.common.london import LONDON, in_london
from exitbid.files.agreements.cells import parse_day
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Window, instant_ms

_TIME = re.compile(r"(\d\d?)[:.](\d\d)(?:[:.](\d\d))?", re.ASCII)
_VOLUME = re.compile(r"(.*?) ?([mg]w)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)


class TypedWindow(NamedTuple):
    """A round's date, opening time and closing time, as typed."""

    day: str = ""
    opens: str = ""
    closes: str = ""


def parse_time(text: str) -> time:
    if found := _TIME.fullmatch(text.strip()):
        with suppress(ValueError):
            return time(int(found[1]), int(found[2]), int(found[3] or 0))
    raise _refusal(text, "time", "09:00 or 14:15:30")


def parse_window(typed: TypedWindow) -> Window:
    if not typed.day.strip():
        raise _refusal("", "date", "27 Feb 2024")
    day = parse_day(typed.day)
    return Window(*(instant_ms(day, parse_time(each), LONDON) for each in typed[1:]))


def typed_window(window: Window) -> TypedWindow:
    opens, closes = in_london(window.opens_ms), in_london(window.closes_ms)
    return TypedWindow(f"{opens.day} {opens:%b %Y}", _time_text(opens), _time_text(closes))


def parse_volume(text: str, unit: str = "MW") -> int:
    """kW, from `44000`, `44,000 MW` or `44 GW`. `unit` is that of a bare number."""
    found = _VOLUME.fullmatch(" ".join(text.split()))
    assert found
    number, is_gigawatts = found[1], (found[2] or unit).upper() == "GW"
    if not is_gigawatts and _THOUSANDS.fullmatch(number):
        number = number.replace(",", "")
    try:
        return parse_capacity(number) * (1000 if is_gigawatts else 1)
    except Refusal:
        raise _refusal(text, "volume", "1500 MW or 1.5 GW") from None


def _time_text(moment: datetime) -> str:
    return f"{moment:%H:%M:%S}".removesuffix(":00")


def _refusal(text: str, what: str, sample: str) -> Refusal:
    fault = f"{quoted(text.strip())} is not a {what}." if text.strip() else f"Give the {what}."
    return Refusal(Problem(f"not-a-{what}", f"{fault} Write it like {sample}."))
