"""A user's vault, and the steps of a live auction in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.storage.vault.vault import Vault
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.live.join import JoinScreen
from exitbid.ui.unlock import vault_folder
from exitbid_host.actions.invitations import invitation_file
from tests.storage.disk import PASSPHRASE, cheap_argon2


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


def paste_invitation(user, invitation):
    """The vault is opened first if it is not open."""
    if user.shell.vault is None:
        unlock(user)
    if isinstance(user.screen, StartScreen):
        user.click("Join with an invitation…")
    screen = user.wait_for_screen(JoinScreen)
    QApplication.clipboard().setText(invitation_file(invitation).decode())
    user.click("Paste an invitation")
    return screen


def join(user, invitation):
    """Returns the bidder's screen once it has heard from the host, or the desk."""
    joining = paste_invitation(user, invitation)
    user.click("Join")
    user.wait(lambda: user.screen is not joining and user.screen.isVisible())
    if invitation.group:
        wait_until_connected(user)
    return user.screen


def resume(user):
    """Opens the auction that was used last, from the start screen."""
    start = user.screen
    user.click("Resume")
    user.wait(lambda: user.screen is not start and user.screen.isVisible())
    return user.screen


def wait_until_connected(user):
    user.wait(lambda: user.screen.banner.note.text().endswith("Connected"))


def notice(user, key):
    """Waits for it, and gives its text."""
    return user.wait(lambda: user.screen.notices.text(key))
