"""A screen's two ways into the import step: choosing a file, and reading the last one again."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from exitbid.files.sources import Source
from exitbid.ui.importing.dialog import ImportDialog, Importer, import_table
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import action
from exitbid.ui.shell import Shell


class ImportActions:
    """Import, and Read again, which is offered once a file has been imported."""

    def __init__(
        self, shell: Shell, parent: QWidget, text: str, importer: Callable[[], Importer[Any]]
    ) -> None:
        """`importer` is asked each time that the step opens."""
        self._shell, self._parent, self._importer = shell, parent, importer
        self._last: Source | None = None
        self.choose = action(parent, text, self._choose, "Ctrl+I")
        self.again = action(parent, "Read a&gain", self._read_again, "F5")
        self.choose.visibleChanged.connect(self._offer)
        self._offer()

    def open(self, table: Path | Source, earlier: Source | None = None) -> ImportDialog[Any]:
        dialog = import_table(self._shell, self._parent, self._importer(), table, earlier)
        dialog.finished.connect(lambda: self._note(dialog))
        return dialog

    def _choose(self) -> None:
        title = self.choose.text().replace("&", "").removesuffix("…")
        if path := dialogs.choose_file(self._parent, title):
            self.open(path)

    def _read_again(self) -> None:
        if self._last:
            self.open(Source(self._last.path), self._last)

    def _note(self, dialog: ImportDialog[Any]) -> None:
        """A file with nothing new in it is still the one that the user is working in."""
        has_nothing_new = dialog.changes and not dialog.changes.report.rows
        if (dialog.result() or has_nothing_new) and not dialog.source.is_pasted:
            self._last = dialog.source
            self._offer()

    def _offer(self) -> None:
        self.again.setVisible(self._last is not None and self.choose.isVisible())
