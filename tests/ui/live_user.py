"""A user's vault, and the steps of a live auction in the window."""

from unittest import mock

from PySide6.QtCore import Qt

from exitbid.bidding import vault_key
from exitbid.bidding.vault import Vault
from exitbid.ui.unlock import vault_folder

PASSPHRASE = "four words to type"


def cheap_argon2():
    """A vault that is made inside this opens only inside it."""
    return mock.patch.dict(vault_key.ARGON2_COSTS, iterations=1, lanes=1, memory_cost=8)


def unlock(user, folder=None):
    """Gives the window an open vault. Windows that are open together need a folder each."""
    with cheap_argon2():
        user.shell.vault = Vault.open(folder or vault_folder(), PASSPHRASE)
    return user


def choose_passphrase(user, passphrase=PASSPHRASE):
    user.dialog(title="Choose a passphrase")
    user.type(passphrase)
    user.press(Qt.Key.Key_Tab)
    user.type(passphrase)
    user.press(Qt.Key.Key_Return)


def enter_passphrase(user, passphrase=PASSPHRASE):
    user.dialog(title="Enter your passphrase")
    user.type(passphrase)
    user.press(Qt.Key.Key_Return)
