"""One reading of a table, on the worker, under the choices that are remembered or just made."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from exitbid.files.errors import Fault, FileError
from exitbid.files.reading import UNANSWERED, Choices, Reading
from exitbid.files.sources import Source
from exitbid.storage import import_choices
from exitbid.storage.import_choices import Remembered

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class ReadAttempt(Generic[T]):
    """What a reader made of a source: its value, or else the faults."""

    source: Source
    value: T | None = None
    faults: tuple[Fault, ...] = ()
    """But for those that an answer to a question would settle."""
    is_recalled: bool = False
    """Whether some of its choices are from an earlier import."""
    has_new_headings: bool = False
    """Choices were made for this file before, under other headings."""

    @property
    def reading(self) -> Reading | None:
        return self.source.reading


def attempt(read: Callable[[Source], T], source: Source) -> ReadAttempt[T]:
    try:
        return ReadAttempt(source, read(source))
    except FileError as error:
        questions = source.reading.questions if source.reading else []
        rows = {each.row for each in questions if each.refuses}
        faults = (
            each
            for each in error.faults
            if not (questions and (each.code == UNANSWERED or each.row in rows))
        )
        return ReadAttempt(source, faults=tuple(faults))


def first_attempt(
    kind: str, read: Callable[[Source], T], source: Source, earlier: Source | None = None
) -> ReadAttempt[T]:
    """`earlier` is the same file as it was last read."""
    latest = import_choices.choices_in(kind, earlier) if earlier else None
    tables = [*filter(None, [latest]), *import_choices.remembered(kind)]
    if source.choices == Choices():
        with suppress(FileError):  # The reader meets it too, and reports it.
            source = source.choosing(import_choices.recall_place(tables, source))
    found = _with_columns(read, source, tables, earlier.reading if earlier else None)
    if found.reading is None:
        return found
    return replace(
        found,
        is_recalled=found.source.choices != Choices(),
        has_new_headings=import_choices.had_other_headings(tables, found.source),
    )


def moved_attempt(kind: str, read: Callable[[Source], T], source: Source) -> ReadAttempt[T]:
    """On another sheet or heading row, whose headings may be remembered."""
    return _with_columns(read, source, import_choices.remembered(kind), None)


def _with_columns(
    read: Callable[[Source], T],
    source: Source,
    tables: Sequence[Remembered],
    earlier: Reading | None,
) -> ReadAttempt[T]:
    found = attempt(read, source)
    reading = found.reading
    if reading is None or source.choices.columns:
        return found
    choices = import_choices.recall_columns(tables, reading) or reading.choices
    if earlier and (earlier.signature, earlier.sheet) == (reading.signature, reading.sheet):
        choices = replace(
            choices,
            rows={**choices.rows, **_of_unchanged_rows(earlier, reading)},
            answers={**earlier.choices.answers, **choices.answers},
        )
    if choices == source.choices:
        return found
    return replace(attempt(read, source.choosing(choices)), is_recalled=True)


def _of_unchanged_rows(earlier: Reading, reading: Reading) -> dict[str, bool]:
    """A row that was left out for its price, or for being struck out, may have been mended."""
    chosen = earlier.choices.rows
    rows = range(1, min(earlier.height, reading.height) + 1) if chosen else ()
    return {
        at: chosen[at]
        for row in rows
        if (at := earlier.row_key(row)) in chosen and _looks(earlier, row) == _looks(reading, row)
    }


def _looks(reading: Reading, row: int) -> object:
    return reading.grid.rows[row - 1], reading.is_hidden(row), reading.grid.struck.get(row)
