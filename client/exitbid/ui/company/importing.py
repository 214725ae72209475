"""The import step for CMUs: which auction of a register, whose CMUs, and whether they fit here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from exitbid.bidding.pasting import read_pasted
from exitbid.common.report import Report
from exitbid.common.text import counted
from exitbid.company.cmu_import import FoundCmus, read_rows
from exitbid.company.cmu_list import CmuList
from exitbid.company.cmu_merging import Merge, merge
from exitbid.company.cmu_pasting import FIGURES
from exitbid.company.cmu_rows import CmuRow
from exitbid.files.auctions import ShippedAuction
from exitbid.files.other_auction import OtherAuction, other_auction
from exitbid.files.sources import Source
from exitbid.ui.bid_table.delegate import ENTER
from exitbid.ui.company.preview import changes_of
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import ImportDialog, Importer
from exitbid.ui.importing.register import RegisterAuction
from exitbid.ui.kit.widgets import button, menu_text, panel, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog

EVERY_CMU = "Every CMU in the file is mine"
_NO_STATUS = "The register does not say who lodged a Price Maker memorandum: set that in Status."


class CmuImport:
    """Imports into one CMU table. A register's auction and company are kept for the next."""

    def __init__(
        self,
        shell: Shell,
        cmus: CmuList,
        company: str,
        take: Callable[[Merge], object],
        take_elsewhere: Callable[[ShippedAuction, Sequence[CmuRow]], object],
    ) -> None:
        self._shell, self._cmus, self._company = shell, cmus, company
        self._take, self._take_elsewhere = take, take_elsewhere
        self._register = RegisterAuction(cmus.rules.auction)

    def importer(self, verb: str = "Import") -> Importer[FoundCmus]:
        present = self._cmus.rows

        def read(source: Source) -> FoundCmus:
            return self._register.read(partial(read_rows, source, present))

        return Importer(
            kind="CMUs",
            read=lambda each: read_pasted(read, each, FIGURES) if each.is_pasted else read(each),
            describe=self._describe,
            apply=lambda found: self._take(self._merged(found)),
            options=self._controls,
            title=f"{verb} CMUs into the {self._cmus.rules.auction.name}",
        )

    def _controls(self, dialog: ImportDialog[FoundCmus]) -> QWidget:
        self._dialog = dialog
        self.companies = _Companies()
        self.left_out = button("", self._list_left_out, "link")
        self.elsewhere = button("", self._go_elsewhere)
        dialog.bottom.insertWidget(dialog.bottom.indexOf(dialog.apply), self.elsewhere)
        for each in (self.companies, self.left_out, self.elsewhere):
            each.hide()
        dialog.was_read.connect(self._offer_choices)
        self.companies.currentTextChanged.connect(self._choose_company)
        controls = panel(row(self.left_out, self._register.control(dialog), self.companies))
        controls.setFocusProxy(self.companies)
        return controls

    def _offer_choices(self) -> None:
        found = self._dialog.value or FoundCmus()
        wanted = EVERY_CMU if self._company == EVERY_CMU else found.company_like(self._company)
        self.elsewhere.hide()
        self.companies.blockSignals(True)
        self.companies.clear()
        self.companies.addItems([*found.companies, EVERY_CMU])
        self.companies.setCurrentIndex(self.companies.findText(wanted) if wanted else -1)
        self.companies.blockSignals(False)
        self.companies.setVisible(bool(found.companies))
        self.left_out.setText(f"{counted(len(found.left_out), 'row')} cannot bid: see why")
        self.left_out.setVisible(bool(found.left_out))

    def _choose_company(self, name: str) -> None:
        self._company = name.strip()
        self._dialog.refresh()

    def _mine(self, found: FoundCmus) -> tuple[CmuRow, ...]:
        place = self.companies.findText(
            self.companies.currentText().strip(), Qt.MatchFlag.MatchFixedString
        )
        if self.companies.itemText(place) == EVERY_CMU or not found.companies:
            return found.rows
        return found.owners.units_of(self.companies.itemText(place)) if place >= 0 else ()

    def _other(self, found: FoundCmus) -> OtherAuction | None:
        return other_auction(self._cmus.rules.auction, found.auction_name)

    def _merged(self, found: FoundCmus) -> Merge:
        rows = self._mine(found)
        if other := self._other(found):
            name = other.shipped.auction.name if other.shipped else found.auction_name or ""
            rows = tuple(replace(each, copied_from=name) for each in rows)
        return merge(self._cmus.rows, rows, self._cmus.rules)

    def _describe(self, found: FoundCmus) -> Changes:
        other, merged = self._other(found), self._merged(found)
        offer = other.shipped if other and merged.arrivals else None
        self.elsewhere.setVisible(offer is not None)
        if offer:
            self.elsewhere.setText(menu_text(f"Put them in the {offer.auction.name}"))
        if not merged.arrivals:
            return Changes(
                report=Report("What would change", (), []),
                verb="Add",
                summary="Choose your company.",
                trouble=other.message if other else "",
                can_apply=False,
            )
        changes = changes_of(merged, trouble=other.message if other else "")
        if found.is_register:
            changes = replace(changes, summary=f"{changes.summary} {_NO_STATUS}")
        if other and changes.can_apply:
            return replace(changes, verb=f"{changes.verb} here anyway")
        return changes

    def _go_elsewhere(self) -> None:
        found = self._dialog.value
        other = self._other(found) if found else None
        if found and other and other.shipped and not self._dialog.is_busy:
            rows = self._mine(found)
            self._dialog.accept()
            self._take_elsewhere(other.shipped, rows)

    def _list_left_out(self) -> None:
        rows = self._dialog.value.left_out if self._dialog.value else ()
        report = Report("Rows that cannot bid", ("Row", "CMU", "Reason"), [])
        report.rows.extend((each.row, each.cmu_id, each.reason) for each in rows)
        listing = ReportDialog(self._shell, report)
        listing.setParent(self._dialog, listing.windowFlags())
        listing.open()


class _Companies(QComboBox):
    """Any part of a name finds it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("My company")
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(30)
        if (completer := self.completer()) and (field := self.lineEdit()):
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            field.setPlaceholderText("Type or choose your company")
            field.editingFinished.connect(self._take_only_match)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in ENTER:
            event.accept()  # It chooses the company, and must not also import its CMUs unseen.

    def _take_only_match(self) -> None:
        typed = self.currentText().strip().casefold()
        places = [at for at in range(self.count() - 1) if typed in self.itemText(at).casefold()]
        if typed and len(places) == 1:
            self.setCurrentIndex(places[0])
            self.setEditText(self.itemText(places[0]))
