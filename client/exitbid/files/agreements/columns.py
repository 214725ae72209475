"""The columns of a unit's half-hourly file, read row by row or, if it is plain, all at once."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain
from math import lcm
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from exitbid.files.agreements.cells import decimal, parse_day, parsed
from exitbid.files.encodings import decode
from exitbid.files.errors import FileError
from exitbid.files.headers import Layout, find_header
from exitbid.files.numerals import decimal_marks, parse_whole_number
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import Worksheet, read_bytes
from exitbid.files.tables import read_table
from exitbid_engine.agreements.periods import Energy
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

WHEN = {"date": ("settlement date", "day"), "period": ("settlement period", "sp")}
LAYOUT = Layout(
    "half-hourly data",
    {"cmu_id": ("cmu",), **WHEN, **{e.value: (e.removesuffix("_mwh"),) for e in Energy}},
    required=(("date",), ("period",), (Energy.OUTPUT.value, Energy.DEMAND.value)),
    numeric=tuple(Energy),
    unit="MWh",
)
MOST_PERIODS = 50
MOST_PLAIN_ROWS = 750_000
"""A year for 40 CMUs. A file that must be read row by row has the limit of every other table."""
_MOST_PLAIN_CELLS = 5_000_000
_NEVER_BLANK = (Energy.OBLIGATION, Energy.OUTPUT, Energy.DEMAND, Energy.NOTIFIED)
_PLAIN_PER_MWH = 10**6
_LONGEST_PLAIN_NUMBER = 15
_LARGEST_PLAIN_MWH = 10**8


@dataclass(frozen=True, slots=True)
class Columns:
    """A half-hourly file's values, a sequence for each column, in the file's order."""

    file: str
    rows: Sequence[int]
    cmu_ids: Sequence[str]
    ordinals: Sequence[int]
    numbers: Sequence[int]
    energies: dict[Energy, NDArray[Any]]
    per_mwh: int


def read_columns(path: Path) -> Columns:
    # A pipe can be read only once, so it takes the way that can name a fault.
    return (_all_at_once(path) if path.is_file() else None) or row_by_row(path)


def parse_period(text: str) -> int:
    if not 1 <= (number := parse_whole_number(text)) <= MOST_PERIODS:
        message = f"{quoted(text)} is not a period. Number them from 1, at midnight, to 48."
        raise Refusal(Problem("not-a-period", message))
    return number


def row_by_row(path: Path) -> Columns:
    table = read_table(path, LAYOUT)
    refuse_misspelt(table)
    cmu_ids = [""] * len(table.rows)
    if table.has("cmu_id") and any(row.text("cmu_id") for row in table.rows):
        cmu_ids = _each(table, "cmu_id", partial(parsed, parse=str))
    ordinals = _each(table, "date", partial(parsed, parse=_ordinal))
    numbers = _each(table, "period", partial(parsed, parse=parse_period))
    values = {energy: _each(table, energy, _energy) for energy in Energy if table.has(energy)}
    table.raise_faults()
    per_mwh = lcm(*{mwh.denominator for column in values.values() for mwh in column})
    energies = {
        energy: np.array([v.numerator * (per_mwh // v.denominator) for v in column], dtype=object)
        for energy, column in values.items()
    }
    rows = [row.number for row in table.rows]
    return Columns(table.file, rows, cmu_ids, ordinals, numbers, energies, per_mwh)


def refuse_misspelt(table: Table) -> None:
    """A column passed over would change the sums without a word."""
    others = filter(None, table.header.others.values())
    table.faults += filter(None, (table.header.misspelt(table.file, name) for name in others))


def _ordinal(text: str) -> int:
    return parse_day(text).toordinal()


def _energy(row: TableRow, column: str) -> Fraction | None:
    value = decimal(row, column, required=column in _NEVER_BLANK)
    return Fraction(0) if value is None and not row.faulty else value


def _each(table: Table, column: str, read: Callable[[TableRow, str], T | None]) -> list[T]:
    """Reads each spelling once. A faulty cell is left out, and its fault is on the table."""
    at, values = table.index[column], []
    seen: dict[tuple[type, str], T] = {}
    for row in table.rows:
        spelling = type(row.cells[at]), row.cells[at]
        value = seen.get(spelling)
        if value is None and (value := read(row, column)) is not None:
            seen[spelling] = value
        if value is not None:
            values.append(value)
    return values


def _all_at_once(path: Path) -> Columns | None:
    """None unless the file is a clean CSV, where this gives just what `row_by_row` would."""
    try:
        cells = _plain_cells(path)
        count = len(cells["date"])
        cmu_ids = _mapped(cells["cmu_id"], _plain_id) if "cmu_id" in cells else [""] * count
        ordinals, numbers = _mapped(cells["date"], _ordinal), _mapped(cells["period"], parse_period)
        texts = _with_points({energy: cells[energy] for energy in Energy if energy in cells})
        energies = {energy: _millionths(column) for energy, column in texts.items()}
    except (ValueError, csv.Error, FileError, Refusal):
        return None
    rows = range(2, count + 2)
    return Columns(str(path), rows, cmu_ids, ordinals, numbers, energies, _PLAIN_PER_MWH)


def _plain_cells(path: Path) -> dict[str, list[str]]:
    text = decode(str(path), read_bytes(path)).replace("\r\n", "\n").rstrip("\n") + "\n"
    mark = next((each for each in ",;\t" if each in text[: text.index("\n")]), ",")
    count = text.count("\n")
    if not 1 < count <= MOST_PLAIN_ROWS or "\r" in text or text.count(mark) > _MOST_PLAIN_CELLS:
        raise ValueError
    # Each row's end is kept as a cell, so that one look shows every row to be of one width.
    if '"' in text:
        rows = csv.reader(
            io.StringIO(text.replace("\n", f'{mark}"\n"\n')), delimiter=mark, strict=True
        )
        cells = list(chain.from_iterable(rows))
    else:
        cells = text.replace("\n", f"{mark}\n{mark}").split(mark)[:-1]
    stride = cells.index("\n") + 1
    header = find_header(Worksheet(iter([(1, cells[: stride - 1])])), [LAYOUT])
    if len(cells) != count * stride or cells[stride - 1 :: stride].count("\n") != count:
        raise ValueError
    if header is None or any(header.faults("")):
        raise ValueError
    if any(header.misspelt("", name) for name in header.others.values() if name):
        raise ValueError
    return {name: cells[stride + at :: stride] for name, at in header.positions.items()}


def _plain_id(text: str) -> str:
    if not (text.isascii() and text[:1].isalnum() and text == text.strip()):
        raise ValueError(text)
    return text


def _mapped(cells: list[str], parse: Callable[[str], T]) -> list[T]:
    return list(map({text: parse(text) for text in set(cells)}.__getitem__, cells))


def _with_points(columns: dict[Energy, list[str]]) -> dict[Energy, list[str]]:
    """Commas are decimal only if no number has a point and one, such as 0,25, can only be so."""
    joined = {energy: ";".join(cells) for energy, cells in columns.items()}
    whole = f";{';'.join(joined.values())};"
    if "," not in whole:
        return columns
    is_shown = any(decimal_marks([cell]) == {","} for cell in chain(*columns.values()))
    if not is_shown or any(odd in whole for odd in (".", ";,", "-,", ",;")):
        raise ValueError
    pointed = {energy: text.replace(",", ".").split(";") for energy, text in joined.items()}
    if any(len(pointed[energy]) != len(cells) for energy, cells in columns.items()):
        raise ValueError
    return pointed


def _millionths(cells: list[str]) -> NDArray[np.int64]:
    """Exact: no two decimals of up to 15 digits share a float, so the round trip is proof."""
    if "".join(cells).encode().translate(None, b"0123456789.-"):
        raise ValueError
    floats = np.fromiter(map(float, cells), np.float64, len(cells))
    if max(map(len, cells)) > _LONGEST_PLAIN_NUMBER or np.abs(floats).max() > _LARGEST_PLAIN_MWH:
        raise ValueError
    scaled = np.rint(floats * _PLAIN_PER_MWH)
    if (scaled / _PLAIN_PER_MWH != floats).any():
        raise ValueError
    return scaled.astype(np.int64)
