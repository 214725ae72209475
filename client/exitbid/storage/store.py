"""The `Store` interface for named documents, and a store of plain files."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from exitbid.files.atomic import write_atomically

_CAUSES = {
    errno.ENOSPC: "its disk is full",
    errno.EDQUOT: "you have used all the space that you are allowed there",
    errno.EROFS: "it is read-only",
    errno.EACCES: "you do not have permission to change it",
    errno.EPERM: "you do not have permission to change it",
    errno.ENOENT: "it is no longer there",
    errno.ENOTDIR: "it is not a folder",
    errno.EISDIR: "a folder in it has the name of a file that Exitbid needs",
    errno.EIO: "its disk has failed or been disconnected",
}


class NotWritten(OSError):
    """The system refused a write. Its text names the folder and the cause, and has no full stop."""


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turns the system's refusal to write into `NotWritten`."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        cause = _CAUSES.get(error.errno, f"the system says “{error.strerror}”")
        raise NotWritten(f"The folder {folder} cannot be written, because {cause}") from error


class Store(Protocol):
    """Named documents. A save is whole and on disk when it returns; a failure is an OSError."""

    def load(self, name: str) -> bytes | None: ...

    def save(self, name: str, data: bytes) -> None: ...


class FolderStore:
    """A `Store` of plain files, for rehearsals, which must never prompt for a keyring."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, name: str) -> bytes | None:
        try:
            return (self._folder / f"{name}.json").read_bytes()
        except FileNotFoundError:
            return None

    def save(self, name: str, data: bytes) -> None:
        with writing_to(self._folder):
            write_atomically(self._folder / f"{name}.json", data)
