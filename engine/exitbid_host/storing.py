"""What the server and the desktop share about stored files: whole writes, and versions."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

HELD_PATIENCE_S = 1.0
_HELD_PAUSE_S = 0.01
_NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)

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

    def __init__(self, folder: Path, system_error: OSError) -> None:
        unusual = f"the system says “{system_error.strerror}”"
        cause = _CAUSES.get(system_error.errno or 0, unusual)
        if isinstance(system_error, PermissionError) and system_error.filename2:
            name = Path(system_error.filename2).name
            cause = f"{name} is open in another program, or is read-only"
        super().__init__(f"The folder {folder} cannot be written, because {cause}")
        self.system_error = system_error


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turns the system's refusal to write into `NotWritten`."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise NotWritten(folder, error) from error


def when_free(change: Callable[[], T], *, waits: bool = True) -> T:
    """Tries for about a second, while another program holds the file.

    Windows will not replace, rename or remove a file that is open, if only in a virus scanner.
    """
    deadline = time.monotonic() + (HELD_PATIENCE_S if waits else 0)
    while True:
        try:
            return change()
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(_HELD_PAUSE_S)


def write_atomically(path: Path, data: bytes, *, is_passing: bool = False) -> None:
    """Writes so that a crash leaves the old file or the new one. Raises `NotWritten`.

    The file is readable by its owner alone: nearly all that Exitbid writes holds bids or keys.
    A passing note, soon to be written again, waits neither for the disk nor for another program.
    """
    draft = path.parent / f".exitbid-{secrets.token_hex(8)}.part"
    with writing_to(path.parent):
        if path.is_dir():
            # Windows would say only that access is denied, as it does of a file that is held.
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
        # Not `tempfile`: on Windows, before Python 3.13, it tries a forbidden folder for hours.
        descriptor = os.open(draft, _NEW_FILE, 0o600)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(data)
                file.flush()
                if not is_passing:
                    os.fsync(file.fileno())
            when_free(lambda: draft.replace(path), waits=not is_passing)
        except BaseException:
            with suppress(OSError):
                draft.unlink()
            raise
        if os.name == "posix" and not is_passing:
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def make_new_folder(within: Path, prefix: str) -> Path:
    """A folder of a name that is not in use, for its owner alone. Raises `NotWritten`."""
    folder = within / f"{prefix}{secrets.token_hex(4)}"
    with writing_to(within):
        folder.mkdir(mode=0o700)
    return folder


def remove_folder(folder: Path) -> None:
    when_free(lambda: shutil.rmtree(folder))


def system_error(error: OSError) -> OSError:
    """The system's own error, for a message that is about a file rather than its folder."""
    return error.system_error if isinstance(error, NotWritten) else error


def check_version(found: object, newest: int, *, if_newer: Exception) -> None:
    """Refuses what a newer Exitbid stored. Raises ValueError if `found` is not a version."""
    if not isinstance(found, int):
        raise ValueError("The version is not a whole number.")
    if found > newest:
        raise if_newer
