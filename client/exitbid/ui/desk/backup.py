"""Back up the server, for a desk whose server's folder is on this computer."""

import shutil
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from exitbid.files.errors import Fault, FileError, os_fault
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import action
from exitbid.ui.shell import Shell
from exitbid_host.deploy import admin
from exitbid_host.journal.database import Unavailable

_TITLE = "Back up the server"
_ABOUT = (
    "The backup is a new folder, with every bid so far and the server’s keys. The auction goes on "
    "while it is made.\n\n"
    "It is not encrypted, and it stays when the rehearsal is deleted. Keep it as safe as your "
    "prices."
)


def backup_action(shell: Shell, parent: QWidget, folder: Path) -> QAction:
    def choose() -> None:
        if target := dialogs.choose_destination(shell, _TITLE, "Server backup", "New folder (*)"):
            shell.run_with_progress(
                "Backing up…",
                partial(_back_up, folder, target),
                lambda _: shell.show_toast(f"Backed up and checked, in {target.name}"),
                "The server was not backed up",
            )

    def explain() -> None:
        dialogs.offer(parent, _TITLE, _ABOUT, "Choose where…", choose)

    return action(parent, "Back &up the server…", explain)


def _back_up(folder: Path, target: Path) -> None:
    if target.resolve().is_relative_to(folder.resolve()):
        raise FileError(Fault(str(target), "That is in the server’s own folder. Choose another."))
    try:
        target.mkdir(mode=0o700)
    except FileExistsError:
        raise FileError(Fault(str(target), "That name is taken. Choose a new one.")) from None
    except OSError as error:
        raise FileError(os_fault(target, error, writing=True)) from None
    try:
        admin.back_up(folder, target)
    except Exception as error:
        # Half a backup would be trusted, and it holds the keys.
        shutil.rmtree(target, ignore_errors=True)
        if isinstance(error, Unavailable):
            raise FileError(Fault(str(target), str(error))) from None
        raise
