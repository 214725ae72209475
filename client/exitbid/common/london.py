"""Times as the auction states them: in London, wherever the desktop is."""

from datetime import datetime
from zoneinfo import ZoneInfo

LONDON = ZoneInfo("Europe/London")


class TimeText(str):
    """A time in words. It knows its moment, so that a table can sort it as a time."""

    at_ms: int

    @classmethod
    def of(cls, text: str, at_ms: int) -> "TimeText":
        made = cls(text)
        made.at_ms = at_ms
        return made


def in_london(at_ms: int) -> datetime:
    return datetime.fromtimestamp(at_ms // 1000, LONDON)


def time_text(at_ms: int) -> str:
    """`12:15:00`"""
    return TimeText.of(f"{in_london(at_ms):%H:%M:%S}", at_ms)


def date_time_text(at_ms: int) -> str:
    """`27 Feb 2024 12:15:00`"""
    moment = in_london(at_ms)
    return TimeText.of(f"{moment.day} {moment:%b %Y %H:%M:%S}", at_ms)
