"""Reads the half-hourly data of one unit or several."""

from collections.abc import Iterator
from datetime import date
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from exitbid.common.london import LONDON
from exitbid.files.agreements.columns import MOST_PERIODS, Columns, read_columns
from exitbid.files.errors import Fault, FileError
from exitbid.files.reading import Question
from exitbid.files.sources import Source
from exitbid.files.units import IN_THOUSANDTHS, unit_answers
from exitbid_engine.agreements.periods import Energy, HalfHours, Period, periods_in
from exitbid_engine.agreements.working import day_text
from exitbid_engine.amounts import megawatts

MOST_FAULTS = 50
_LARGEST_UNIT_KW = 4_000_000
_MOST_TIMES_DERATED = 25
"""Solar and short batteries are de-rated to about a twentieth of their power."""

Whole = NDArray[np.int64]


def read_periods(source: Path | Source, capacity_kw: int = 0) -> tuple[HalfHours, ...]:
    """One for each CMU, in order of id. A file with no `cmu_id` is one unit, whose id is empty.

    A figure is questioned if it is too large for the de-rated capacity, or for any unit.
    """
    columns = read_columns(source)
    found = half_hours(columns)
    _question_size(columns, capacity_kw)
    return found


def _question_size(columns: Columns, capacity_kw: int) -> None:
    reading = columns.reading
    most_kw = min(capacity_kw * _MOST_TIMES_DERATED or _LARGEST_UNIT_KW, _LARGEST_UNIT_KW)
    if IN_THOUSANDTHS in reading.choices.answers:
        return
    for values in columns.energies.values():
        at = int(np.abs(values).argmax())
        mwh = abs(int(values[at])) / columns.per_mwh
        if mwh * 2000 > max(most_kw, 2 * capacity_kw):
            unit = megawatts(capacity_kw) if capacity_kw else "any one unit"
            message = f"{mwh:,.0f} MWh in half an hour is too much for {unit}. Is it kWh?"
            remedy = "It is read as MWh. If it is kWh, say so in the heading."
            answers = unit_answers(reading)
            reading.questions.append(Question(message, answers, columns.rows[at], remedy=remedy))
            return


def half_hours(columns: Columns) -> tuple[HalfHours, ...]:
    if not columns.rows:
        raise FileError(Fault(columns.file, "It has headings and no periods. Add the rows."))
    names = sorted(set(columns.cmu_ids))
    places = {name: place for place, name in enumerate(names)}
    units = np.fromiter(map(places.__getitem__, columns.cmu_ids), np.int64)
    numbers = np.array(columns.numbers, np.int64)
    ordinals, day_places = np.unique(np.array(columns.ordinals, np.int64), return_inverse=True)
    days = [date.fromordinal(ordinal) for ordinal in ordinals.tolist()]
    moments = (units * len(days) + day_places) * (MOST_PERIODS + 1) + numbers
    order = np.argsort(moments, kind="stable")
    lengths = np.array([periods_in(day, LONDON) for day in days])[day_places]
    if faults := list(islice(_faults(columns, numbers, lengths, moments, order), MOST_FAULTS)):
        raise FileError(faults)
    dates = np.array(days, dtype=object)[day_places]
    edges = np.searchsorted(units[order], range(len(names) + 1)).tolist()
    return tuple(
        HalfHours(
            name,
            dates[rows].tolist(),
            numbers[rows].tolist(),
            {energy: values[rows].tolist() for energy, values in columns.energies.items()},
            columns.per_mwh,
        )
        for name, rows in zip(names, (order[a:b] for a, b in pairwise(edges)), strict=True)
    )


def _faults(
    columns: Columns, numbers: Whole, lengths: Whole, moments: Whole, order: Whole
) -> Iterator[Fault]:
    def fault(at: int, column: str, message: str) -> Fault:
        return Fault(columns.file, message, columns.rows[at], column, columns.cmu_ids[at] or None)

    def day_at(at: int) -> date:
        return date.fromordinal(columns.ordinals[at])

    for at in np.flatnonzero(numbers > lengths).tolist():
        message = f"{day_text(day_at(at))} has {lengths[at]} periods, so no period {numbers[at]}."
        yield fault(at, "period", f"{message} Correct the date or the period.")
    for place in np.flatnonzero(np.diff(moments[order]) == 0).tolist():
        first, again = int(order[place]), int(order[place + 1])
        period = Period(day_at(again), columns.numbers[again])
        yield fault(
            again, "period", f"{period} is repeated from row {columns.rows[first]}. Keep one."
        )
    for energy in (Energy.OBLIGATION, Energy.RESERVED):
        if energy in columns.energies:
            for at in np.flatnonzero(columns.energies[energy] < 0).tolist():
                yield fault(at, energy, "This cannot be below zero. Correct it.")
