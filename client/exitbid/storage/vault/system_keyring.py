"""Keeps one short key for each vault in the system's keyring, and in no lesser substitute.

The library is slow to import, and neither a rehearsal nor a vault with a passphrase needs it.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from exitbid.storage.vault.errors import KeyringLocked, KeyringUnavailable

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

SERVICE = "Exitbid"


def fetch(vault_id: str) -> bytes | None:
    """None only if a keyring is there, is open, and holds no such key."""
    with secure_keyring() as keyring:
        text = keyring.get_password(SERVICE, vault_id)
    try:
        return bytes.fromhex(text) if text else None
    except ValueError:
        return None


def keep(vault_id: str, key: bytes) -> None:
    with secure_keyring() as keyring:
        keyring.set_password(SERVICE, vault_id, key.hex())
    if fetch(vault_id) != key:
        raise KeyringUnavailable


def forget(vault_id: str) -> None:
    """If it cannot, what stays behind is a key that no header uses."""
    with suppress(KeyringLocked, KeyringUnavailable), secure_keyring() as keyring:
        keyring.delete_password(SERVICE, vault_id)


@contextmanager
def secure_keyring() -> Iterator["KeyringBackend"]:
    from keyring import core, errors
    from keyring.backends import SecretService, Windows, kwallet, macOS

    # Named, not discovered: discovery finds plug-ins that write plain files, finds nothing in a
    # frozen build, and remembers "none" after the keyring has started.
    secure: tuple[type[KeyringBackend], ...] = (
        Windows.WinVaultKeyring,
        macOS.Keyring,
        SecretService.Keyring,
        kwallet.DBusKeyring,
    )
    running = (kind() for kind in secure if kind.viable)
    try:
        keyring = core.load_env() or core.load_config() or next(running, None)
        if keyring is None or type(keyring) not in secure:
            raise errors.NoKeyringError
        yield keyring
    except errors.KeyringLocked as error:
        raise KeyringLocked from error
    except Exception as error:  # Each backend lets its own platform's errors through.
        raise KeyringUnavailable from error
