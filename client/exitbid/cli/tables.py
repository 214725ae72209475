"""`--sheet` and `--column`, and what a command says of each table that it reads."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from exitbid.files.column_uses import UNUSED, column_called
from exitbid.files.errors import Fault, FileError
from exitbid.files.finding import sheet_named
from exitbid.files.headers import Layout
from exitbid.files.reading import NOT_USED, Choices, Reading
from exitbid.files.sources import Source
from exitbid.files.spelling import either, near, suggestion
from exitbid_engine.problems import Problem, Refusal


class _Column(NamedTuple):
    option: str
    field: str
    heading: str


@dataclass
class _Tables:
    """A command's tables by their options, and how those that are read so far were taken."""

    layouts: dict[str, Layout] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)


def add_table(parser: ArgumentParser, option: str, layout: Layout) -> None:
    """Lets `--sheet` and `--column` speak of the table that the option names."""
    if parser.get_default("tables") is None:
        parser.set_defaults(tables=_Tables())
        text = 'a workbook\'s sheet; with several tables, say whose: --sheet bids="Final bids"'
        parser.add_argument(
            "--sheet", metavar="[OPTION=]NAME", action="append", default=[], help=text
        )
        text = f'what a column is, by heading or letter: exit_price="Walk-away", or {UNUSED}=C'
        parser.add_argument(
            "--column",
            metavar="[OPTION.]FIELD=HEADING",
            type=_column,
            action="append",
            default=[],
            help=text,
        )
    parser.get_default("tables").layouts[option] = layout


def use_layout(arguments: Namespace, option: str, layout: Layout) -> None:
    """For an option whose kind of table depends on the auction."""
    arguments.tables.layouts[option] = layout


@contextmanager
def table(arguments: Namespace, option: str, path: Path | None = None) -> Iterator[Source]:
    """The option's file with the user's choices. Afterwards, says how it was read."""
    source = _source(arguments, option, path)
    columns = [each for each in arguments.column if option in _meant(arguments, each)]
    chosen = {each.heading: NOT_USED if each.field == UNUSED else each.field for each in columns}
    source.choices = Choices(sheet=_sheet(arguments, option), columns=chosen)
    try:
        yield source
    finally:
        if source.reading:
            _require_headings(arguments, source.reading, columns)
            _tell(arguments, option, source.reading)


def sources_json(arguments: Namespace) -> dict[str, object]:
    read = {option: each.reading for option, each in arguments.tables.sources.items()}
    return {"sources": {option: each.to_json() for option, each in read.items() if each}}


def _column(text: str) -> _Column:
    name, _, heading = text.partition("=")
    option, _, field_name = name.strip().rpartition(".")
    if not (field_name and heading.strip()):
        raise ArgumentTypeError('Write it like exit_price="Walk-away".')
    return _Column(option.removeprefix("--"), field_name, heading.strip())


def _source(arguments: Namespace, option: str, path: Path | None = None) -> Source:
    sources: dict[str, Source] = arguments.tables.sources
    if option not in sources:
        sources[option] = Source(path or getattr(arguments, option))
    return sources[option]


def _given(arguments: Namespace) -> list[str]:
    tables = arguments.tables
    return [name for name in tables.layouts if getattr(arguments, name) or name in tables.sources]


def _meant(arguments: Namespace, column: _Column) -> list[str]:
    """The options of the tables that have the field."""
    given, layouts = _given(arguments), arguments.tables.layouts
    if column.option and column.option not in given:
        raise _usage(f"--column names “{column.option}”, but the tables are {either(given)}.")
    options = [column.option] if column.option else given
    if found := [name for name in options if column.field in (*layouts[name].columns, UNUSED)]:
        if len(found) > 1 and len(column.heading) <= 2 and column.heading.isupper():
            example = f"{found[-1]}.{column.field}={column.heading}"
            raise _usage(f"Say which table's column that is, as in --column {example}.")
        return found
    fields = list(dict.fromkeys(name for option in options for name in layouts[option].columns))
    hint = suggestion(near(column.field, fields)) or f" Use {either([*fields, UNUSED])}."
    raise _usage(f"--column names “{column.field}”, which is no field.{hint}")


def _sheet(arguments: Namespace, option: str) -> str | None:
    """A sheet with no option is that of each workbook which has one of that name."""
    given, chosen = _given(arguments), None
    for text in arguments.sheet:
        whose, _, name = text.partition("=")
        if name and whose in arguments.tables.layouts:
            if whose not in given:
                raise _usage(f"--sheet names “{whose}”, but the tables are {either(given)}.")
            if whose == option:
                return str(name)
            continue
        books = [each for each in given if _source(arguments, each).sheets()[0].name]
        having = [each for each in books if sheet_named(text, _source(arguments, each).sheets())]
        if len(having) > 1 and not any(
            each.partition("=")[0] in having for each in arguments.sheet
        ):
            # One workbook for two tables: the sheet is the last one's, such as the bids'.
            having = (
                having[-1:] if len({str(getattr(arguments, h)) for h in having}) == 1 else having
            )
        if option in (having or books[-1:] or given[-1:]):
            chosen = text
    return chosen


def _require_headings(arguments: Namespace, reading: Reading, columns: list[_Column]) -> None:
    sources = arguments.tables.sources
    for column in columns:
        readings = [name in sources and sources[name].reading for name in _meant(arguments, column)]
        if all(each and not column_called(column.heading, each.columns) for each in readings):
            like = near(column.heading, (each.heading for each in reading.columns), likeness=0.6)
            message = f"It has no column “{column.heading}”, which --column names."
            raise FileError(Fault(reading.place, message + suggestion(like)))


def _tell(arguments: Namespace, option: str, reading: Reading) -> None:
    for name, source in arguments.tables.sources.items():
        if name != option and source.reading and source.reading.place == reading.place:
            for column, other in zip(reading.columns, source.reading.columns, strict=False):
                column.expected |= bool(other.field)
    for line in reading.account():
        print(line, file=sys.stderr)
    for warning in reading.warnings():
        print(f"Warning: {warning}", file=sys.stderr)


def _usage(message: str) -> Refusal:
    return Refusal(Problem("bad-option", message))
