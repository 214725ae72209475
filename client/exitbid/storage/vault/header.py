"""The vault's header, which holds its key sealed under a keyring's key or a passphrase."""

import hashlib
import json
import secrets
import unicodedata
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.kdf.argon2 import Argon2id

from exitbid.storage.vault import system_keyring
from exitbid.storage.vault.cipher import KEY_BYTES, seal, unseal
from exitbid.storage.vault.errors import (
    KeyMissing,
    KeyringUnavailable,
    NewPassphraseNeeded,
    PassphraseNeeded,
    VaultDamaged,
    VaultTooNew,
    WrongPassphrase,
)
from exitbid_host.storing import check_version, write_atomically

SHORTEST_PASSPHRASE = 10
# RFC 9106's second recommended costs. Other costs would be another version of the header.
ARGON2_COSTS: dict[str, Any] = {"iterations": 3, "lanes": 4, "memory_cost": 64 * 1024}
_VERSION = 1
_LARGEST_HEADER_BYTES = 10_000


@dataclass(frozen=True, slots=True)
class _Header:
    vault_id: str
    protection: str
    sealed_key: str


def create_key(path: Path, passphrase: str | None) -> bytes:
    key = secrets.token_bytes(KEY_BYTES)
    _write_header(path, key, passphrase)
    return key


def require_long_enough(passphrase: str) -> None:
    if len(passphrase.strip()) < SHORTEST_PASSPHRASE:
        raise NewPassphraseNeeded(
            f"Use at least {SHORTEST_PASSPHRASE} characters, such as four words."
        )


def has_passphrase(path: Path) -> bool:
    return _read_header(path).protection == "passphrase"


def reseal_key(path: Path, current: str | None, new: str | None) -> None:
    """The vault's key stays the same, so no document is rewritten."""
    old = _read_header(path)
    _write_header(path, read_key(path, current), new)
    if old.protection == "keyring":
        system_keyring.forget(old.vault_id)


def _write_header(path: Path, key: bytes, passphrase: str | None) -> None:
    """Writes the file last, so that any failure leaves things as they were."""
    # The id is random, so it serves as the passphrase's salt too.
    vault_id = secrets.token_hex(16)
    if passphrase is None:
        protection, outer_key = "keyring", _new_keyring_key(vault_id)
    else:
        require_long_enough(passphrase)
        protection, outer_key = "passphrase", stretch(passphrase, vault_id.encode())
    header = _Header(vault_id, protection, seal(outer_key, key, vault_id.encode()).hex())
    fields = {"version": _VERSION, **asdict(header)}
    write_atomically(path, json.dumps({**fields, "checksum": _checksum(fields)}, indent=2).encode())


def read_key(path: Path, passphrase: str | None) -> bytes:
    header = _read_header(path)
    if header.protection == "keyring":
        key = _unseal_key(header, system_keyring.fetch(header.vault_id))
        if key is None:
            raise KeyMissing(path.parent)
        return key
    if passphrase is None:
        raise PassphraseNeeded
    key = _unseal_key(header, stretch(passphrase, header.vault_id.encode()))
    if key is None:
        raise WrongPassphrase
    return key


def _new_keyring_key(vault_id: str) -> bytes:
    key = secrets.token_bytes(KEY_BYTES)
    try:
        system_keyring.keep(vault_id, key)
    except KeyringUnavailable as error:
        raise NewPassphraseNeeded(
            "This computer has no secure keyring that Exitbid can use. Choose a passphrase to "
            "protect your keys and bids, and keep it safe: it cannot be recovered."
        ) from error
    return key


def _unseal_key(header: _Header, outer_key: bytes | None) -> bytes | None:
    if outer_key is None:
        return None
    return unseal(outer_key, bytes.fromhex(header.sealed_key), header.vault_id.encode())


def stretch(passphrase: str, salt: bytes) -> bytes:
    """The key that a passphrase stands for. It is slow on purpose."""
    argon = Argon2id(salt=salt, length=KEY_BYTES, **ARGON2_COSTS)
    # Keyboards differ in how they spell an accented letter.
    return argon.derive(unicodedata.normalize("NFKC", passphrase).encode(errors="surrogatepass"))


def _read_header(path: Path) -> _Header:
    with path.open("rb") as file:
        content = file.read(_LARGEST_HEADER_BYTES)
    try:
        fields = json.loads(content)
        # Without the checksum, damage would be blamed on the passphrase or the keyring.
        if fields.pop("checksum") != _checksum(fields):
            raise VaultDamaged(path)
        check_version(fields.pop("version"), _VERSION, if_newer=VaultTooNew(path))
        return _Header(**fields)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise VaultDamaged(path) from error


def _checksum(fields: dict[str, object]) -> str:
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()
