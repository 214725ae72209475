"""Starts Qt, and keeps an unexpected error from ending the program."""

import signal
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QBuffer, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from exitbid.storage.inbox import Inbox
from exitbid.ui import navigation
from exitbid.ui.error_bar import reporting_errors
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.kit import theme
from exitbid.ui.opening import Opener
from exitbid.ui.shell import Shell
from exitbid_resources import FOLDER

_SETTLED_POLL_MS = 10


def application() -> QApplication:
    running = QApplication.instance()
    made = running if isinstance(running, QApplication) else QApplication(["exitbid"])
    if made.applicationName() != "Exitbid":
        made.setApplicationName("Exitbid")
        made.setDesktopFileName("exitbid")
        made.setWindowIcon(QIcon(str(FOLDER / "icons" / "exitbid.svg")))
        theme.install(made)
    return made


def new_window() -> Shell:
    application()
    return Shell(StartScreen, navigation)


def run(
    first: Callable[[Shell], object] = Shell.show_start,
    screenshot: Path | None = None,
    *,
    inbox: Inbox | None = None,
    file: Path | None = None,
) -> None:
    """Opens the window until the user closes it or, given `screenshot`, until that is saved.

    It opens `file`, and those that later starts leave in the inbox.
    """
    shell = new_window()
    opener, inbox = Opener(shell), inbox or Inbox()
    signal.signal(signal.SIGINT, lambda *_: shell.quit())
    failed = []

    def capture(path: Path) -> None:
        if not shell.showing.is_settled():
            QTimer.singleShot(_SETTLED_POLL_MS, lambda: capture(path))
            return
        try:
            _save_picture(shell, path)
        except OSError:
            failed.append(screenshot)
        finally:
            shell.quit()

    with reporting_errors(shell.error_bar, shell.worker), closing(inbox):
        first(shell)
        shell.show()
        if screenshot:
            QTimer.singleShot(0, lambda: capture(screenshot))
        else:
            opener.listen(inbox)
        if file:
            opener.open(file)
        application().exec()
    if failed:
        raise OSError(f"{screenshot}: cannot be written. Choose a folder that you may write to.")


def _save_picture(shell: Shell, path: Path) -> None:
    # Here, so that the start screen loads nothing of the server.
    from exitbid_host.storing import write_atomically

    picture = QBuffer()
    shell.grab().save(picture, "PNG")
    write_atomically(path, bytes(picture.data().data()))
