"""What the import step says of a file, its faults and the user's choices."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from exitbid.common.report import Report, Value
from exitbid.common.text import named
from exitbid.files.errors import Fault, printable
from exitbid.files.reading import Question, Reading
from exitbid.files.sources import Source
from exitbid.ui.importing.attempt import ReadAttempt

NEW_HEADINGS = (
    "The headings have changed since you chose this file’s columns. "
    "Check what each column is taken for."
)
CHOOSE_ABOVE = (
    "Choose the sheet and the row of headings, or click above a column to say what it is."
)
_MOST_NOTES = 3


def when_saved(source: Source) -> str:
    """`, saved today at 14:02`, by this desktop's clock. It asks the disk."""
    path = source.path
    try:
        if source.is_pasted:
            return ""
        saved = datetime.fromtimestamp(path.stat().st_mtime).astimezone()
        locks = (f"~${path.name}", f".~lock.{path.name}#")
        is_open = any(path.with_name(each).exists() for each in locks)
    except (OSError, OverflowError, ValueError):
        return ""
    day = (
        "today"
        if saved.date() == datetime.now().astimezone().date()
        else f"on {saved.day} {saved:%b %Y}"
    )
    unsaved = ". It is open: only what you have saved is read" if is_open else ""
    return f", saved {day} at {saved:%H:%M}{unsaved}"


def about(source: Source, saved: str) -> str:
    return printable(f"{source.path.name}{saved}. Nothing changes until you agree to it below.")


def asking(reading: Reading, question: Question) -> str:
    """One about a cell says which, since the same may be asked of the next."""
    if question.column is None or question.row is None or question.row < reading.first_row:
        return question.message
    return f"Row {question.row}, {reading.columns[question.column].name}: {question.message}"


def remedy(source: Source) -> str:
    if source.reading is None:
        return ""
    mend = "cancel and paste it again" if source.is_pasted else "mend the file and read it again"
    return f"Change how it is read above, or {mend}."


def about_choices(found: ReadAttempt[Any]) -> str:
    if found.is_recalled:
        return "It is read with the choices that you made last time."
    reading = found.reading
    if reading and reading.heading_row and (reading.choices.columns or reading.choices.sheet):
        return "Your choices will be remembered for a table with these headings."
    return ""


def notes(reading: Reading, *, is_brief: bool) -> str:
    """What the reader remarks on and, while the sheet is out of sight, how it was taken."""
    said = [
        _with_place(note) for note in reading.notes if note.row not in reading.remarks or is_brief
    ]
    if (more := len(said) - _MOST_NOTES) > 0:
        said = [*said[:_MOST_NOTES], f"And {more:,} more."]
    if reading.rows_not_shown:
        said.append(f"{reading.rows_not_shown:,} more rows are read, and are not shown.")
    if is_brief and reading.left_out:
        rows = [f"{row} ({why})" for row, why in sorted(reading.left_out.items())]
        said.append(f"Rows left out: {named(rows)}.")
    return "\n".join(map(printable, said))


def _with_place(note: Fault) -> str:
    if note.row:
        return f"Row {note.row}: {note.message}"
    return f"{note.column}: {note.message}" if note.column else note.message


def faults_report(faults: Sequence[Fault]) -> Report:
    rows: list[tuple[Value, ...]] = [
        (each.row, *(printable(text or "") for text in (each.column, each.cmu_id, each.message)))
        for each in faults
    ]
    return Report("What cannot be read", ("Row", "Column", "CMU", "Why, and what to do"), rows)
