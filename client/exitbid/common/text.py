"""Counts, lists and countdowns in words."""

from collections.abc import Sequence

_MOST_HOURS = 72


def counted(number: int, one: str, many: str | None = None) -> str:
    """`1 draft`, `2 drafts`."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def named(cmu_ids: Sequence[str], at_most: int = 6) -> str:
    """`A, B and 4 more`."""
    more = len(cmu_ids) - at_most
    return ", ".join(cmu_ids[:at_most]) + (f" and {more:,} more" if more > 0 else "")


def countdown_text(left_ms: int) -> str:
    """`12:41`, `1:00:00` or `74 days`. It rounds down, so as never to promise a second more."""
    minutes, seconds = divmod(left_ms // 1000, 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= _MOST_HOURS:
        return f"{hours // 24:,} days"
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
