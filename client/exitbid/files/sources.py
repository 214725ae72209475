"""A file or a paste that a table is read from, with the user's choices. See `reading.py`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from exitbid.files.column_uses import UNUSED, column_called
from exitbid.files.errors import Fault, FileError
from exitbid.files.formats import open_sheets
from exitbid.files.headers import Layout
from exitbid.files.reading import NOT_USED, Choices, Reading
from exitbid.files.sheets import Cancelled, Progress, Sheet, read_bytes

__all__ = ["Cancelled", "Progress", "Source", "named_source", "source_of"]


class Source:
    """The file is read whole, once, when a reader first asks, and is not held open.

    `progress` is called on the reader's thread with the share done, from 0 to 1. To stop the
    reader, it raises `Cancelled`.
    """

    def __init__(
        self,
        path: Path,
        choices: Choices | None = None,
        *,
        data: bytes | None = None,
        progress: Progress | None = None,
    ) -> None:
        """Given `data`, `path` only names it."""
        self.path, self.choices = path, choices or Choices()
        self.progress: Progress = progress or (lambda _share: None)
        self.reading: Reading | None = None
        """How the last reader took it."""
        self.is_pasted = False
        self._data = data
        self._sheets: list[Sheet] | None = None

    @classmethod
    def pasted(cls, text: str, name: str = "The pasted cells") -> "Source":
        source = cls(Path(name), data=text.encode(errors="replace"))
        source.is_pasted = True
        return source

    def choosing(self, choices: Choices) -> "Source":
        """The same content under other choices."""
        other = Source(self.path, choices, data=self._data, progress=self.progress)
        other.is_pasted, other._sheets = self.is_pasted, self._sheets
        return other

    def data(self) -> bytes:
        if self._data is None:
            self._data = read_bytes(self.path)
        return self._data

    def sheets(self) -> list[Sheet]:
        """A workbook's sheets, or a text under each separator that it might have."""
        if self._sheets is None:
            self._sheets = open_sheets(str(self.path), self.data())
        return self._sheets


def source_of(source: Path | Source, data: bytes | None = None) -> Source:
    return source if isinstance(source, Source) else Source(source, data=data)


@contextmanager
def named_source(
    path: Path,
    layout: Layout,
    sheet: str | None,
    columns: Mapping[str, str],
    data: bytes | None = None,
) -> Iterator[Source]:
    """For a program, which gives each field its heading and is told if either is unknown."""
    for name in columns.keys() - {*layout.columns, UNUSED}:
        message = f"“{name}” is no field of {layout.what}, which has {', '.join(layout.columns)}."
        raise FileError(Fault(str(path), message))
    chosen = {heading: NOT_USED if name == UNUSED else name for name, heading in columns.items()}
    source = Source(path, Choices(sheet=sheet, columns=chosen), data=data)
    try:
        yield source
    finally:
        for heading in chosen:
            if source.reading and not column_called(heading, source.reading.columns):
                raise FileError(Fault(source.reading.place, f"It has no column “{heading}”."))
