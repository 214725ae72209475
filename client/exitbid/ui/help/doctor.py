"""Help > Check this computer: what `exitbid doctor` says, and the support bundle."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from exitbid.common.runner import Lane
from exitbid.doctor.bundle import CONTENTS, write_bundle
from exitbid.doctor.findings import Finding, Status, examine, summary, worst
from exitbid.doctor.probes import PROBES
from exitbid.ui.help.probes import probe_printing, probe_window
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    default_button,
    heading,
    hint,
    label,
    row,
    scrolling,
    set_or_hide,
)
from exitbid.ui.worker import Worker

T = TypeVar("T")

_PROBES = {"Window": probe_window, "Printing": probe_printing, **PROBES}
_TONES = {Status.OK: "good", Status.WARNING: "draft", Status.FAILED: "bad"}


class DoctorDialog(dialogs.Dialog):
    """Shows the checks of this computer, and saves a support bundle."""

    def __init__(
        self, parent: QWidget, worker: Worker, report: Callable[[str, Exception], None]
    ) -> None:
        super().__init__(parent, "Check this computer")
        self._worker, self._report = worker, report
        self.findings: dict[str, Finding] = {}
        self._summary = label(bold=True)
        self._grid = QGridLayout()
        self._grid.setSpacing(14)
        self._grid.setColumnStretch(2, 1)
        self._grid.setRowStretch(len(_PROBES), 1)
        self._rows = {name: self._add_row(place, name) for place, name in enumerate(_PROBES)}
        self._note = hint(f"A support bundle is a file for whoever helps you. {CONTENTS}")
        self._again = button("Check &again", self._check)
        self._save = button("&Save a support bundle…", self._save_bundle)
        close = default_button("Close", self.accept)
        findings = card(scrolling(self._grid), margin=4)
        buttons = row(self._again, self._save, STRETCH, close)
        self.lay_out(self._summary, findings, self._note, buttons)
        self.resize(820, 520)
        close.setFocus()
        self._check()

    def _add_row(self, place: int, subject: str) -> tuple[QLabel, QLabel]:
        status, text = label(bold=True), label(wrap=True)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for number, cell in enumerate((heading(subject), status, text)):
            cell.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(cell, place, number)
        return status, text

    def _check(self) -> None:
        self.findings.clear()
        self._set_waiting(True)
        set_or_hide(self._summary, "Checking…", "muted")
        for subject, probe in _PROBES.items():
            status, text = self._rows[subject]
            set_or_hide(status, "Checking…", "muted")
            text.clear()
            # A keyring that hangs must not hold up printing.
            lane = Lane.APART if subject == "Keyring" else Lane.LONG
            self._run(partial(examine, probe), partial(self._show, subject), "Not checked", lane)

    def _show(self, subject: str, finding: Finding) -> None:
        self.findings[subject] = finding
        status, text = self._rows[subject]
        set_or_hide(status, finding.status.word, _TONES[finding.status])
        text.setText(f"{finding.text}\n{finding.remedy}".strip())
        if len(found := self.findings.values()) == len(_PROBES):
            set_or_hide(self._summary, summary(found), _TONES[worst(found)])
            self._set_waiting(False)

    def _set_waiting(self, is_waiting: bool) -> None:
        self._again.setEnabled(not is_waiting)
        self._save.setEnabled(not is_waiting)

    def _save_bundle(self) -> None:
        title = "Save a support bundle"
        if path := dialogs.choose_destination(self, title, "exitbid-support", "Zip file (*.zip)"):
            self._run(
                partial(write_bundle, dict(self.findings), path),
                lambda _: set_or_hide(self._note, f"Saved as {path}. {CONTENTS}", "good"),
                "The support bundle was not written",
            )

    def _run(
        self,
        job: Callable[[], T],
        show: Callable[[T], object],
        failure: str,
        lane: Lane = Lane.LONG,
    ) -> None:
        def done(value: T) -> None:
            if is_alive(self):
                show(value)

        self._worker.run(lane, job, done, partial(self._report, failure))
