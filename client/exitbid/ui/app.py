"""Starts Qt, and keeps an unexpected error from ending the program."""

import signal
import sys
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from exitbid.places import home
from exitbid.ui import dialogs, theme
from exitbid.ui.shell import Shell
from exitbid.ui.start.screen import StartScreen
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
    return Shell(StartScreen)


def run(
    first: Callable[[Shell], object] = Shell.show_start, screenshot: Path | None = None
) -> None:
    """Opens the window until the user closes it or, given `screenshot`, until that is saved."""
    shell = new_window()
    sys.excepthook = ErrorReporter(shell)
    signal.signal(signal.SIGINT, lambda *_: shell.quit())
    first(shell)
    shell.show()
    failed = []

    def capture() -> None:
        if not shell.showing.is_settled():
            QTimer.singleShot(_SETTLED_POLL_MS, capture)
            return
        if not shell.grab().save(str(screenshot), "PNG"):
            failed.append(screenshot)
        shell.quit()

    if screenshot:
        QTimer.singleShot(0, capture)
    application().exec()
    if failed:
        raise OSError(f"{screenshot}: cannot be written. Choose a folder that you may write to.")


class ErrorReporter:
    """Logs where an error happened and shows it, one at a time. The drafts are already saved."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if self._showing:
            return
        self._showing = True
        text = (
            f"{kind.__name__}: {error}\n\nYour drafts are kept. Check that each row shows what you "
            f"expect before you go on.\n\n{_log(kind, trace)}"
        )
        dialog = dialogs.tell(self._shell, "Something went wrong", text)
        dialog.finished.connect(lambda: setattr(self, "_showing", False))


def _log(kind: type[BaseException], trace: TracebackType | None) -> str:
    import time
    import traceback

    # The error's own text is left out: it could quote a price or a code.
    entry = f"{time.asctime()} {kind.__name__}\n{''.join(traceback.format_tb(trace))}\n"
    path = home() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as log:
            log.write(entry)
    except OSError as error:
        return f"It could not be logged: {error.strerror}."
    return f"It was logged in {path}."
