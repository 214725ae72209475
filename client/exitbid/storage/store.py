"""The `Store` interface for named documents, and a store of plain files."""

from pathlib import Path
from typing import Protocol

from exitbid_host.storing import write_atomically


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
        write_atomically(self._folder / f"{name}.json", data)
