"""How a table was read: the user's choices, what became of each column and row, and what to ask.

Every reader of a table takes a `sources.Source` where it takes a path, and leaves a `Reading` on
it, whether it returns or raises:

    source = Source(path)                    # or Source.pasted(text)
    try:
        bids = read_bids(source, cmus)
    except FileError as error:               # `Cancelled` if `progress` asked to stop
        faults = error.faults
    reading = source.reading                 # None if the file could not even be opened
    reading.shown(5, 2), reading.row(5), reading.columns[2], reading.questions

    choices = reading.with_column(2, "exit_price")   # or with_row, or a question's answer
    source = source.choosing(choices)        # keeps the opened file; now read it again

The window goes on only when there is no question and no fault. A new `Source` reads the file
afresh, and `storage/import_choices.py` remembers the choices.

Rows are numbered from 1, as a spreadsheet shows them, and columns from 0.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from exitbid.files.errors import Fault
from exitbid.files.sheets import Grid, column_letters, shown
from exitbid.files.spelling import key

NOT_USED = ""
"""In place of a field, for a column that is not read."""
NO_HEADINGS = 0
"""In place of the heading row's number."""

_MOST_NAMED = 12


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user has said about a file. What is not said here is found, or asked.

    The keys of rows and answers hold the cells' values, so one that has changed is asked again.
    """

    sheet: str | None = None
    heading_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A field or `NOT_USED`, by a column's heading or letters."""
    rows: Mapping[str, bool] = field(default_factory=dict)
    """Whether a row is used, by `Reading.row_key`."""
    answers: Mapping[str, bool] = field(default_factory=dict)
    """To the other questions, such as whether to round a cell."""

    def answering(self, question: str, answer: bool) -> "Choices":
        return replace(self, answers={**self.answers, question: answer})


@dataclass(frozen=True, slots=True)
class AnswerOption:
    """One answer to a question: a button's words, and the choices with which to read again."""

    label: str
    choices: Choices


@dataclass(frozen=True, slots=True)
class Question:
    """What only the user can settle. The window asks; a command warns, or else refuses."""

    message: str
    """What is in doubt, in a sentence or two."""
    answers: tuple[AnswerOption, ...] = ()
    """A column's question is also settled by `with_column`, and a row's by `with_row`."""
    row: int | None = None
    column: int | None = None
    remedy: str = ""
    """What a command adds, since it cannot ask."""
    refuses: bool = False
    """The reader also gives it as a fault, whose code is `UNANSWERED` unless it is a cell's."""


UNANSWERED = "unanswered"


@dataclass(frozen=True, slots=True)
class SheetName:
    """One of a workbook's sheets."""

    name: str
    hidden: bool = False


@dataclass(slots=True)
class ColumnUse:
    """What became of one column."""

    index: int
    heading: str
    key: str
    """Its key in `Choices.columns`."""
    field: str = NOT_USED
    why: str = ""
    """Such as `by its heading`, `by its values`, `as chosen` or `hidden`."""
    has_values: bool = False
    hidden: bool = False
    asked: bool = False
    """A question about the whole column is open."""
    expected: bool = False
    """It is not read, but belongs in such a file, so a command says nothing of it."""

    @property
    def letters(self) -> str:
        return column_letters(self.index)

    @property
    def name(self) -> str:
        """For messages."""
        return self.heading or f"column {self.letters}"


@dataclass(frozen=True, slots=True)
class RowUse:
    """What became of one row."""

    used: bool
    why: str = ""
    """Such as `a total` or `struck out`; or, if it is used, `as shown (22.3712)` or nothing."""
    asked: bool = False
    """A question about it, or about one of its cells, is open."""


@dataclass(slots=True)
class Reading:
    """One sheet as the user knows it, and how a reader took it."""

    file: str
    what: str
    """Such as `a bid table`."""
    fields: Mapping[str, str]
    """What a column can be, each with its label."""
    choices: Choices
    sheets: Sequence[SheetName]
    """Empty for a text file or a paste."""
    sheet: str
    grid: Grid
    heading_row: int = NO_HEADINGS
    first_row: int = 1
    """The first below the headings, which may take two rows."""
    columns: list[ColumnUse] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)
    """Why, for each row that has values and is not used."""
    remarks: dict[int, str] = field(default_factory=dict)
    """A few words on a row that is used."""
    questions: list[Question] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    """What the user should know and need not answer."""
    rows_not_shown: int = 0
    """Rows of a long and plain file that were read, and are not in `grid`."""
    is_published: bool = False
    """It is a publisher's own file, whose other rows a command does not list."""

    @property
    def height(self) -> int:
        return len(self.grid.rows)

    @property
    def place(self) -> str:
        """The file, and the sheet if there are several."""
        return f"{self.file}, sheet {self.sheet}" if len(self.sheets) > 1 else self.file

    @property
    def signature(self) -> str:
        """The same for the same kind of table under the same headings."""
        words = [self.what, *(key(column.heading) for column in self.columns)]
        return hashlib.sha256("\n".join(words).rstrip().encode()).hexdigest()[:32]

    @property
    def passed_over(self) -> list[ColumnUse]:
        return [column for column in self.columns if column.has_values and not column.field]

    def shown(self, row: int, column: int) -> str:
        """The cell as the spreadsheet shows it."""
        cells = self.grid.rows[row - 1]
        return shown(cells[column]) if column < len(cells) else ""

    def is_struck(self, row: int, column: int) -> bool:
        return column in self.grid.struck.get(row, ())

    def is_hidden(self, row: int) -> bool:
        return row in self.grid.hidden_rows

    def row(self, row: int) -> RowUse:
        """A row of headings, or an empty one, is not used and has no reason."""
        asked = any(question.row == row for question in self.questions)
        if row in self.left_out:
            return RowUse(used=False, why=self.left_out[row], asked=asked)
        used = row >= self.first_row and any(map(str.strip, self.grid.rows[row - 1]))
        return RowUse(used=used, why=self.remarks.get(row, ""), asked=asked)

    def row_key(self, row: int) -> str:
        first = next((cell.strip() for cell in self.grid.rows[row - 1] if cell.strip()), "")
        return f"{row}:{first[:40]}"

    def with_sheet(self, name: str) -> Choices:
        """What was said of another sheet is dropped."""
        return replace(self.choices, sheet=name) if name == self.sheet else Choices(sheet=name)

    def with_heading_row(self, row: int) -> Choices:
        return Choices(sheet=self.choices.sheet, heading_row=row)

    def with_column(self, column: int, field: str) -> Choices:
        """The column that had the field is then not used."""
        chosen = {at: NOT_USED if was == field else was for at, was in self.choices.columns.items()}
        chosen |= {each.key: NOT_USED for each in self.columns if field and each.field == field}
        return replace(self.choices, columns=chosen | {self.columns[column].key: field})

    def with_row(self, row: int, used: bool) -> Choices:
        return self.with_rows([row], used)

    def with_rows(self, rows: Sequence[int], used: bool) -> Choices:
        chosen = dict.fromkeys(map(self.row_key, rows), used)
        return replace(self.choices, rows={**self.choices.rows, **chosen})

    def fault(self, question: Question, code: str | None = None) -> Fault:
        """A question as a command gives it."""
        column = None if question.column is None else self.columns[question.column].name
        message = f"{question.message} {question.remedy}".strip()
        return Fault(self.place, message, question.row, column if question.row else None, code=code)

    def warnings(self) -> list[Fault]:
        """The open questions that did not stop the reading."""
        return [self.fault(question) for question in self.questions if not question.refuses]

    def account(self) -> list[Fault]:
        """What was passed over or left out, and the notes. Nothing for a clean table."""
        lines = []
        others = [each for each in self.sheets if each.name != self.sheet]
        if names := [f"“{each.name}”{' (hidden)' * each.hidden}" for each in others]:
            lines.append(f"This sheet is read, and not {_some(names)}.")
        unread = [each for each in self.passed_over if not (each.expected or each.asked)]
        if unread:
            lines.append(f"Columns passed over: {', '.join(map(_described, unread))}.")
        asked = {question.row for question in self.questions}
        rows = [] if self.is_published else sorted(self.left_out.keys() - asked)
        if rows:
            listed = [f"{row} ({self._brief(row)} is {self.left_out[row]})" for row in rows]
            lines.append(f"Rows left out: {_some(listed)}.")
        return [Fault(self.place, line) for line in lines] + self.notes

    def to_json(self) -> dict[str, Any]:
        """An entry of a command's `sources`."""
        left_out = [] if self.is_published else sorted(self.left_out.items())
        return {
            "file": self.file,
            "sheet": self.sheet or None,
            "other_sheets": [each.name for each in self.sheets if each.name != self.sheet],
            "is_published": self.is_published,
            "heading_row": self.heading_row or None,
            "columns": {each.field: each.name for each in self.columns if each.field},
            "passed_over": [each.name for each in self.passed_over],
            "left_out": [{"row": row, "reason": why} for row, why in left_out],
            "warnings": list(map(str, self.warnings())),
            "notes": list(map(str, self.notes)),
        }

    def _brief(self, row: int) -> str:
        text = next((shown(cell).strip() for cell in self.grid.rows[row - 1] if cell.strip()), "")
        return f"“{text[:40]}{'…' * (len(text) > 40)}”"


def _described(column: ColumnUse) -> str:
    if not column.heading:
        return f"{column.name} (no heading)"
    asides = [column.letters * (column.key != column.heading), "hidden" * column.hidden]
    aside = ", ".join(filter(None, asides))
    return f"“{column.heading[:60]}”" + f" ({aside})" * bool(aside)


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more
