"""The encrypted Store that holds a desktop's keys and its copies of live auctions."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import BinaryIO, Self

from exitbid.storage.vault import header as vault_key
from exitbid.storage.vault.cipher import Address, Cipher, DocumentCipher
from exitbid.storage.vault.errors import VaultDamaged, VaultError, VaultInUse
from exitbid_host.file_lock import LOCK, InUse, lock_folder
from exitbid_host.storing import when_free, write_atomically, writing_to

_HEADER = "vault.json"
_DOCUMENTS = "*.sealed"


class VaultSection:
    """A Store with names of its own. Any text is a safe name, and any thread may call."""

    def __init__(self, files: "_Files", within: Address) -> None:
        self._files = files
        self._within = within
        self._is_removed = False
        self._saves_running = 0
        self._turn = threading.Condition()

    def load(self, name: str) -> bytes | None:
        """None if there is no such document. A damaged one raises `VaultDamaged`."""
        return self._files.load((*self._within, name))

    def save(self, name: str, data: bytes) -> None:
        """A damaged document of that name is kept beside the new one, so no bid is held up."""
        with self._turn:
            if self._is_removed:
                return
            self._saves_running += 1
        try:
            self._files.replace((*self._within, name), data)
        finally:
            with self._turn:
                self._saves_running -= 1
                self._turn.notify_all()

    def delete(self, name: str) -> None:
        self._files.replace((*self._within, name), None)

    def remove(self) -> None:
        """Deletes its documents. What is still on its way to this object is dropped."""
        with self._turn:
            self._is_removed = True
            self._turn.wait_for(lambda: not self._saves_running)
        for name in self.names():
            self.delete(name)

    def section(self, name: str) -> "VaultSection":
        return VaultSection(self._files, (*self._within, name))

    def names(self, prefix: str = "") -> list[str]:
        """The documents directly in this section, in order."""
        return sorted(name for name, *inner in self._below(prefix) if not inner)

    def sections(self, prefix: str = "") -> list[str]:
        """The sections directly in this one that hold anything, in order."""
        return sorted({name for name, *inner in self._below(prefix) if inner})

    def _below(self, prefix: str) -> Iterator[Address]:
        depth = len(self._within)
        for address in self._files.addresses():
            within, rest = address[:depth], address[depth:]
            if within == self._within and rest and rest[0].startswith(prefix):
                yield rest


class Vault(VaultSection):
    """The desktop's encrypted store, which one running Exitbid holds open at a time."""

    @classmethod
    def open(cls, folder: Path, passphrase: str | None = None) -> Self:
        """Opens the vault, or makes it on first use. Raises the errors of `vault.errors`.

        A new vault uses the keyring unless given a passphrase; a keyring's vault ignores one.
        This may wait for the keyring's own prompt, so keep it off the GUI thread.
        """
        with writing_to(folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with ExitStack() as on_failure:
            ownership = on_failure.enter_context(_own(folder))
            header = folder / _HEADER
            if header.exists():
                key = vault_key.read_key(header, passphrase)
            elif any(folder.glob(_DOCUMENTS)):
                raise VaultDamaged(header)
            else:
                key = vault_key.create_key(header, passphrase)
            on_failure.pop_all()
        return cls(_Files(folder, DocumentCipher(key), ownership), ())

    @staticmethod
    def exists(folder: Path) -> bool:
        return (folder / _HEADER).exists()

    @staticmethod
    def set_aside(folder: Path) -> Path:
        """Moves a vault that cannot be opened, so that the user may start again. Says where to."""
        _own(folder).close()
        with writing_to(folder.parent):
            return when_free(lambda: folder.rename(_free_name(folder, "kept")))

    @property
    def key_cipher(self) -> Cipher:
        """Seals the key of something that is encrypted outside the vault, such as a rehearsal."""
        return self._files.key_cipher

    def has_passphrase(self) -> bool:
        """Otherwise the system's keyring protects it."""
        return vault_key.has_passphrase(self._files.header)

    def change_passphrase(self, current: str | None, new: str | None) -> None:
        """None stands for the keyring. Only the header changes, so a crash leaves old or new."""
        vault_key.reseal_key(self._files.header, current, new)

    def damaged_files(self) -> list[Path]:
        """Damaged documents, with those kept from earlier. `names` misses one with no name left."""
        return self._files.damaged()

    def close(self) -> None:
        self._files.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _Files:
    """The folder that a vault and all its sections share."""

    def __init__(self, folder: Path, cipher: DocumentCipher, ownership: BinaryIO) -> None:
        self._folder = folder
        self._cipher = cipher
        self.header = folder / _HEADER
        self.key_cipher = cipher.for_keys
        self._ownership = ownership
        self._mutex = threading.Lock()
        self._locks: dict[Path, threading.Lock] = {}

    def load(self, address: Address) -> bytes | None:
        path = self._path(address)
        with self._alone(path):
            if not path.exists():
                return None
            _, data = self._read(path)
        if data is None:
            raise VaultDamaged(path)
        return data

    def replace(self, address: Address, data: bytes | None) -> None:
        path = self._path(address)
        with self._alone(path), writing_to(self._folder):
            if path.exists() and self._is_damaged(path):
                # A copy: if the save fails, the document must stay damaged, not become absent.
                write_atomically(_free_name(path, "damaged"), path.read_bytes())
            if data is None:
                when_free(lambda: path.unlink(missing_ok=True))
            else:
                write_atomically(path, self._cipher.pack(address, data))

    def addresses(self) -> list[Address]:
        return [address for _, address, _ in self._read_all() if address]

    def damaged(self) -> list[Path]:
        in_place = (path for path, _, data in self._read_all() if data is None)
        return sorted([*in_place, *self._folder.glob("*.damaged-*")])

    def close(self) -> None:
        with self._mutex, ExitStack() as unused:
            for lock in self._locks.values():
                unused.enter_context(lock)
            self._ownership.close()

    @contextmanager
    def _alone(self, path: Path) -> Iterator[None]:
        """Each file has a lock of its own, so that no other document can hold up a bid's save."""
        with self._mutex:
            lock = self._locks.setdefault(path, threading.Lock())
        with lock:
            self._require_open()
            yield

    def _require_open(self) -> None:
        if self._ownership.closed:
            raise VaultError("Exitbid has closed its stored keys and bids. Start it again.")

    def _read_all(self) -> Iterator[tuple[Path, Address | None, bytes | None]]:
        self._require_open()
        for path in self._folder.glob(_DOCUMENTS):
            try:
                with self._alone(path):
                    address, data = self._read(path)
            except FileNotFoundError:
                continue
            yield path, address, data

    def _path(self, address: Address) -> Path:
        return self._folder / f"{self._cipher.file_stem(address)}.sealed"

    def _read(self, path: Path) -> tuple[Address | None, bytes | None]:
        address, data = self._cipher.unpack(when_free(path.read_bytes))
        # One document's file, copied over another's, must not pass for it.
        return (address, data) if address and self._path(address) == path else (None, None)

    def _is_damaged(self, path: Path) -> bool:
        return self._read(path)[1] is None


def _own(folder: Path) -> BinaryIO:
    """Closing the result gives the vault up."""
    try:
        try:
            return lock_folder(folder)
        except OSError:
            # A vault that cannot be written must still open.
            return lock_folder(folder, read_only=True) if (folder / LOCK).exists() else BytesIO()
    except InUse:
        raise VaultInUse from None


def _free_name(path: Path, label: str) -> Path:
    names = (path.with_name(f"{path.name}.{label}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
