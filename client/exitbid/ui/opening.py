"""Opens a file that comes from outside the window: from a double click, or the command line."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.common.runner import Lane
from exitbid.storage.inbox import Inbox
from exitbid.ui import navigation
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.shell import Shell

_NO_ALARM = "No alarm sounds while it is closed."


class Opener:
    """Opens files in one window. It asks before it leaves any screen but the first."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._latest: Path | None = None

    def listen(self, inbox: Inbox) -> None:
        """Answers each later start of Exitbid, until the inbox is closed."""

        def take(files: list[Path | None]) -> None:
            if files:
                self.listen(inbox)
                self._come_forward()
            for path in filter(None, files):
                self.open(path)

        failed = partial(self._shell.show_error_aside, "Files cannot be opened by a double click")
        self._shell.worker.run(Lane.APART, inbox.wait, take, failed)

    def open(self, path: Path) -> None:
        shell = self._shell
        if not self._is_busy():
            self._latest = path
            # Read first, so that nobody leaves an auction for a file that is no good.
            shell.run_with_progress(
                "Opening…",
                partial(navigation.load_file, shell, path),
                partial(self._offer, path),
                f"{path.name} could not be opened",
            )
        elif path != self._latest:
            shell.show_toast(f"{path.name} was not opened. Finish here, then open it again.")

    def _offer(self, path: Path, show: Callable[[], object]) -> None:
        screen = self._shell.showing
        if isinstance(screen, StartScreen):
            show()
            return
        warning = screen.reason_to_stay() or (_NO_ALARM if screen.time_left() else "")
        text = f"Opening {path.name} closes “{screen.window_title()}”.\n\n{warning}".strip()
        dialogs.ask(self._shell, "Close this, and open the file?", text, "Open it", show, no="Stay")

    def _is_busy(self) -> bool:
        # A job's progress dialog is hidden for its first moments.
        waiting = (each.isHidden() for each in self._dialogs())
        return QApplication.activeModalWidget() is not None or any(waiting)

    def _dialogs(self) -> list[dialogs.Dialog]:
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        return list(filter(is_alive, self._shell.findChildren(dialogs.Dialog, options=direct)))

    def _come_forward(self) -> None:
        self._shell.setWindowState(self._shell.windowState() & ~Qt.WindowState.WindowMinimized)
        self._shell.raise_()
        (QApplication.activeModalWidget() or self._shell).activateWindow()
