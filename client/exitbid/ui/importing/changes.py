"""What an import would change, and the dialog that shows it before anything does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QSplitter, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from exitbid.common.listeners import Listeners
from exitbid.common.report import Report, Value
from exitbid.files.errors import Fault
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import (
    GAP,
    STRETCH,
    OneLine,
    button,
    column,
    default_button,
    every,
    frame,
    heading,
    hint,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import Index, ReportTable
from exitbid_engine.problems import Refusal

ToneOf = Callable[[tuple[Value, ...], int], str | None]

_CLOCK_EVERY_MS = 250


@dataclass(frozen=True, slots=True)
class Changes:
    """What would change: a table of it, a sentence on it, and the button that agrees to it."""

    report: Report
    """Its title heads the table."""
    verb: str
    """The button's text: `Make 3 drafts`."""
    summary: str = ""
    trouble: str = ""
    """What the user should look at first. It does not hold the import back."""
    can_apply: bool = True
    tone_of: ToneOf | None = None
    faults: Sequence[Fault] = ()
    """Of rows that the import goes on without. They are marked on the sheet."""
    strong_column: int | None = None
    """That of the new values, which is bold."""


class _Strong(QStyledItemDelegate):
    column: int | None = None

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.column() == self.column:
            option.font = theme.font(bold=True)


class ChangesDialog(dialogs.Dialog):
    """Shows what would change, and asks before it does. The auction's clock stays in sight."""

    def __init__(
        self,
        shell: Shell,
        parent: QWidget,
        title: str,
        describe: Callable[[], Changes | None],
        apply: Callable[[], object],
        watched: Listeners[Any] | None = None,
    ) -> None:
        """`describe` is asked again whenever `watched` tells of a change, such as a round's end.

        `apply` may raise a `Refusal`, which is shown.
        """
        super().__init__(parent, title)
        self.shell, self._describe, self._apply_changes = shell, describe, apply
        self.changes: Changes | None = None
        self.about = OneLine("", "muted")
        self.time_left = label(bold=True)
        self.caption, self.summary, self.trouble = heading(""), hint(), label("", "bad", wrap=True)
        self.notes = hint()
        self.notes.hide()
        self.cancel = button("Cancel", self.reject)
        self.table = ReportTable("What would change")
        self._strong = _Strong(self.table)
        self.table.setItemDelegate(self._strong)
        self.apply = default_button("Import", self._apply)

        self.top = row(self.title, self.time_left, gap=16)
        self.top.setStretchFactor(self.title, 1)
        self.caption_row = row(self.caption, self.summary, gap=14)
        self.caption_row.setStretchFactor(self.summary, 1)
        self.words = words = column(self.caption_row, self.trouble, self.notes, gap=4)
        words.setContentsMargins(9, 8, 9, 4)
        lower = column(words, self.table, STRETCH, gap=0, margin=4)
        lower.setStretchFactor(self.table, 1)
        self.parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=GAP)
        self.parts.addWidget(frame("card", lower))
        self.bottom = row(STRETCH, self.cancel, self.apply, gap=8)
        self.bottom.setContentsMargins(20, 10, 20, 10)
        body = column(self.top, self.about, 6, self.parts, gap=2)
        body.setContentsMargins(20, 14, 20, 12)
        body.setStretchFactor(self.parts, 1)
        whole = column(body, frame("footer", self.bottom), gap=0)
        whole.setStretchFactor(body, 1)
        self.setLayout(whole)
        self.fit(QSize(1000, 520))

        self._refreshing = QTimer(self, singleShot=True)
        self._refreshing.timeout.connect(self.refresh)
        if watched:

            def changed(*_: object) -> None:
                self._refreshing.start()

            watched.add(changed)
            self.finished.connect(lambda: watched.remove(changed))
        every(_CLOCK_EVERY_MS, self, self._show_time)
        self._show_time()

    def open(self) -> None:
        self.refresh()
        super().open()
        self.take_focus()

    def take_focus(self) -> None:
        (self.apply if self.apply.isEnabled() else self.table).setFocus()

    def fit(self, size: QSize) -> None:
        """Takes that size, or as much of it as the main window has room for."""
        self.resize(size.boundedTo(self.shell.size() - QSize(40, 50)))

    def refresh(self) -> None:
        self.changes = changes = self._describe()
        self.apply.setEnabled(bool(changes and changes.can_apply))
        self._strong.column = changes.strong_column if changes else None
        if changes:
            self.apply.setText(changes.verb)
            self.show_table(changes.report, changes.summary, changes.trouble, changes.tone_of)

    def show_table(
        self, report: Report, summary: str, trouble: str = "", tone_of: ToneOf | None = None
    ) -> None:
        self.caption.setText(report.title)
        self.summary.setText(summary)
        set_or_hide(self.trouble, trouble)
        self.table.setAccessibleName(report.title)
        self.table.source.tone_of = tone_of or (lambda values, column: None)
        self.table.show_report(report)
        self.table.setVisible(bool(report.rows))

    def _show_time(self) -> None:
        set_or_hide(self.time_left, self.shell.showing.time_left())

    def _apply(self) -> None:
        try:
            self._apply_changes()
        except Refusal as refusal:
            set_or_hide(self.trouble, str(refusal))
        else:
            self.accept()
