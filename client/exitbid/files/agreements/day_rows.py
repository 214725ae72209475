"""Knows the columns of metering that has one row a day and a column for each half-hour."""

import re
from collections.abc import Sequence

PERIOD_FIELDS = tuple(f"period_{number}" for number in range(1, 51))

_FEWEST, _USUAL = 46, 48
_NUMBERED = re.compile(r"([^0-9]{0,24})([0-9]{1,2})([^0-9]{0,12})")
_TIMED = re.compile(r"(?:\S+ )?([0-9]{1,2})[:.]?([03]0)(?::00)?(?: ?[-–] ?[0-9:]{4,5})?")


def period_columns(headings: Sequence[str]) -> dict[int, str]:
    """The fields of a run of headings such as HH1 to HH48, or 00:30 to 00:00, by their places."""
    if len(headings) < _FEWEST:
        return {}
    runs: dict[tuple[str, str], dict[int, int]] = {}
    for at, heading in enumerate(headings):
        if said := _NUMBERED.fullmatch(heading.casefold()):
            runs.setdefault((said[1], said[3]), {})[at] = int(said[2])
    whole = [run for run in runs.values() if _FEWEST <= len(run) <= len(PERIOD_FIELDS)]
    # Of two runs, one may be import and the other export.
    if len(whole) == 1 and sorted(whole[0].values()) == [*range(1, len(whole[0]) + 1)]:
        return {at: PERIOD_FIELDS[number - 1] for at, number in whole[0].items()}
    timed = [(at, m) for at, heading in enumerate(headings) if (m := _TIMED.fullmatch(heading))]
    halves = [(int(m[1]) * 2 + (m[2] == "30")) % _USUAL for _, m in timed]
    # A period is headed by its start or by its end.
    if halves in ([*range(_USUAL)], [*range(1, _USUAL), 0]):
        return {at: name for (at, _), name in zip(timed, PERIOD_FIELDS, strict=False)}
    return {}
