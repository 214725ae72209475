"""What the user chose when importing a table, kept for the next with the same headings.

It is outside the vault, so that a rehearsal never prompts. Names, headings and ids are stored only
as digests, and nothing is stored that was made from a price.
"""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256

from exitbid.common.places import home
from exitbid.files.reading import NO_HEADINGS, Choices, Reading
from exitbid.files.sources import Source
from exitbid.files.spelling import key
from exitbid.storage.documents import FolderStore, load_document
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.codec import encode

_NAME, _VERSION = "imports", 1
_MOST_TABLES = 200

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Remembered:
    """The choices for one kind of table under one set of headings."""

    kind: str
    signature: str
    """`Reading.signature`."""
    file: str
    """A digest of the file's name."""
    workbook: str
    """A digest of the sheets' names. With one more sheet, the user is asked again which to read."""
    headings: str
    """A digest of the heading row, by which it is found."""
    sheet: int | None = None
    """Its place, if the user chose it."""
    is_row_chosen: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    """Each chosen field, by the column's letters."""
    rows: Mapping[str, bool] = field(default_factory=dict)
    """Whether a hidden or struck-out row is used, by a digest of its place, label and marks."""


@dataclass(frozen=True, slots=True)
class _Document:
    version: int
    tables: tuple[Remembered, ...]
    """The latest first."""


def remembered(kind: str) -> list[Remembered]:
    """The latest first. If they cannot be read, the user is only asked again."""
    try:
        return [each for each in _load() if each.kind == kind]
    except (Refusal, OSError) as error:
        _log.warning("The choices of earlier imports were not read: %s", error)
        return []


def remember(table: Remembered) -> None:
    """Raises `Refusal` or `OSError`. A document that cannot be read is left as it is."""
    others = [
        each
        for each in _load()
        if each.kind != table.kind or (each.file, each.workbook) != (table.file, table.workbook)
    ]
    document = _Document(_VERSION, (table, *others)[:_MOST_TABLES])
    home().mkdir(parents=True, exist_ok=True)
    FolderStore(home()).save(_NAME, encode(document))


def choices_in(kind: str, source: Source) -> Remembered | None:
    """What is to be remembered of a source that has been read. Nothing, without headings."""
    reading = source.reading
    if reading is None or reading.heading_row == NO_HEADINGS:
        return None
    chosen, names = reading.choices, [each.name for each in reading.sheets]
    marked = _marked_rows(reading) if chosen.rows else {}
    return Remembered(
        kind=kind,
        signature=reading.signature,
        file=_digest([source.path.name]),
        workbook=_workbook(source),
        headings=_headings(reading.grid.rows[reading.heading_row - 1]),
        sheet=names.index(chosen.sheet) if chosen.sheet in names else None,
        is_row_chosen=chosen.heading_row is not None,
        columns={
            c.letters: chosen.columns[c.key] for c in reading.columns if c.key in chosen.columns
        },
        rows={digest: chosen.rows[at] for digest, at in marked.items() if at in chosen.rows},
    )


def recall_place(tables: Iterable[Remembered], source: Source) -> Choices:
    """The sheet and the heading row that were chosen, if the same headings are still there."""
    workbook, sheets = _workbook(source), source.sheets()
    for table in tables:
        if table.workbook != workbook:
            continue
        chosen = None if table.sheet is None else sheets[table.sheet : table.sheet + 1]
        for sheet in chosen or (sheets if table.is_row_chosen else ()):
            found = [_headings(cells) for cells in sheet.head()]
            if table.headings in found:
                row = found.index(table.headings) + 1 if table.is_row_chosen else None
                return Choices(sheet=sheet.name or None, heading_row=row)
    return Choices()


def recall_columns(tables: Iterable[Remembered], reading: Reading) -> Choices | None:
    """The reading's choices with the columns and rows that were chosen under the same headings."""
    table = next((each for each in tables if each.signature == reading.signature), None)
    if table is None or reading.heading_row == NO_HEADINGS:
        return None
    marked = _marked_rows(reading) if table.rows else {}
    return replace(
        reading.choices,
        columns={
            c.key: table.columns[c.letters] for c in reading.columns if c.letters in table.columns
        },
        rows={at: table.rows[digest] for digest, at in marked.items() if digest in table.rows},
    )


def had_other_headings(tables: Iterable[Remembered], source: Source) -> bool:
    """Whether choices were made for a file of this name, and no longer apply."""
    file = _digest([source.path.name])
    last = next((each for each in tables if each.file == file), None)
    if last is None or source.reading is None or source.is_pasted:
        return False
    was_chosen = last.columns or last.is_row_chosen or last.sheet is not None
    return bool(was_chosen) and last.signature != source.reading.signature


def _load() -> tuple[Remembered, ...]:
    document = load_document(FolderStore(home()), _NAME, _Document, _VERSION)
    return document.tables if document else ()


def _marked_rows(reading: Reading) -> dict[str, str]:
    """The key of each hidden or struck-out row, by its digest. One that starts with a figure has
    none, since a price could be found from its digest by trying them all."""
    grid, found = reading.grid, {}
    for row in grid.hidden_rows | grid.struck.keys():
        at = reading.row_key(row) if row <= reading.height else ""
        if at.partition(":")[2][:1].isalpha():
            marks = f"{row in grid.hidden_rows} {sorted(grid.struck.get(row, ()))}"
            found[_digest([at, marks])] = at
    return found


def _workbook(source: Source) -> str:
    return _digest([sheet.name for sheet in source.sheets() if sheet.name])


def _headings(cells: Sequence[str]) -> str:
    return _digest([key(cell) for cell in cells])


def _digest(words: Sequence[str]) -> str:
    return sha256("\n".join(words).rstrip().encode(errors="replace")).hexdigest()[:32]
