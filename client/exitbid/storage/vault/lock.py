"""Lets one running instance own a vault. The system drops the lock when the process dies."""

import io
import sys
from pathlib import Path
from typing import BinaryIO

from exitbid.storage.vault.errors import VaultInUse

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def own(folder: Path) -> BinaryIO:
    """Closing the result gives the vault up."""
    path = folder / "lock"
    file: BinaryIO
    try:
        file = path.open("ab")
    except OSError:
        # A vault that cannot be written must still open. A file that is only read can be locked.
        if not path.exists():
            return io.BytesIO()
        file = path.open("rb")
    try:
        _lock(file)
    except OSError as error:
        file.close()
        if isinstance(error, BlockingIOError | PermissionError):
            raise VaultInUse from None
        raise
    return file
