"""Where a desktop keeps its versioned documents. One that cannot be read is left alone."""

from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TypeVar

from exitbid.common.listeners import Listeners, call_isolated
from exitbid.common.runner import Lane, Runner
from exitbid.storage.vault.cipher import Cipher
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.codec import RepeatEncoder, check_json_version, decode
from exitbid_host.storing import write_atomically

T = TypeVar("T")


class Store(Protocol):
    """Named documents. A save is whole and on disk when it returns; a failure is an OSError."""

    def load(self, name: str) -> bytes | None: ...

    def save(self, name: str, data: bytes) -> None: ...


class FolderStore:
    """A `Store` of plain files, for what holds no real price and must need no passphrase."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, name: str) -> bytes | None:
        try:
            return (self._folder / f"{name}.json").read_bytes()
        except FileNotFoundError:
            return None

    def save(self, name: str, data: bytes) -> None:
        write_atomically(self._folder / f"{name}.json", data)


class SealedStore:
    """A `Store` of encrypted files outside the vault, each bound to its name."""

    def __init__(self, folder: Path, cipher: Cipher) -> None:
        self._folder, self._cipher = folder, cipher

    def load(self, name: str) -> bytes | None:
        try:
            sealed = (self._folder / f"{name}.sealed").read_bytes()
        except FileNotFoundError:
            return None
        if (data := self._cipher.unseal(sealed, name.encode())) is None:
            raise _damaged(name)
        return data

    def save(self, name: str, data: bytes) -> None:
        write_atomically(self._folder / f"{name}.sealed", self._cipher.seal(data, name.encode()))


def load_document(store: Store, name: str, shape: type[T], newest_version: int) -> T | None:
    data = store.load(name)
    if data is None:
        return None
    newer = Problem(
        "newer-document", f"The saved “{name}” is from a newer Exitbid. Upgrade to open it."
    )
    try:
        check_json_version(data, newest_version, if_newer=Refusal(newer))
        return decode(shape, data)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _damaged(name) from None


def _damaged(name: str) -> Refusal:
    message = f"The saved “{name}” is damaged. It has been left as it is."
    return Refusal(Problem("damaged-document", message))


class Saver:
    """Keeps one document saved in the background. A burst of changes costs two writes."""

    def __init__(
        self, store: Store, name: str, runner: Runner, snapshot: Callable[[], object]
    ) -> None:
        self._store, self._name, self._runner, self._snapshot = store, name, runner, snapshot
        self._encode = RepeatEncoder()
        self._writing = False
        self._waiting: list[Callable[[bool], object] | None] = []
        self.problem: str | None = None
        """Why the last write failed, and in which folder: a sentence with no full stop."""
        self.problem_changed: Listeners[[]] = Listeners()

    def save(self, then: Callable[[bool], object] | None = None) -> None:
        """`then` is told whether the document, as it is now, reached the disk."""
        self._waiting.append(then)
        if not self._writing:
            self._write()

    def flush(self) -> None:
        """Queues the last write now, for a window that is closing."""
        if self._waiting or self.problem:
            self._write()

    def _write(self) -> None:
        waiting, self._waiting, self._writing = self._waiting, [], True
        document = self._snapshot()

        def finished(error: Exception | None) -> None:
            self._writing = False
            problem = str(getattr(error, "strerror", None) or error) if error else None
            if problem != self.problem:
                self.problem = problem
                self.problem_changed.notify()
            for then in filter(None, waiting):
                call_isolated(then, error is None)
            if self._waiting and not self._writing:
                self._write()

        self._runner.run(
            Lane.DISK,
            lambda: self._store.save(self._name, self._encode(document)),
            finished,
            finished,
        )
