"""Times as the auction states them: in London, wherever the desktop is."""

from datetime import datetime
from zoneinfo import ZoneInfo

LONDON = ZoneInfo("Europe/London")


def in_london(at_ms: int) -> datetime:
    return datetime.fromtimestamp(at_ms // 1000, LONDON)


def time_text(at_ms: int) -> str:
    """`12:15:00`"""
    return f"{in_london(at_ms):%H:%M:%S}"


def date_time_text(at_ms: int) -> str:
    """`27 Feb 2024 12:15:00`"""
    moment = in_london(at_ms)
    return f"{moment.day} {moment:%b %Y %H:%M:%S}"
