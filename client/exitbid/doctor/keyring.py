"""Tells a working keyring from a locked or absent one. It never prompts, and never writes."""

import sys
import threading
from contextlib import closing
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from exitbid.doctor.findings import Finding, Status, examine

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

PATIENCE_S = 10.0

WORKING = Finding(Status.OK, "It is running and unlocked.")
FOUND = Finding(Status.OK, "It is there. If it is locked, it will ask when you join an auction.")
LOCKED = Finding(
    Status.WARNING,
    "It is locked. A live auction, a plan or anything else private needs it.",
    "Unlock it when asked, with the password that you sign in with.",
)
ABSENT = Finding(
    Status.WARNING,
    "There is no secure keyring, so Exitbid asks for a passphrase instead.",
    "A passphrase needs nothing more. If Exitbid used a keyring here before, start it from your "
    "usual desktop, or sign out and in.",
)
SILENT = Finding(Status.FAILED, "It does not answer.", "Sign out and in, then check again.")


def probe_keyring() -> Finding:
    from exitbid.storage.vault import system_keyring
    from exitbid.storage.vault.errors import KeyringUnavailable

    def ask() -> Finding:
        try:
            with system_keyring.secure_keyring() as keyring:
                return _state_of(keyring)
        except KeyringUnavailable:
            return ABSENT

    # A keyring that hangs cannot be interrupted, only left behind.
    answers: SimpleQueue[Finding] = SimpleQueue()
    threading.Thread(target=lambda: answers.put(examine(ask)), daemon=True).start()
    try:
        return answers.get(timeout=PATIENCE_S)
    except Empty:
        return SILENT


def _state_of(keyring: "KeyringBackend") -> Finding:
    from keyring.backends import SecretService

    if sys.platform == "win32":
        # Its keyring has no lock, and a name that is not there is refused in silence.
        keyring.get_password("Exitbid doctor", "nobody")
        return WORKING
    if sys.platform == "linux" and isinstance(keyring, SecretService.Keyring):
        import secretstorage

        # keyring's own way to the collection would unlock it, or make one.
        with closing(secretstorage.dbus_init()) as bus:
            return LOCKED if secretstorage.Collection(bus).is_locked() else WORKING
    return FOUND
