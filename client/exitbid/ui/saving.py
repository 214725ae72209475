"""Saves an edited thing in the background, a moment after each change."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from exitbid.common.runner import Lane
from exitbid.ui.shell import Shell
from exitbid.ui.worker import is_explained

_PAUSE_MS = 300


class AutoSaver(QObject):
    """Runs the job that `prepare` returns after each burst of changes, and knows how it went."""

    changed = Signal()

    def __init__(self, shell: Shell, prepare: Callable[[], Callable[[], object]]) -> None:
        super().__init__(shell)
        self._shell, self._prepare = shell, prepare
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.save)
        self._writes = 0
        self._has_left = False
        self.problem = ""
        """Why the last write failed."""

    @property
    def is_saved(self) -> bool:
        return not (self._timer.isActive() or self._writes or self.problem)

    def note_change(self) -> None:
        if not self._timer.isActive():
            self._timer.start()
            self.changed.emit()

    def save(self) -> None:
        self._timer.stop()
        self._writes += 1
        self._shell.worker.run(Lane.STORAGE, self._prepare(), self._saved, self._failed)

    def finish(self) -> None:
        """Queues the last write, ahead of whatever the next screen reads."""
        self._has_left = True
        self.flush()
        self._tell()

    def flush(self) -> None:
        if self._timer.isActive() or self.problem:
            self.save()

    def _tell(self) -> None:
        if not self._has_left:
            self.changed.emit()
        elif not self._writes:
            self.deleteLater()

    def _saved(self, _: object) -> None:
        self._writes, self.problem = self._writes - 1, ""
        self._tell()

    def _failed(self, error: Exception) -> None:
        self._writes, self.problem = self._writes - 1, str(error).rstrip(".") + "."
        self._tell()
        if self._has_left or not is_explained(error):
            self._shell.show_error_aside("Your last changes were not saved", error)
