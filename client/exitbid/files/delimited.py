"""Reads CSV and TSV text into rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice

from exitbid.files.encodings import decode
from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import HEAD_ROWS, MOST_ROWS, TOO_LONG, Grid, Progress, Sheet

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_SPACE_AFTER_QUOTE = re.compile(r'(?<=[^"]") +(?=[,;\t|\r\n]|\Z)')
_EMPTY = "\r\n\0 ,;\t"
_LINE_END = re.compile(r"[\r\n]")
_LONGEST_LINE = 1_000_000
_ROWS_A_STEP = 4096

_FORMULA_START = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def readings(file: str, data: bytes) -> list[Sheet]:
    """The text under each separator that it might have. Nothing is parsed until it is asked for."""
    end = len(data.rstrip(_EMPTY.encode()))
    if max(data.count(b"\n", 0, end), data.count(b"\r", 0, end)) > MOST_ROWS:
        raise FileError(Fault(file, TOO_LONG))
    text, separators = decode(file, data), _SEPARATORS
    if declared := _DECLARED.match(text):
        # A spreadsheet hides this line, so it is not counted as a row.
        text, separators = text[declared.end() :], declared[1]
    if '" ' in text:
        text = _SPACE_AFTER_QUOTE.sub("", text)
    encoded = _without_empty_end(text).encode()
    return [_sheet(file, encoded, mark) for mark in separators]


def escaped(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unescaped(text: str) -> str:
    """Undoes `escaped`, and the `="007"` with which other programs keep leading zeros."""
    if text.startswith("'") and _FORMULA_START.match(text):
        return text[1:]
    wrapped = _TEXT_FORMULA.fullmatch(text)
    return wrapped[1] if wrapped else text


def _without_empty_end(text: str) -> str:
    """A spreadsheet may save a million empty rows below the table."""
    line_end = _LINE_END.search(text, len(text.rstrip(_EMPTY)))
    return text[: line_end.start()] if line_end else text


def _sheet(file: str, encoded: bytes, separator: str) -> Sheet:
    @cache
    def head() -> list[list[str]]:
        rows: list[list[str]] = []
        with suppress(FileError):  # Under the wrong separator, good quoting looks bad.
            rows.extend(islice(_rows(file, encoded, separator), HEAD_ROWS))
        return rows

    def load(progress: Progress) -> Grid:
        rows: list[list[str]] = []
        unread, count = _rows(file, encoded, separator), encoded.count(b"\n") + 1
        while step := list(islice(unread, _ROWS_A_STEP)):
            rows += step
            progress(min(1, len(rows) / count))
        return Grid(rows)

    return Sheet(head, load, separator=separator)


def _rows(file: str, encoded: bytes, separator: str) -> Iterator[list[str]]:
    # Strict, since a lenient reader lets one stray quotation mark swallow the rows after it.
    reader = csv.reader(_lines(encoded), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for cells in reader:
            number += 1
            yield cells
    except csv.Error as error:
        message = (
            "A quotation mark is not closed, or a cell or row is far too long. "
            "Mend this row, or save the table again from a spreadsheet."
        )
        raise FileError(Fault(file, message, number + 1)) from error


def _lines(encoded: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(encoded), encoding="utf-8", newline=None)
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise csv.Error
        yield line
