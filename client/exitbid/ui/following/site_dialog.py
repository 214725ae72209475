"""Compares the official site's list of bids with the planned ones, and ticks from it."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QCheckBox, QPlainTextEdit, QWidget

from exitbid.common.text import counted
from exitbid.files.errors import FileError, printable
from exitbid.files.sources import Source
from exitbid.following import site_list
from exitbid.following.follower import LISTED, Follower
from exitbid.following.site_list import Comparison, SiteList
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import ImportDialog, Importer, import_table
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, hint, label, row, set_or_hide
from exitbid.ui.shell import Shell

_TITLE = "Compare with the site’s list"
_ABOUT = (
    "Copy your bids from the official site with their headings, such as “CMU ID” and “Exit Bid”, "
    "and paste them here. Or type a CMU and its exit price on each line."
)
_FAULTS_SHOWN = 3


class SiteListDialog(dialogs.Dialog):
    """Takes the official site's list of bids to the import step, and keeps it if that is left."""

    def __init__(self, shell: Shell, follower: Follower) -> None:
        super().__init__(shell.showing, _TITLE)
        self._shell, self._follower, self._is_whole = shell, follower, False
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("The site’s list")
        self.problem = label("", "bad", wrap=True)
        go = button("&Compare", self._compare_text, "primary")
        go.setEnabled(False)
        paste, browse = button("&Paste", self._paste), button("From a &file…", self._choose)
        buttons = row(paste, browse, STRETCH, button("Cancel", self.reject), go)
        self.lay_out(hint(_ABOUT), self.text, self.problem, buttons)
        self.problem.hide()
        self.text.textChanged.connect(lambda: go.setEnabled(bool(self.text.toPlainText().strip())))
        self.text.textChanged.connect(self.problem.hide)
        self.resize(640, 380)
        self.text.setFocus()

    def _paste(self) -> None:
        self.text.setPlainText(QApplication.clipboard().text())
        self._compare_text()

    def _compare_text(self) -> None:
        try:
            self._open(site_list.pasted_list(self.text.toPlainText(), self._follower.cmus))
        except FileError as error:
            set_or_hide(self.problem, str(error))

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, "Open the site’s list"):
            self._open(path)

    def _open(self, table: Path | Source) -> None:
        follower, auction, cmus = self._follower, self._follower.auction, self._follower.cmus
        importer = Importer(
            kind="the site’s list",
            read=lambda source: site_list.read_site_list(source, auction, cmus),
            describe=self._describe,
            apply=lambda listed: follower.note_entered(self._comparison(listed).bids, LISTED),
            watched=follower.changed,
            options=self._whole_option,
            title=_TITLE,
        )
        import_table(self._shell, self, importer, table).accepted.connect(self.accept)

    def _whole_option(self, dialog: ImportDialog[SiteList]) -> QWidget:
        def toggled(is_whole: bool) -> None:
            self._is_whole = is_whole
            dialog.refresh()

        self._is_whole = False
        tick = QCheckBox("This is the &whole list: a CMU that it leaves out has no bid")
        tick.toggled.connect(toggled)
        return tick

    def _comparison(self, listed: SiteList) -> Comparison:
        return site_list.compare(self._follower.items(), listed, is_whole=self._is_whole)

    def _describe(self, listed: SiteList) -> Changes:
        found = self._comparison(listed)
        same = sum(each[1] == site_list.SAME for each in found.report.rows)
        trouble = []
        if others := len(found.report.rows) - same:
            trouble.append(f"{others:,} to look at. A bid that differs goes back on the checklist.")
        trouble += [printable(str(fault)) for fault in listed.faults[:_FAULTS_SHOWN]]
        if (more := len(listed.faults) - _FAULTS_SHOWN) > 0:
            trouble.append(f"And {more:,} more.")
        return Changes(
            report=found.report,
            verb="&Note these as entered",
            summary=f"{counted(same, 'CMU is', 'CMUs are') if same else 'No CMU is'} as planned.",
            trouble="\n".join(trouble),
            can_apply=bool(found.bids),
            tone_of=lambda values, at: "bad" if at == 1 and values[1] != site_list.SAME else None,
            faults=listed.faults,
        )
