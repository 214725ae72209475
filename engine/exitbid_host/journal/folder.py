"""A host's folder: the names of its files, its keys, its lock and a backup's marker."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, TypeVar

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.file_lock import InUse, lock_folder
from exitbid_host.protocol.codec import check_json_version, decode, encode
from exitbid_host.protocol.signing import Signer, new_secret
from exitbid_host.storing import write_atomically

JOURNAL = "journal.sqlite"
KEYS = "keys.json"
MARKER = "backup.json"
_VERSION = 1

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class HostKeys:
    """A server's secret keys, as its folder stores them."""

    signing_key: str = field(default_factory=new_secret, repr=False)
    code_key: str = field(default_factory=new_secret, repr=False)
    """Keys the hashes of verification codes, so that a journal or record gives none away."""
    version: int = _VERSION

    def __post_init__(self) -> None:
        Signer(self.signing_key)


def damaged(path: Path, detail: str) -> Refusal:
    message = f"{path} is damaged: {detail}. It has been left as it is. Restore a backup."
    return Refusal(Problem("damaged", message))


def newer(path: Path) -> Refusal:
    message = f"{path} was written by a newer Exitbid. Update Exitbid to open it."
    return Refusal(Problem("newer", message))


def require_auction(folder: Path) -> None:
    if not (folder / JOURNAL).is_file():
        raise Refusal(Problem("no-auction", f"{folder} holds no auction: it has no {JOURNAL}."))


def make_folder(folder: Path, keys: HostKeys) -> None:
    if (folder / JOURNAL).exists() or (folder / KEYS).exists():
        message = f"{folder} already holds an auction. Choose a new folder."
        raise Refusal(Problem("folder-in-use", message))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_new(folder / KEYS, encode(keys))


def write_new(path: Path, data: bytes) -> None:
    """Readable by its owner alone. Never replaces a file."""
    path.touch(mode=0o600, exist_ok=False)
    write_atomically(path, data)


def read_versioned(path: Path, shape: type[T]) -> T:
    try:
        data = path.read_bytes()
        check_json_version(data, _VERSION, if_newer=newer(path))
        return decode(shape, data)
    except FileNotFoundError:
        raise Refusal(Problem("damaged", f"{path} is missing. Restore a backup.")) from None
    except ValueError:
        raise damaged(path, "it is not what Exitbid wrote") from None


@dataclass(frozen=True, slots=True)
class BackupMarker:
    """The file that makes a folder a backup, until its journal records a restoration by this id."""

    id: str
    backed_up_at_ms: int
    version: int = 1


def read_marker(folder: Path) -> BackupMarker | None:
    path = folder / MARKER
    return read_versioned(path, BackupMarker) if path.exists() else None


def own_folder(folder: Path) -> BinaryIO:
    """Closing the result lets another server open it."""
    try:
        return lock_folder(folder)
    except InUse:
        message = f"The auction in {folder} is open in another Exitbid. Close that one first."
        raise Refusal(Problem("in-use", message)) from None
    except OSError:
        raise Refusal(Problem("unwritable", f"{folder} cannot be written to.")) from None
