"""Counts, lists and countdowns in words."""

from collections.abc import Sequence


def counted(number: int, one: str, many: str | None = None) -> str:
    """`1 draft`, `2 drafts`."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def named(cmu_ids: Sequence[str], at_most: int = 6) -> str:
    """`A, B and 4 more`."""
    more = len(cmu_ids) - at_most
    return ", ".join(cmu_ids[:at_most]) + (f" and {more:,} more" if more > 0 else "")


def countdown_text(left_ms: int) -> str:
    """`12:41` or `1:00:00`. It rounds down, so it never promises a second that is not there."""
    minutes, seconds = divmod(left_ms // 1000, 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
