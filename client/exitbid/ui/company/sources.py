"""The ways to fill the CMU table other than by typing, and its export."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QApplication, QWidget

from exitbid.bidding.bulk import pasted_block
from exitbid.common.runner import Lane
from exitbid.common.text import counted, named
from exitbid.company.cmu_import import FoundCmus
from exitbid.company.cmu_list import rows_of
from exitbid.company.cmu_merging import Merge, copied_rows, merge, with_rows_in
from exitbid.company.cmu_pasting import paste_column, pasted_cmus
from exitbid.company.cmu_reading import CmuRules, rules_of
from exitbid.company.cmu_rows import CmuField, CmuRow
from exitbid.company.model import Company, CompanyAuction
from exitbid.company.repository import CompanyRepository
from exitbid.files.agreements.exports import write_cmus
from exitbid.files.agreements.published import read_derating
from exitbid.files.auctions import ShippedAuction
from exitbid.files.other_auction import other_auction
from exitbid.files.sources import Source
from exitbid.ui.company.importing import CmuImport
from exitbid.ui.company.preview import changes_of, changes_of_factors
from exitbid.ui.company.table import CmuTableView
from exitbid.ui.importing.actions import ImportActions
from exitbid.ui.importing.changes import Changes, ChangesDialog
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import choice
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Problem, Refusal

_AFRESH = "What was worked out is de-rated afresh. CMUs that are here already stay as they are."


class CmuSources:
    """Pastes, imports and copies rows into one auction's table."""

    def __init__(
        self,
        shell: Shell,
        parent: QWidget,
        table: CmuTableView,
        repository: CompanyRepository,
        company: Company,
        entered: CompanyAuction,
    ) -> None:
        self._shell, self._parent, self._table, self._cmus = shell, parent, table, table.cmus
        self._repository, self._company, self._entered = repository, company, entered
        self.other_auctions = [
            each for each in company.auctions if each.key != entered.key and rows_of(each)
        ]
        self._step = CmuImport(shell, self._cmus, company.name, self._take, self._take_to)
        self.imports = ImportActions(shell, parent, "&Import a table…", self._importer)

    def paste(self) -> None:
        self._table.attempt(partial(self._paste, QApplication.clipboard().text()))

    def copy_from_auction(self) -> None:
        names = (f"From the {each.auction.name}" for each in self.other_auctions)
        chosen = choice("The auction to copy from", ((name, None) for name in names))
        chosen.setMinimumContentsLength(30)

        def merged() -> Merge:
            rows = copied_rows(self.other_auctions[chosen.currentIndex()], self._cmus.rows)
            return merge(self._cmus.rows, rows, self._cmus.rules)

        def describe() -> Changes:
            return changes_of(merged(), _AFRESH)

        title = f"Copy CMUs into the {self._entered.auction.name}"
        dialog = ChangesDialog(
            self._shell, self._parent, title, describe, lambda: self._take(merged())
        )
        dialog.top.addWidget(chosen)
        chosen.currentIndexChanged.connect(dialog.refresh)
        dialog.open()

    def use_shipped_factors(self) -> None:
        self._cmus.replace_all(self._cmus.rows, rules_of(self._entered.auction))

    def export(self) -> None:
        cmus, name = self._cmus, f"CMUs for the {self._entered.auction.name}"
        if not (ready := cmus.cmus):
            self._table.declined.emit("There is no CMU that can bid, so nothing to export.")
        elif path := dialogs.choose_destination(self._parent, "Export the CMUs", name):
            said = f"Saved {counted(len(ready), 'CMU')} as {path.name}"
            if left_out := [cmus.rows[place].cmu_id for place in cmus.places_left_out()]:
                said += f", without {named(left_out)}"
            self._shell.run_with_progress(
                "Exporting…",
                partial(write_cmus, path, ready),
                lambda _: self._shell.show_toast(said),
                "The file was not written",
            )

    def pick_from_register(self) -> None:
        title = "Open the CMU register, as downloaded from NESO’s data portal"
        if path := dialogs.choose_file(self._parent, title):
            self.imports.open(path)

    def import_factors(self) -> None:
        auction = self._entered.auction

        def read(source: Source) -> CmuRules:
            tables = read_derating(source)
            own = [each for name, each in tables.items() if not other_auction(auction, name)]
            return rules_of(auction, (own or list(tables.values()))[-1])

        importer = Importer(
            kind="de-rating factors",
            read=read,
            describe=lambda rules: changes_of_factors(self._cmus, rules),
            apply=lambda rules: self._cmus.replace_all(self._cmus.rows, rules),
        )
        if path := dialogs.choose_file(self._parent, "Import NESO’s de-rating factors"):
            import_table(self._shell, self._parent, importer, path)

    def _importer(self) -> Importer[FoundCmus]:
        self._table.finish_typing()
        return self._step.importer()

    def _take_to(self, other: ShippedAuction, rows: Sequence[CmuRow]) -> None:
        shell, key = self._shell, self._company.key
        change = partial(with_rows_in, auction=other.auction, rows=rows)

        def show(company: Company) -> None:
            entered = next(e for e in company.auctions if e.auction.name == other.auction.name)
            shell.navigator.edit_cmus(shell, key, entered.key)

        job = partial(self._repository.change, key, change)
        shell.run_with_progress("Saving…", job, show, "Nothing was imported", lane=Lane.STORAGE)

    def _paste(self, text: str) -> None:
        table, block = self._table, pasted_block(text)
        selected = table.selectedIndexes()
        top = min((each.row() for each in selected), default=table.place)
        left = min((each.column() for each in selected), default=0)
        if max(map(len, block)) > 1:
            source = pasted_cmus(self._cmus, block, top)
            import_table(self._shell, self._parent, self._step.importer("Paste"), source)
        elif len(block) == 1 and len(table.selected_places()) > 1:
            table.fill_selected(block[0][0])
        elif fields := table.fields_from(left):
            paste_column(self._cmus, [cell for (cell,) in block], top, fields[0])
        else:
            raise Refusal(Problem("bad-paste", "This column is worked out. Paste into another."))

    def _take(self, merged: Merge) -> None:
        first = len(self._cmus.rows) if merged.added else self._table.place
        self._cmus.replace_all(merged.rows)
        self._table.go_to(first, CmuField.ID)
        self._table.setFocus()
