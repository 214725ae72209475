"""Prints for the terminal. A closed pipe or a narrow encoding never changes what a command does."""

import codecs
import errno
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

from exitbid.files.errors import printable

_PLAINER = "exitbid-plainer"
_STAND_INS = dict(zip("“”’–−×÷", '""\'--x/', strict=True)) | {"…": "...", "£": "GBP ", "€": "EUR "}
# Windows reports a closed pipe as an invalid argument.
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)


@contextmanager
def guarded() -> Iterator[None]:
    codecs.register_error(_PLAINER, _plainer)
    out, err = _Guarded(sys.stdout, "Standard output"), _Guarded(sys.stderr, "")
    with redirect_stdout(cast("TextIO", out)), redirect_stderr(cast("TextIO", err)):
        try:
            yield
        finally:
            out.flush()


class _Guarded:
    """Drops what nobody reads. Any other failure is raised, if the stream has a `name`."""

    def __init__(self, stream: TextIO | None, name: str) -> None:
        self._stream, self._name = stream, name
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors=_PLAINER)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        self._call("write", text)
        return len(text)

    def flush(self) -> None:
        self._call("flush")

    def _call(self, method: str, *words: str) -> None:
        if self._stream is None:
            return
        try:
            getattr(self._stream, method)(*words)
        except OSError as error:
            # Or Python would meet the failure again at exit, and change the status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._name and error.errno not in _READER_HAS_GONE:
                raise OSError(error.errno, error.strerror, self._name) from None


def _plainer(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(each) or ascii(each)[1:-1] for each in missing), error.end


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], alignments: str) -> None:
    """`alignments` has `<` or `>` for each column."""
    table = [list(map(printable, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = zip(row, alignments, widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
