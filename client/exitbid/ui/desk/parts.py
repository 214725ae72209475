"""What the desk's tabs and dialogs are built from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QLineEdit, QWidget

from exitbid.common.report import Report
from exitbid.ui.desk.session import DeskSession, Failure, failure_words
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    Part,
    button,
    card,
    label,
    row,
    search_field,
    set_or_hide,
)
from exitbid.ui.tables import ReportTable
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.storing import system_error, write_atomically

T = TypeVar("T")

_FORM_WIDTH = 520


class PickTable(ReportTable):
    """A table in which one row is chosen.

    The chosen row, named by its first cell, stays chosen while the table changes under it.
    """

    picked = Signal()

    def __init__(self, name: str, name_columns: int = 1) -> None:
        super().__init__(name)
        self._name_columns = name_columns
        self.chosen: str | None = None
        self._report = Report(name, (), [])
        self._words: list[str] = []
        self.setSelectionMode(ReportTable.SelectionMode.SingleSelection)
        self.selectionModel().selectionChanged.connect(self._take_selection)
        self.source.modelReset.connect(self._keep_selection)

    def search_field(self, name: str) -> QLineEdit:
        """A field that narrows the rows, and chooses the last one left."""
        field = search_field(name)
        field.textChanged.connect(self._narrow)
        return field

    def show_report(self, report: Report) -> None:
        self._report = report
        rows = [
            values
            for values in report.rows
            if all(word in f"{values[0]} {values[1]}".casefold() for word in self._words)
        ]
        scrolled = self.verticalScrollBar().value()
        super().show_report(replace(report, rows=rows))
        self.verticalScrollBar().setValue(scrolled)

    def fit_columns(self) -> None:
        """Names share the room that is left, so a long one cannot push a state out of sight."""
        super().fit_columns()
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        for column in range(min(self._name_columns, header.count())):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    def choose(self, name: str) -> None:
        names = [values[0] for values in self.source.report.rows]
        if name in names:
            self.setCurrentIndex(self.index_of_row(names.index(name)))

    def _narrow(self, text: str) -> None:
        self._words = text.casefold().split()
        self.show_report(self._report)
        if len(self.source.report.rows) == 1:
            self.choose(str(self.source.report.rows[0][0]))

    def _take_selection(self) -> None:
        rows = self.selectionModel().selectedRows()
        chosen = str(rows[0].data()) if rows else None
        if chosen != self.chosen:
            self.chosen = chosen
            self.picked.emit()

    def _keep_selection(self) -> None:
        if self.chosen is not None:
            self.choose(self.chosen)
            self._take_selection()


class DeskDialog(Dialog):
    """The base class of a dialog that asks the server to do something.

    It stays open, with what was typed, until the server has said yes. Enter does not confirm.
    """

    def __init__(self, parent: QWidget, session: DeskSession, title: str, verb: str) -> None:
        super().__init__(parent, title)
        self.session = session
        self.error, self.obstacle = label("", "bad", wrap=True), label("", "draft", wrap=True)
        self.confirm = button(verb, self.submit, "primary")
        self.finished.connect(self._forget)
        self.setMinimumWidth(_FORM_WIDTH)

    def show_form(self, *parts: Part) -> None:
        buttons = row(STRETCH, button("Back", self.reject), self.confirm)
        self.lay_out(*parts, self.error, self.obstacle, STRETCH, buttons)
        self.error.hide()
        self.session.changed.add(self.recheck)
        self.recheck()
        self.open()

    def check(self, overview: Overview) -> None:
        """Brings the form up to date. Raises `Refusal` with what stops it from being sent."""

    def submit(self) -> None:
        raise NotImplementedError

    def recheck(self, _: object = None) -> None:
        obstacle = "There is no contact with the server." if self.session.contact.problem else ""
        try:
            if self.session.overview:
                self.check(self.session.overview)
        except Refusal as refusal:
            obstacle = obstacle or str(refusal)
        set_or_hide(self.obstacle, obstacle)
        self.confirm.setEnabled(self.session.is_ready and not obstacle)
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def send(
        self, what: str, job: Callable[[], T], done: Callable[[T], object] | None = None
    ) -> None:
        def succeeded(value: T) -> None:
            if is_alive(self):
                self.accept()
            if done:
                done(value)

        def failed(error: Failure) -> None:
            if is_alive(self):
                set_or_hide(self.error, " ".join(failure_words(what, error)))
            else:
                self.session.failed.notify(what, error)

        self.error.hide()
        self.session.act(what, job, succeeded, failed)

    def _forget(self) -> None:
        self.session.changed.remove(self.recheck)


def table_card(tools: Sequence[Part], *below: Part) -> QFrame:
    bar = row(*tools, gap=8)
    bar.setContentsMargins(9, 8, 9, 2)
    return card(bar, *below, gap=0, margin=2)


def save_file(path: Path, data: bytes) -> None:
    try:
        write_atomically(path, data)
    except OSError as error:
        raise OSError(
            f"{path} cannot be written: {system_error(error).strerror}. Choose another place."
        ) from None
