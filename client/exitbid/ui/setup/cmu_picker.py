"""Chooses my CMUs: the sample company's, or a company's in a table or register."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.files.cmus import CmuTable, SeveralAuctions, read_cmus
from exitbid.formats.gb.bid_text import KIND_NAMES
from exitbid.rehearsal.sample_company import SAMPLE_COMPANY, sample_cmus
from exitbid.rehearsal.scenario import UNNAMED_COMPANY, owner_of
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, OneLine, button, choice, column, hint, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import Index, ListTable, ReportDialog, ReportModel, Role
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

_EVERY_CMU = "Every CMU in the file is mine"

_HEADER = ("CMU", "Price Maker", "MW", "Years", "Kind", "Name or technology")
_TICKS = 1


class CmuPreviewModel(ReportModel):
    """Qt's table model over the chosen CMUs, with a tick for each Price Maker."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._cmus: dict[str, Cmu] = {}

    @property
    def cmus(self) -> tuple[Cmu, ...]:
        return tuple(self._cmus.values())

    def show_cmus(self, cmus: Sequence[Cmu]) -> None:
        self._cmus = {cmu.cmu_id: cmu for cmu in cmus}
        rows: list[tuple[Value, ...]] = [
            (
                cmu.cmu_id,
                "its present part" if cmu.can_switch else "",
                mw(cmu.capacity_kw),
                cmu.years,
                KIND_NAMES[cmu.kind],
                cmu.name or cmu.technology,
            )
            for cmu in cmus
        ]
        self.set_report(Report("My CMUs", _HEADER, rows))

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.column() == _TICKS and _has_choice(self._cmu(index)):
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags

    def data(self, index: Index, role: int = 0) -> Any:
        if index.column() == _TICKS and role == Role.CheckStateRole:
            is_taker = self._cmu(index).exits_as_price_taker
            return Qt.CheckState.Unchecked if is_taker else Qt.CheckState.Checked
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        cmu, is_maker = self._cmu(index), Qt.CheckState(value) == Qt.CheckState.Checked
        if cmu.can_switch:
            status = PreRefurbStatus.MAKER if is_maker else PreRefurbStatus.TAKER
            self._cmus[cmu.cmu_id] = replace(cmu, pre_refurb_status=status)
        else:
            self._cmus[cmu.cmu_id] = replace(cmu, price_maker=is_maker)
        self.dataChanged.emit(index, index)
        return True

    def _cmu(self, index: Index) -> Cmu:
        return self._cmus[str(self.report.rows[index.row()][0])]


def _has_choice(cmu: Cmu) -> bool:
    return cmu.can_switch or cmu.kind is not Kind.REFURBISHING


class CmuPicker(QWidget):
    """Chooses my CMUs, from the sample company or from a file."""

    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.path: Path | None = None
        self.table: CmuTable | None = None
        """The file's CMUs, mine among them. None for the sample company."""
        self.company = ""

        self.source = OneLine()
        self.sample_button = button("Use the sample company", self.use_sample, "link")
        self.left_out = button("", self._list_left_out, "link")
        self.auction_names = choice("Auction in the register")
        self.auction_names.setPlaceholderText("This file holds several auctions: choose one")
        self.companies = _searchable(choice("My company"), "Type or choose your company")
        self.preview = ListTable("My CMUs")
        self.model = CmuPreviewModel(self)
        self.preview.setModel(self.model)
        self.summary = hint()
        source = row(
            self.source, self.sample_button, button("&Open a table or register…", self._choose)
        )
        source.setStretchFactor(self.source, 1)
        self.setLayout(
            column(
                source,
                self.auction_names,
                self.companies,
                self.preview,
                self.summary,
                row(self.left_out, STRETCH),
                gap=8,
            )
        )
        self.auction_names.activated.connect(self._choose_auction)
        self.companies.currentTextChanged.connect(self._choose_company)
        self.use_sample()

    @property
    def mine(self) -> tuple[Cmu, ...]:
        """Empty until a company has been chosen."""
        return self.model.cmus

    def use_sample(self) -> None:
        self._show_file(None, None)
        self.source.setText(f"{SAMPLE_COMPANY}, an invented company with every kind of CMU")
        self._show_mine(SAMPLE_COMPANY, sample_cmus())

    def load(self, path: Path, auction_name: str | None = None) -> None:
        def read() -> CmuTable | SeveralAuctions:
            try:
                return read_cmus(path, auction_name)
            except SeveralAuctions as several:
                return several

        def loaded(found: CmuTable | SeveralAuctions) -> None:
            self._show_file(path, found if isinstance(found, CmuTable) else None)
            if isinstance(found, SeveralAuctions):
                self.auction_names.clear()
                self.auction_names.addItems(found.names)
                self.auction_names.setCurrentIndex(-1)
            self.auction_names.setVisible(self.table is None or auction_name is not None)
            self._choose_company(self.companies.currentText())
            if not self.mine:
                (self.companies if self.table else self.auction_names).setFocus()

        self._shell.run_with_progress("Reading the CMUs…", read, loaded, "That file cannot be used")

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, "Open a CMU table or NESO’s register"):
            self.load(path)

    def _choose_auction(self) -> None:
        if self.path:
            self.load(self.path, self.auction_names.currentText())

    def _show_file(self, path: Path | None, table: CmuTable | None) -> None:
        self.path, self.table = path, table
        self.sample_button.setVisible(path is not None)
        self.auction_names.hide()
        self.source.setText(path.name if path else "")
        self.left_out.setVisible(bool(table and table.left_out))
        self.companies.setVisible(bool(table and owner_of(table.cmus) is None))
        self.companies.clear()
        if table and path:
            size = f"{counted(len(table.cmus), 'CMU')}, {megawatts(table.capacity_kw)}"
            self.source.setText(f"{path.name}: {size}")
            self.left_out.setText(f"{counted(len(table.left_out), 'row')} left out: see why")
            self.companies.addItems([_EVERY_CMU, *table.companies()])
            self.companies.setCurrentIndex(-1 if owner_of(table.cmus) is None else 0)

    def _choose_company(self, typed: str) -> None:
        place = self.companies.findText(typed.strip(), Qt.MatchFlag.MatchFixedString)
        if self.table is None or place < 0:
            self._show_mine("", ())
        elif place == 0:
            self._show_mine(owner_of(self.table.cmus) or UNNAMED_COMPANY, self.table.cmus)
        else:
            company = self.companies.itemText(place)
            self._show_mine(company, self.table.of_company(company))

    def _show_mine(self, company: str, cmus: tuple[Cmu, ...]) -> None:
        self.company = company
        self.model.show_cmus(cmus)
        self.preview.fit_columns()
        text = "Choose from the list above to see your CMUs."
        if cmus:
            size = megawatts(sum(cmu.capacity_kw for cmu in cmus))
            text = f"{counted(len(cmus), 'CMU')} of yours, {size}. "
            if self.table and any(cmu.cmu_id in self.table.status_assumed for cmu in cmus):
                text += "The file does not say who is a Price Maker. "
            text += "Tick those that are Price Makers."
        self.summary.setText(text)
        self.changed.emit()

    def _list_left_out(self) -> None:
        rows = self.table.left_out if self.table else ()
        report = Report("Rows left out", ("Row", "CMU", "Reason"), [])
        report.rows.extend((each.row, each.cmu_id, each.reason) for each in rows)
        ReportDialog(self._shell, report).open()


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
