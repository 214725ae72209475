"""The import step for CMUs: which auction of a register, whose CMUs, and whether they fit here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from exitbid.common.report import Report
from exitbid.common.text import counted
from exitbid.company.cmu_import import FoundCmus, read_rows
from exitbid.company.cmu_list import CmuList
from exitbid.company.cmu_merging import Merge, merge
from exitbid.company.cmu_rows import CmuRow
from exitbid.files.auctions import ShippedAuction
from exitbid.files.other_auction import OtherAuction, other_auction
from exitbid.files.sources import Source
from exitbid.ui.company.preview import changes_of
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import ImportDialog, Importer, import_table
from exitbid.ui.kit.widgets import button, choice, menu_text, panel, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog

EVERY_CMU = "Every CMU in the file is mine"
_NO_STATUS = "The register does not say who lodged a Price Maker memorandum: set that in Status."


class CmuImport:
    """One import into a CMU table, with the choices that a register needs."""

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
        self._auction_name: str | None = None
        self.auctions = choice("Auction in the register")
        self.auctions.setPlaceholderText("Choose one of its auctions")
        self.companies = _searchable(choice("My company"), "Type or choose your company")
        self.left_out = button("", self._list_left_out, "link")
        self.elsewhere = button("", self._go_elsewhere)

    def open(self, parent: QWidget, table: Path | str) -> ImportDialog[FoundCmus]:
        importer = Importer(
            kind="CMUs",
            read=self._read,
            describe=self._describe,
            apply=lambda found: self._take(self._merged(found)),
            options=self._controls,
            title=f"Import CMUs into the {self._cmus.rules.auction.name}",
        )
        return import_table(self._shell, parent, importer, table)

    def _read(self, source: Source) -> FoundCmus:
        return read_rows(source, self._cmus.rules.auction, self._auction_name)

    def _controls(self, dialog: ImportDialog[FoundCmus]) -> QWidget:
        self._dialog = dialog
        for box in (self.auctions, self.companies):
            box.setMinimumContentsLength(36)
            box.hide()
        dialog.bottom.insertWidget(dialog.bottom.indexOf(dialog.apply), self.elsewhere)
        self.elsewhere.hide()
        self.left_out.hide()
        dialog.was_read.connect(self._offer_choices)
        self.auctions.activated.connect(self._choose_auction)
        self.companies.currentTextChanged.connect(dialog.refresh)
        return panel(row(self.left_out, self.auctions, self.companies))

    def _offer_choices(self) -> None:
        found = self._dialog.value or FoundCmus()
        wanted = found.company_like(self.companies.currentText() or self._company)
        self.elsewhere.hide()
        if self._dialog.value:  # After a fault, another auction can still be chosen.
            self.auctions.clear()
            self.auctions.addItems(found.auction_names)
            self.auctions.setCurrentIndex(self.auctions.findText(found.auction_name or ""))
            self.auctions.setVisible(bool(found.auction_names))
        self.companies.blockSignals(True)
        self.companies.clear()
        self.companies.addItems([EVERY_CMU, *found.companies])
        self.companies.setCurrentIndex(self.companies.findText(wanted) if wanted else -1)
        self.companies.blockSignals(False)
        self.companies.setVisible(bool(found.companies))
        self.left_out.setText(f"{counted(len(found.left_out), 'row')} cannot bid: see why")
        self.left_out.setVisible(bool(found.left_out))

    def _choose_auction(self) -> None:
        self._auction_name = self.auctions.currentText()
        self._dialog.reread()

    def _mine(self, found: FoundCmus) -> tuple[CmuRow, ...]:
        place = self.companies.findText(
            self.companies.currentText().strip(), Qt.MatchFlag.MatchFixedString
        )
        if place == 0 or not found.companies:
            return found.rows
        return found.owners.units_of(self.companies.itemText(place)) if place > 0 else ()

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
            name = self._cmus.rules.auction.name
            asking = "Choose your company." if found.rows else f"It does not hold the {name}."
            return Changes(
                report=Report("Your CMUs", (), []),
                verb="Add",
                summary=asking,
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


def _searchable(box: QComboBox, placeholder: str) -> QComboBox:
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if (completer := box.completer()) and (field := box.lineEdit()):
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        field.setPlaceholderText(placeholder)
        field.editingFinished.connect(lambda: _take_only_match(box))
    return box


def _take_only_match(box: QComboBox) -> None:
    typed = box.currentText().strip().casefold()
    places = [at for at in range(box.count()) if typed in box.itemText(at).casefold()]
    if typed and len(places) == 1:
        box.setCurrentIndex(places[0])
        box.setEditText(box.itemText(places[0]))
