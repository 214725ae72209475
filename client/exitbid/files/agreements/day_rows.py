"""Knows the columns of metering that has one row a day and a column for each half-hour."""

import re
from collections.abc import Sequence

PERIOD_FIELDS = tuple(f"period_{number}" for number in range(1, 51))

_FEWEST, _USUAL = 46, 48
_NUMBERED = re.compile(r"[^0-9]{0,24}0?([0-9]{1,2})[^0-9]{0,12}")
_TIMED = re.compile(r"(?:\S+ )?([0-9]{1,2})[:.]?([03]0)(?::00)?(?: ?[-–] ?[0-9:]{4,5})?")


def period_columns(headings: Sequence[str]) -> dict[int, str]:
    """The fields of a run of headings such as HH1 to HH48, or 00:30 to 00:00, by their places."""
    if len(headings) < _FEWEST:
        return {}
    numbered = [(at, int(m[1])) for at, h in enumerate(headings) if (m := _NUMBERED.fullmatch(h))]
    numbers = [number for _, number in numbered]
    if _FEWEST <= len(numbers) <= len(PERIOD_FIELDS) and numbers == [*range(1, len(numbers) + 1)]:
        return {at: PERIOD_FIELDS[number - 1] for at, number in numbered}
    timed = [(at, m) for at, heading in enumerate(headings) if (m := _TIMED.fullmatch(heading))]
    halves = [(int(m[1]) * 2 + (m[2] == "30")) % _USUAL for _, m in timed]
    # A period is headed by its start or by its end.
    if halves in ([*range(_USUAL)], [*range(1, _USUAL), 0]):
        return {at: name for (at, _), name in zip(timed, PERIOD_FIELDS, strict=False)}
    return {}
