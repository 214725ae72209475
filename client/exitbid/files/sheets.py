"""What text files and workbooks are both read into: rows of text, within limits."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from exitbid.files.errors import Fault, FileError, os_fault

MOST_BYTES = 100_000_000
MOST_ROWS = 200_000
LAST_ROW = MOST_ROWS + 1
"""Allows for the header. Titles and gaps count, so that a file is measured without parsing."""
MOST_TITLE_ROWS = 100
HEAD_ROWS = 200
"""Enough for the titles, the headings and some values."""

TOO_BIG = (
    f"It is over {MOST_BYTES // 10**6} MB, the most that Exitbid reads. "
    "Save only the rows that you need in a new file."
)
TOO_LONG = (
    f"It has over {MOST_ROWS:,} rows, the most that Exitbid reads. "
    "Save only the rows that you need in a new file."
)


Progress = Callable[[float], None]


class Cancelled(Exception):
    """Raised by a `Progress`, to stop a long read."""


class Number(str):
    """A workbook's number, so its point is a decimal point wherever it was saved."""

    display: str | None = None
    """What its cell shows, if it has a format."""
    places: int | None = None
    """The decimals that its format shows."""
    is_computed = False


class Unusable(str):
    """A cell that must not be taken for what it shows."""

    reason: str
    serves_as_text: bool
    display: str | None = None
    is_date = False
    code: str | None = None

    def __new__(cls, shown: str, reason: str, serves_as_text: bool = False) -> "Unusable":
        cell = super().__new__(cls, shown)
        cell.reason, cell.serves_as_text = reason, serves_as_text
        return cell


ERROR = Unusable("#ERROR", "The cell holds an Excel error value. Mend it, or type the value.")
NO_VALUE = Unusable(
    "=",
    "The cell holds a formula with no stored value. "
    "Recalculate and save the workbook in a spreadsheet, or type the value.",
)
DATE = "The cell holds a date or a time. Format it as a number and type the value again."
PERCENTAGE = "The cell holds a percentage. Format it as a number and type the value again."
MERGED = "The cell is merged with another. Unmerge them and give each its own value."


def number_cell(value: float) -> Number:
    # Nine places drop binary noise, and keep any decimal that somebody meant.
    return Number(f"{value:z.9f}".rstrip("0").rstrip("."))


def shown(cell: str) -> str:
    """The cell as a spreadsheet shows it."""
    display: str | None = getattr(cell, "display", None)
    return str(cell) if display is None else display


@dataclass(slots=True)
class Grid:
    """A sheet's cells, and what hides or cancels them. Rows count from 1, and columns from 0."""

    rows: list[list[str]]
    """From row 1. They may differ in length."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)
    """Each row's struck-out columns."""
    has_striking_rule: bool = False
    """A conditional format strikes out whichever cells meet it."""


@dataclass(slots=True)
class Sheet:
    """One sheet of a workbook, or a text under one separator. It is parsed only when asked for."""

    head: Callable[[], list[list[str]]]
    """Gives the first rows, in which to look for headings."""
    load: Callable[[Progress], Grid]
    name: str = ""
    hidden: bool = False
    separator: str = ""
    """Empty for a workbook's sheet."""
    _grid: Grid | None = None

    def grid(self, progress: Progress) -> Grid:
        if self._grid is None:
            self._grid = self.load(progress)
        return self._grid


def read_bytes(path: Path, most_bytes: int = MOST_BYTES, too_big: str = TOO_BIG) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for, so the read is limited too.
            if (size := path.stat().st_size) <= most_bytes:
                # Windows sets aside all the memory that a read asks for.
                data = file.read(size + 1)
                if len(data) > size:
                    data += file.read(most_bytes - size)
                if len(data) <= most_bytes:
                    return data
    except OSError as error:
        raise FileError(os_fault(path, error)) from error
    raise FileError(Fault(str(path), too_big))


def column_letters(index: int) -> str:
    """`A` for 0, `AA` for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
