"""Compares the official site's list of bids with the planned ones, and ticks from it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QPlainTextEdit

from exitbid.common.report import Report
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.files.errors import FileError
from exitbid.following import site_list
from exitbid.following.follower import LISTED, Follower
from exitbid.following.site_list import Comparison, SiteList
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid_engine.problems import Refusal

_ABOUT = (
    "Copy your bids from the official site with their headings, such as “CMU ID” and “Exit Bid”, "
    "and paste them here. Or type a CMU and its exit price on each line."
)
_FAULTS_SHOWN = 3
_AFTER_TYPING_MS = 150


class SiteListDialog(dialogs.Dialog):
    """Takes the official site's list of bids, and compares it with the planned ones."""

    def __init__(self, shell: Shell, follower: Follower) -> None:
        super().__init__(shell.showing, "Compare with the site’s list")
        self._shell, self._follower = shell, follower
        self._source: Path | str = ""
        self._listed: SiteList | None = None
        self.comparison: Comparison | None = None
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("The site’s list")
        self.text.setFixedHeight(110)
        self.is_whole = QCheckBox("This is the &whole list: a CMU that it leaves out has no bid")
        self.table, self.summary = ReportTable("Comparison"), label(wrap=True)
        self.table.source.tone_of = lambda values, column: (
            "bad" if column == 1 and values[1] != site_list.SAME else None
        )
        self.take = button("&Note these as entered", self._take, "primary")
        paste, browse = button("&Paste", self._paste), button("From a &file…", self._choose)
        self.lay_out(
            *(hint(_ABOUT), self.text, row(paste, browse, STRETCH, self.is_whole)),
            *(card(self.table, margin=2), self.summary),
            row(STRETCH, button("Cancel", self.reject), self.take),
        )
        self._timer = QTimer(self, singleShot=True, interval=_AFTER_TYPING_MS)
        self._timer.timeout.connect(lambda: self.read(self.text.toPlainText()))
        self.text.textChanged.connect(self._typed)
        self.is_whole.toggled.connect(self._compare)
        self._forget()
        self.resize(900, 620)
        self.text.setFocus()

    def read(self, source: Path | str) -> None:
        self._source, auction, cmus = source, self._follower.auction, self._follower.cmus

        def finished(outcome: SiteList | Exception) -> None:
            if not isinstance(outcome, SiteList | FileError):
                raise outcome
            if not is_alive(self) or source != self._source:
                return
            if isinstance(outcome, FileError):
                set_or_hide(self.summary, _first(str(outcome).splitlines()), "bad")
            else:
                self._listed = outcome
                self._compare()

        if str(source).strip():
            job = partial(site_list.read_site_list, source, auction, cmus)
            self._shell.worker.run(Lane.LONG, job, finished, finished)

    def _forget(self) -> None:
        self._source, self._listed, self.comparison = "", None, None
        self.table.show_report(Report("", (), []))
        self.take.setEnabled(False)
        set_or_hide(self.summary, "")

    def _typed(self) -> None:
        self._forget()
        self._timer.start()

    def _paste(self) -> None:
        self.text.setPlainText(QApplication.clipboard().text())

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, "Open the site’s list"):
            self.text.clear()
            self._timer.stop()
            self.read(path)

    def _compare(self) -> None:
        if not (listed := self._listed):
            return
        is_whole = self.is_whole.isChecked()
        self.comparison = found = site_list.compare(
            self._follower.items(), listed, is_whole=is_whole
        )
        self.table.show_report(found.report)
        self.take.setEnabled(bool(found.bids))
        same = sum(each[1] == site_list.SAME for each in found.report.rows)
        said = f"{counted(same, 'CMU is', 'CMUs are') if same else 'No CMU is'} as planned."
        if others := len(found.report.rows) - same:
            said += f" {others:,} to look at. A bid that differs goes back on the checklist."
        faults = _first([str(fault) for fault in listed.faults])
        set_or_hide(
            self.summary, f"{said}\n{faults}".strip(), "bad" if others or faults else "plain"
        )

    def _take(self) -> None:
        assert self.comparison
        try:
            self._follower.note_entered(self.comparison.bids, LISTED)
        except Refusal as refusal:
            set_or_hide(self.summary, str(refusal), "bad")
        else:
            self.accept()


def _first(faults: list[str]) -> str:
    more = len(faults) - _FAULTS_SHOWN
    return "\n".join([*faults[:_FAULTS_SHOWN], *([f"And {more:,} more."] if more > 0 else [])])
