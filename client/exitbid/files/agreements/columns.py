"""The columns of a unit's half-hourly file, read row by row or, if it is plain, all at once."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain
from math import lcm
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from exitbid.common.london import LONDON
from exitbid.files.agreements.cells import decimal, parse_day, parsed
from exitbid.files.agreements.day_rows import PERIOD_FIELDS, period_columns
from exitbid.files.encodings import decode
from exitbid.files.errors import FileError
from exitbid.files.headers import Layout, words
from exitbid.files.numerals import decimal_marks, parse_whole_number, plain
from exitbid.files.reading import AnswerOption, ColumnUse, Question, Reading
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import HEAD_ROWS
from exitbid.files.sources import Source, source_of
from exitbid.files.tables import read_table
from exitbid.files.units import is_unit
from exitbid_engine.agreements.periods import Energy, periods_in
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

WHEN = {"date": ("settlement date", "day"), "period": ("settlement period", "sp")}
WHEN_WORDS = {
    "date": "(?:settlement|sett|reading|read|trading|delivery) (?:date|day)",
    "period": "(?:settlement |sett |hh )?period(?: no| number| id)?|hh|half hour",
}
LAYOUT = Layout(
    "half-hourly data",
    {"cmu_id": ("cmu",), **WHEN, **{e.value: (e.removesuffix("_mwh"),) for e in Energy}},
    required=(("date",), ("period",), (Energy.OUTPUT.value, Energy.DEMAND.value)),
    numeric=tuple(Energy),
    unit="MWh",
    key="date",
    means={
        "cmu_id": "cmu (?:id|ref|reference)",
        **WHEN_WORDS,
        Energy.OBLIGATION: "alfco|(?:adjusted )?(?:load following )?(?:capacity )?obligation",
        Energy.OUTPUT: "(?:(?:metered|actual|net) )*(?:output|generation|export|delivered)"
        "(?: volume)?|metered(?: volume)?|quantity|qm",
        Energy.DEMAND: "(?:(?:metered|actual) )*demand",
    },
    unit_words="mwh|in",
    filler="bmu|unit|active|energy|half hourly|hh|total",
    other_unit=r"(?<![a-z])(?:[kMG]W|[kG]Wh|kVArh)\b|[£%]",
    may_mean={
        Energy.OUTPUT: "output|generation|export|volume|energy|quantity|[km]wh?"
        "|^(?:value|actual|(?:meter )?reading)$",
        Energy.DEMAND: "demand|consumption|import",
        Energy.OBLIGATION: "obligation",
        Energy.NOTIFIED: "notified|f?pn",
        Energy.SERVICES: "balancing|absvd|services?",
        Energy.TRADES: "trades?|traded",
        Energy.OFFERS: "offers?|boa",
        Energy.BIDS: "bids?|boa",
    },
    unrelated="price|gbp|cost",
    in_thousandths=tuple(Energy),
)
DAY_LAYOUT = Layout(
    "half-hourly data",
    {"cmu_id": ("cmu",), "date": WHEN["date"], **dict.fromkeys(PERIOD_FIELDS, ())},
    required=(("date",), PERIOD_FIELDS[1:2], PERIOD_FIELDS[45:46]),
    numeric=PERIOD_FIELDS,
    unit="MWh",
    key="date",
    means={name: LAYOUT.means[name] for name in ("cmu_id", "date")},
    by_position=period_columns,
    in_thousandths=PERIOD_FIELDS,
)
"""One row a day, as meter operators send it."""
MOST_PERIODS = 50
MOST_PLAIN_ROWS = 750_000
"""A year for 40 CMUs. A file that must be read row by row has the limit of every other table."""
_HEAD_CHARACTERS = 100_000
_MOST_PLAIN_CELLS = 5_000_000
_NEVER_BLANK = (Energy.OBLIGATION, Energy.OUTPUT, Energy.DEMAND, Energy.NOTIFIED)
_METER = re.compile(r"\b(?:bm ?unit|bmu|mpan|msid|meter (?:id|no|serial))\b")
_PERIOD_LABEL = re.compile(r"^(?:sp|hh|period|p) ?(?=[0-9])", re.IGNORECASE)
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
    reading: Reading


def read_columns(source: Path | Source) -> Columns:
    source = source_of(source)
    return _all_at_once(source) or row_by_row(source)


def parse_period(text: str) -> int:
    bare = plain(_PERIOD_LABEL.sub("", text), set)
    if not 1 <= (number := parse_whole_number(bare)) <= MOST_PERIODS:
        message = f"{quoted(text)} is not a period. Number them from 1, at midnight, to 48."
        raise Refusal(Problem("not-a-period", message))
    return number


def row_by_row(source: Path | Source) -> Columns:
    table = read_table(source, LAYOUT, DAY_LAYOUT)
    _doubt_meters(table)
    cmu_ids = [""] * len(table.rows)
    if table.has("cmu_id") and any(row.text("cmu_id") for row in table.rows):
        cmu_ids = _each(table, "cmu_id", partial(parsed, parse=str))
    ordinals = _each(table, "date", partial(parsed, parse=_ordinal))
    rows = [row.number for row in table.rows]
    if table.layout is DAY_LAYOUT:
        energy, cells = _energy_of_days(table), list(_day_cells(table))
        table.raise_faults()
        rows, cmu_ids = [rows[at] for at, _, _ in cells], [cmu_ids[at] for at, _, _ in cells]
        ordinals, numbers = [ordinals[at] for at, _, _ in cells], [each[1] for each in cells]
        values = {energy: [mwh for _, _, mwh in cells]}
    else:
        numbers = _each(table, "period", partial(parsed, parse=parse_period))
        values = {energy: _each(table, energy, _energy) for energy in Energy if table.has(energy)}
        table.raise_faults()
    per_mwh = lcm(*{mwh.denominator for column in values.values() for mwh in column})
    energies = {
        energy: np.array([v.numerator * (per_mwh // v.denominator) for v in column], dtype=object)
        for energy, column in values.items()
    }
    return Columns(table.file, rows, cmu_ids, ordinals, numbers, energies, per_mwh, table.reading)


def _doubt_meters(table: Table) -> None:
    """Several meters' rows would be taken for one unit's."""
    reading, asked = table.reading, "the meters are one unit"
    for column in () if table.has("cmu_id") else filter(_is_meter, reading.passed_over):
        meters = {reading.shown(row.number, column.index) for row in table.rows} - {""}
        if len(meters) > 1 and not reading.choices.answers.get(asked):
            answers = (
                AnswerOption("Each is a CMU", reading.with_column(column.index, "cmu_id")),
                AnswerOption("They are one unit", reading.choices.answering(asked, True)),
            )
            message = f"{quoted(column.name)} has {len(meters):,} different ids."
            remedy = f'They are read as one unit. If not, give --column cmu_id="{column.key}".'
            reading.questions.append(Question(message, answers, None, column.index, remedy))
            return


def _is_meter(column: ColumnUse) -> bool:
    return _METER.search(words(column.heading)) is not None


def _energy_of_days(table: Table) -> Energy:
    reading, asked = table.reading, "the figures are demand"
    if (is_demand := reading.choices.answers.get(asked)) is None:
        answers = (
            AnswerOption("Output", reading.choices.answering(asked, False)),
            AnswerOption("Demand", reading.choices.answering(asked, True)),
        )
        message = "With one row a day, no heading says whether the figures are output or demand."
        remedy = "They are read as output. For demand, give one row a period, with demand_mwh."
        reading.questions.append(Question(message, answers, remedy=remedy))
    return Energy.DEMAND if is_demand else Energy.OUTPUT


def _day_cells(table: Table) -> Iterator[tuple[int, int, Fraction]]:
    """A row's place, a period and its MWh. Those past the day's end may be blank or zero."""
    for at, row in enumerate(table.rows):
        try:
            length = periods_in(parse_day(row.text("date")), LONDON)
        except Refusal:
            continue
        for number, name in enumerate(PERIOD_FIELDS, 1):
            if not table.has(name):
                continue
            mwh = decimal(row, name, required=number <= length)
            if mwh is not None and (mwh or number <= length):
                yield at, number, mwh / 1000 if name in table.in_thousandths else mwh


def _ordinal(text: str) -> int:
    return parse_day(text).toordinal()


def _energy(row: TableRow, column: str) -> Fraction | None:
    value = decimal(row, column, required=column in _NEVER_BLANK)
    if value is None:
        return None if row.faulty else Fraction(0)
    return value / 1000 if column in row.table.in_thousandths else value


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


def _all_at_once(source: Source) -> Columns | None:
    """None unless the file is a clean CSV, where this gives just what `row_by_row` would."""
    try:
        cells, reading = _plain_cells(source)
        count = len(cells["date"])
        cmu_ids = _mapped(cells["cmu_id"], _plain_id) if "cmu_id" in cells else [""] * count
        ordinals, numbers = _mapped(cells["date"], _ordinal), _mapped(cells["period"], parse_period)
        texts = _with_points({energy: cells[energy] for energy in Energy if energy in cells})
        energies = {energy: _millionths(column) for energy, column in texts.items()}
    except (ValueError, csv.Error, FileError, Refusal):
        return None
    rows = range(2, count + 2)
    source.reading = reading
    return Columns(
        reading.file, rows, cmu_ids, ordinals, numbers, energies, _PLAIN_PER_MWH, reading
    )


def _plain_cells(source: Source) -> tuple[dict[str, list[str]], Reading]:
    """The reading shows only the first rows."""
    if source.choices.rows or source.choices.answers or source.choices.sheet:
        raise ValueError
    text = decode(str(source.path), source.data()).replace("\r\n", "\n").rstrip("\n") + "\n"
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
    if len(cells) != count * stride or cells[stride - 1 :: stride].count("\n") != count:
        raise ValueError
    start = "\n".join(text[:_HEAD_CHARACTERS].split("\n")[:-1][:HEAD_ROWS]).encode()
    table = read_table(Source(source.path, source.choices, data=start), LAYOUT, DAY_LAYOUT)
    reading = table.reading
    is_plain = table.layout is LAYOUT and not (table.in_thousandths or reading.left_out)
    if not is_plain or reading.first_row != 2 or len(reading.columns) != stride - 1:
        raise ValueError
    for column in reading.columns:
        if not column.field:
            values = set(cells[stride + column.index :: stride])
            if not column.has_values and values != {""}:
                raise ValueError
            if len(values) > 1 and (_is_meter(column) or any(map(is_unit, values))):
                raise ValueError
    if count > reading.height:
        reading.rows_not_shown = count - reading.height
    return {name: cells[stride + at :: stride] for name, at in table.positions.items()}, reading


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
