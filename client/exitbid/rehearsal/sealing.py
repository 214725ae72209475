"""Keeps a rehearsal with real prices encrypted, under a key of its own that the vault seals.

A plain rehearsal has its server's files and its documents in its folder. A sealed one has them in
the subfolder `sealed`, and only its listing outside, which says which of the two it is.
"""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from exitbid.bidding.local_state import load_local_state
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.rehearsal.saved import DOCUMENT, SEALED_VERSION, SavedRehearsal, rehearsals_folder
from exitbid.storage.documents import FolderStore, SealedStore, Store, load_document
from exitbid.storage.vault.cipher import KEY_BYTES, Cipher
from exitbid.storage.vault.vault import Vault
from exitbid_engine.isem.units import Unit
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.file_lock import LOCK
from exitbid_host.journal.database import Journal, Unavailable
from exitbid_host.journal.events import Created, read_entry
from exitbid_host.journal.folder import (
    JOURNAL,
    KEYS,
    HostKeys,
    damaged,
    make_folder,
    own_folder,
    read_versioned,
    require_auction,
)
from exitbid_host.protocol.codec import encode, parse
from exitbid_host.protocol.signing import Signer
from exitbid_host.storing import when_free

_SUBFOLDER = "sealed"
_LISTING = f"{DOCUMENT}.json"
_PURPOSE = b"a rehearsal's key"
_OTHER_VAULT = (
    "It was encrypted on another computer, or before you started afresh, and the key is not here. "
    "It has been left as it is."
)


@dataclass(frozen=True, slots=True)
class Protection:
    """How a rehearsal's files are kept. With no cipher, they are plain."""

    cipher: Cipher | None = None
    sealed_key: str = ""
    """The cipher's key as the listing holds it."""

    def inside(self, folder: Path) -> Path:
        """Where the server's files and the documents are."""
        return folder / _SUBFOLDER if self.cipher else folder

    def store(self, folder: Path) -> Store:
        return SealedStore(self.inside(folder), self.cipher) if self.cipher else FolderStore(folder)

    def listed(self, saved: SavedRehearsal) -> SavedRehearsal:
        """The listing, which anyone can read, and so is told no clearing price."""
        if self.cipher is None:
            return saved
        progress = "Cleared" if saved.progress.startswith("Cleared") else saved.progress
        return replace(saved, progress=progress, sealed_key=self.sealed_key, version=SEALED_VERSION)


PLAIN = Protection()


def sealed_by(vault: Vault) -> Protection:
    key = secrets.token_bytes(KEY_BYTES)
    return Protection(Cipher(key), vault.key_cipher.seal(key, _PURPOSE).hex())


def sealed_in_memory() -> Protection:
    """For a rehearsal in a temporary folder: its key ends with the process."""
    return Protection(Cipher(secrets.token_bytes(KEY_BYTES)))


def is_invented(mine: Iterable[Any], seed: int) -> bool:
    """Whether all these CMUs or Irish units are of a company that Exitbid made up."""
    units = tuple(mine)
    invented = _irish_units(seed) if any(isinstance(u, Unit) for u in units) else sample_cmus()
    return {(u.cmu_id, u.company) for u in units} <= {(u.cmu_id, u.company) for u in invented}


def _irish_units(seed: int) -> list[Unit]:
    # Here, since it brings in NumPy, which opening the vault should not.
    from exitbid.files.isem.examples import EXAMPLES, load_example
    from exitbid.market.isem_market import generate_market

    markets = (generate_market(seed), *map(load_example, EXAMPLES))
    return [unit for market in markets for unit in market.units]


def load_listing(folder: Path) -> SavedRehearsal:
    saved = load_document(FolderStore(folder), DOCUMENT, SavedRehearsal, SEALED_VERSION)
    if saved is None:
        raise Refusal(Problem("no-rehearsal", f"There is no rehearsal in {folder}."))
    return saved


def needs_vault(folder: Path) -> bool:
    """Whether this saved rehearsal is sealed, or should be before more is typed into it."""
    saved = load_listing(folder)
    if saved.sealed_key:
        return True
    require_auction(folder)
    with own_folder(folder):
        return _holds_real_prices(folder, saved)


def protection_of(folder: Path, vault: Vault) -> Protection:
    """Seals it first if it has real prices in plain files, as the first release kept them."""
    saved = load_listing(folder)
    if not saved.sealed_key:
        return _seal_if_real(folder, vault)
    key = None
    with suppress(ValueError):
        key = vault.key_cipher.unseal(bytes.fromhex(saved.sealed_key), _PURPOSE)
    if key is None:
        raise Refusal(Problem("other-vault", _OTHER_VAULT))
    _remove_plain_files(folder)
    return Protection(Cipher(key), saved.sealed_key)


def seal_old_rehearsals(vault: Vault) -> None:
    """One that is open or damaged waits for the next time, and says why when it is resumed."""
    for listing in sorted(rehearsals_folder().glob(f"*/{_LISTING}")):
        with suppress(Refusal, OSError):
            protection_of(listing.parent, vault)


def _seal_if_real(folder: Path, vault: Vault) -> Protection:
    """The listing's one write is the change. A crash before it leaves the plain files whole, and
    a crash after it leaves plain files that the next call removes."""
    require_auction(folder)
    with own_folder(folder):
        saved = load_listing(folder)
        if not _holds_real_prices(folder, saved):
            return PLAIN
        protection, listing = sealed_by(vault), folder / _LISTING
        _copy_sealed(folder, protection)
        used = listing.stat()
        FolderStore(folder).save(DOCUMENT, encode(protection.listed(saved)))
        # Home orders rehearsals by this time.
        os.utime(listing, ns=(used.st_atime_ns, used.st_mtime_ns))
        _remove_plain_files(folder)
    return protection


def _holds_real_prices(folder: Path, saved: SavedRehearsal) -> bool:
    try:
        created = read_entry(parse(_plain_bodies(folder)[0])).event
    except ValueError:
        created = None
    if not isinstance(created, Created):
        raise damaged(folder / JOURNAL, "it has an entry that this Exitbid cannot read")
    my_ids = {cmu_id for group in created.setup.groups for cmu_id in group.cmu_ids}
    mine = (cmu for cmu in created.setup.cmus if cmu.cmu_id in my_ids)
    return not is_invented(mine, saved.seed) or bool(load_local_state(FolderStore(folder)).guide)


def _plain_bodies(folder: Path) -> list[bytes]:
    signer = Signer(read_versioned(folder / KEYS, HostKeys).signing_key)
    with closing(Journal(folder / JOURNAL, signer)) as journal:
        return [link.body for link in journal.load()]


def _copy_sealed(folder: Path, protection: Protection) -> None:
    inside, keys = protection.inside(folder), read_versioned(folder / KEYS, HostKeys)
    shutil.rmtree(inside, ignore_errors=True)
    make_folder(inside, keys)
    bodies = _plain_bodies(folder)
    try:
        Journal.create(inside / JOURNAL, Signer(keys.signing_key), bodies, protection.cipher)
    except Unavailable as error:
        message = f"It could not be encrypted, because {inside} cannot be written or is full."
        raise Refusal(Problem("unwritable", message)) from error
    for path in folder.glob("*.json"):
        if path.name not in (_LISTING, KEYS):
            protection.store(folder).save(path.stem, path.read_bytes())


def _remove_plain_files(folder: Path) -> None:
    """With any part-written file that a crash left. The listing's own may be being written."""
    if (folder / KEYS).exists():
        plain = [p for p in folder.iterdir() if p.is_file() and p.name not in (_LISTING, LOCK)]
        # The keys go last, since they are the sign that this is unfinished.
        for path in sorted(plain, key=lambda path: path.name == KEYS):
            when_free(path.unlink)
