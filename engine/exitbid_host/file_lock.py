"""Lets one process own a folder: a server's or a vault. The lock dies with its process."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

LOCK = "lock"


class InUse(Exception):
    """Another process, or another part of this one, owns the folder."""


# The first release's server locked the same file through SQLite, whose locks lie at 1 GiB and
# which on Linux cannot see an flock. Each version must still keep the other out.
if sys.platform == "win32":
    import msvcrt

    _THROUGH_SQLITES_BYTES = 2**30 + 512

    def _lock(file: BinaryIO) -> None:
        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, _THROUGH_SQLITES_BYTES)

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        # On macOS and NFS the two kinds are one, and a process would be kept out by itself.
        fcntl.lockf(file, fcntl.LOCK_UN)
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with suppress(OSError):
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)


def lock_folder(folder: Path, *, read_only: bool = False) -> BinaryIO:
    """Closing the result gives the folder up. Raises `InUse` or `OSError`."""
    path = folder / LOCK
    file: BinaryIO = path.open("rb") if read_only else path.open("a+b")
    try:
        _lock(file)
    except OSError as error:
        file.close()
        # Wine gives no cause.
        if isinstance(error, BlockingIOError | PermissionError) or not error.errno:
            raise InUse from None
        raise
    return file
