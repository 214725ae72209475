"""Reads dates, times, volumes and the announced excess, as printed and as people type them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, time
from typing import NamedTuple

from exitbid.common.london import LONDON, in_london
from exitbid.files.agreements.cells import parse_day
from exitbid.formats.gb.bid_text import excess_text, round_capacity_text
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.gb.announcements import announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Window, instant_ms

_TIME = re.compile(r"(\d\d?)[:.](\d\d)(?:[:.](\d\d))?", re.ASCII)
_VOLUME = re.compile(r"(.*?) ?([mg]w)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)

_BELOW = re.compile(r"\s*(?:<|below|under|less than)", re.IGNORECASE)
_MOST_TIMES_DEMAND = 10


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


def excess_unit(auction: Auction) -> str:
    """The unit in which it is announced, and so that of a bare number."""
    return round_capacity_text(auction.excess_rounding_kw)[-2:]


def parse_excess(auction: Auction, text: str) -> int:
    step_kw, unit, below = auction.excess_rounding_kw, excess_unit(auction), _BELOW.match(text)
    step = round_capacity_text(step_kw)
    excess_kw = parse_volume(text[below.end() if below else 0 :], unit)
    if below and excess_kw == step_kw:
        return 0
    if excess_kw > _MOST_TIMES_DEMAND * auction.volume_at_zero_kw:
        message = f"{round_capacity_text(excess_kw)} is far too much. A bare number is in {unit}."
    elif below or excess_kw % step_kw:
        message = f"The excess is announced in steps of {step}. For less than that, type 0."
    else:
        return excess_kw
    raise Refusal(Problem("bad-excess", message))


def excess_words(auction: Auction, excess_kw: int) -> str:
    text = excess_text(auction, announce(auction, 1, excess_kw)) or ""
    return text[:1].lower() + text[1:]


def doubt(
    auction: Auction, known: Mapping[int, int], round_number: int, excess_kw: int
) -> str | None:
    """Why this figure is unlikely beside the others. A switch can add capacity, so it may be so."""
    tried = {**known, round_number: excess_kw}
    for other in sorted(known, key=lambda number: abs(number - round_number)):
        first, second = sorted((other, round_number))
        if tried[second] > tried[first]:
            before, after = (excess_words(auction, tried[each]) for each in (first, second))
            return (
                f"That makes it {before} before round {first} and {after} before round {second}. "
                "Capacity leaves and demand grows as the price falls, so the excess hardly ever "
                "rises. Check both figures on the official site."
            )
    return None
