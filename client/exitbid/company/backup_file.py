"""The envelope of a company's backup: bytes, encrypted under a passphrase of their own.

The file is a mark, the version, a salt, the sealed size, the sealed bytes, and a SHA-256 of all
that. Every later version keeps the mark, the version and the checksum where they are.
"""

import hashlib
import secrets
import struct
from dataclasses import dataclass
from pathlib import Path

from exitbid.files.errors import Fault, FileError
from exitbid.files.exports import write_file
from exitbid.files.sheets import read_bytes
from exitbid.storage.vault.cipher import seal, unseal
from exitbid.storage.vault.errors import WrongPassphrase
from exitbid.storage.vault.header import require_long_enough, stretch

SUFFIX = ".exitbackup"
VERSION = 1
MOST_BYTES = 250_000_000
NEWER = "It was made by a newer Exitbid. Update Exitbid to restore it."

_MARK = b"exitbid-backup\n"
_SALT_BYTES = 16
_HEAD = struct.Struct(f">{len(_MARK)}sH{_SALT_BYTES}sQ")
_CHECKSUM_BYTES = 32
_SEALING_BYTES = 28
"""What AES-GCM adds: its nonce and its tag."""

_LIMIT = f"{MOST_BYTES // 10**6} MB"
_CHOOSE = f"Choose a file whose name ends in {SUFFIX}."
_ANOTHER = "Copy it again, or use another backup."


@dataclass(frozen=True, slots=True)
class LockedBackup:
    """A backup file that has been found whole, and awaits its passphrase."""

    path: Path
    head: bytes
    sealed: bytes

    def unlock(self, passphrase: str) -> bytes:
        """Raises `WrongPassphrase`."""
        salt = _HEAD.unpack(self.head)[2]
        data = unseal(stretch(passphrase, salt), self.sealed, self.head)
        if data is None:
            raise WrongPassphrase
        return data


def write_locked(path: Path, data: bytes, passphrase: str) -> None:
    """Whole or not at all. Raises `FileError`."""
    require_long_enough(passphrase)
    size = len(data) + _SEALING_BYTES
    if _HEAD.size + size + _CHECKSUM_BYTES > MOST_BYTES:
        raise FileError(Fault(str(path), f"It would be over {_LIMIT}. Delete some old plans."))
    salt = secrets.token_bytes(_SALT_BYTES)
    head = _HEAD.pack(_MARK, VERSION, salt, size)
    content = head + seal(stretch(passphrase, salt), data, head)
    write_file(path, content + hashlib.sha256(content).digest())


def read_locked(path: Path) -> LockedBackup:
    """Raises `FileError`, so that nobody is asked for the passphrase of what cannot open."""

    def refused(message: str) -> FileError:
        return FileError(Fault(str(path), message))

    content = read_bytes(path, MOST_BYTES, f"It is over {_LIMIT}, which no backup is. {_CHOOSE}")
    if not content:
        raise refused(f"It is empty. {_ANOTHER}")
    if not _MARK.startswith(content[: len(_MARK)]):
        raise refused(f"It is not a backup that Exitbid made. {_CHOOSE}")
    # Without the checksum, damage would be blamed on the passphrase, or on Exitbid's age.
    is_whole = hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest() == content[-_CHECKSUM_BYTES:]
    cut_short = refused(f"It is incomplete, as if copying it was interrupted. {_ANOTHER}")
    if len(content) < _HEAD.size:
        raise cut_short
    _, version, _, size = _HEAD.unpack_from(content)
    if is_whole and version > VERSION:
        raise refused(NEWER)
    if not is_whole and len(content) < _HEAD.size + size + _CHECKSUM_BYTES <= MOST_BYTES:
        raise cut_short
    if not is_whole:
        raise refused(f"It has been damaged or changed since it was made. {_ANOTHER}")
    return LockedBackup(path, content[: _HEAD.size], content[_HEAD.size : -_CHECKSUM_BYTES])
