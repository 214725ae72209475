"""My CMUs: what each may bid, or why it could not enter."""

import re
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QWidget

from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Applicant
from exitbid.files.agreements.exports import write_cmus
from exitbid.files.agreements.published import read_derating
from exitbid.formats.gb.bid_text import KIND_NAMES
from exitbid.ui.agreements.fields import MW, SUM, TEXT, FileField, Picked, Ticked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.lists import RecordList
from exitbid.ui.agreements.page import Job, Page, wanted
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import STRETCH, button, column, heading, row
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.agreements.entry import (
    Application,
    Evidence,
    Intention,
    Support,
    evidence_routes,
)
from exitbid_engine.agreements.working import Figure, Section, WorkingStep
from exitbid_engine.amounts import megawatts, quoted
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_engine.problems import Problem, Refusal

_SUPPORT = {"None": Support.NONE, "Contract for Difference": Support.CFD, "RO": Support.RO}
_INTENTIONS = {
    "To take part": Intention.PARTICIPATE,
    "To opt out": Intention.OPT_OUT,
    "To retire": Intention.RETIRE,
}


class CmusPage(Page):
    """The page that shows what each of my CMUs may bid."""

    title = "My CMUs"
    intro = "What a unit may bid, from its technology and connection capacity."
    about_one = False

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.list: RecordList[Applicant] = RecordList(
            self.title,
            "Add a CMU…",
            _describe,
            lambda old, done: CmuDialog(self, records, old, done),
            lambda all_of: records.change(replace(records.book, applicants=all_of)),
        )
        self.list.chosen.connect(lambda: self.refresh())
        self.lay_out(self.list, tools=(button("Export as a CMU table…", self._export_table),))

    def show_records(self) -> None:
        self.list.show_items(self.records.book.applicants)

    def job(self) -> Job:
        if (applicant := self.list.current) is None:
            raise wanted("Add a CMU to see its de-rated capacity, longest term and status.")
        return lambda: _sheet(applicant)

    def _export_table(self) -> None:
        applicants = self.list.items

        def able() -> list[Cmu]:
            entries = [each.entry() for each in applicants]
            if cmus := [entry.cmu for entry in entries if not entry.reasons]:
                return cmus
            raise Refusal(Problem("none-may-enter", "None of these CMUs may enter yet."))

        self.write("CMUs that may enter", lambda path: write_cmus(path, able()))


class CmuDialog(FormDialog[Applicant]):
    """The form that adds or edits one of my CMUs."""

    def __init__(
        self,
        parent: QWidget,
        records: Records,
        old: Applicant | None,
        done: Callable[[Applicant], object],
    ) -> None:
        super().__init__(parent, "Edit the CMU" if old else "Add a CMU", done)
        self._others = [each for each in records.book.applicants if each is not old]
        was = old.application if old else Application("", "", 0)
        like = old or next(reversed(self._others), None)
        self.cmu_id = Typed("CMU", TEXT, was.cmu_id)
        self.auction = Picked(
            "Auction",
            [(rates.auction_terms(name).auction, name) for name in rates.auction_names()[::-1]],
            like.auction if like else rates.derating_auction(),
        )
        tables = [rates.shipped_derating(), *(each.table for each in records.book.applicants)]
        self.table = Picked("De-rating factors", _named(tables), like.table if like else None)
        self.imported = FileField(records.shell, "Import NESO’s table", read_derating, "None")
        self.technology: Picked[str] = Picked("Technology", [], prompt="Choose…")
        self.kind = Picked("Kind", [(KIND_NAMES[k].capitalize(), k) for k in Kind], was.kind)
        self.connection = Typed("Connection capacity, MW", MW, was.connection_kw or None)
        before_kw = was.pre_refurb_connection_kw
        self.before = Typed("Before refurbishment, MW", MW, before_kw, "the same")
        self.spending = Typed("Capital spending, £", SUM, was.spending_pence or None, "none")
        self.support = Picked("Other support", _SUPPORT.items(), was.support)
        self.intention = Picked("Intention", _INTENTIONS.items(), was.intention)
        self.memorandum = Ticked("A Price Maker memorandum is lodged", was.memorandum)
        text = "In the last two years it said it would retire, or opted in and stayed away"
        self.barred = Ticked(text, was.barred)
        self.evidence = {e: Ticked(e[0].upper() + e[1:], e in was.evidence) for e in Evidence}
        self._offered: tuple[object, object] = (None, None)
        self.ask(
            row(self.cmu_id, self.auction),
            _halves(self.table, self.imported),
            _halves(self.technology, self.kind),
            row(self.connection, self.before, self.spending),
            row(self.support, self.intention),
            column(self.memorandum, self.barred, gap=6),
            column(heading("Evidence in hand"), *self.evidence.values(), STRETCH, gap=6),
            scrolls=True,
        )
        self.form.changed.connect(self._adapt)
        self._adapt()
        self.technology.put(was.technology)

    def read(self) -> Applicant:
        kind, cmu_id = self.kind.value(), self.cmu_id.value()
        if any(each.application.cmu_id == cmu_id for each in self._others):
            raise self.cmu_id.refusal("repeated", f"{quoted(cmu_id)} is already in the list.")
        application = Application(
            cmu_id,
            self.technology.value(),
            self.connection.value(),
            kind,
            self.spending.optional() or 0,
            self.support.value(),
            self.intention.value(),
            tuple(e for e, tick in self.evidence.items() if tick.isChecked()),
            self.memorandum.isChecked(),
            self.barred.isChecked(),
            self.before.optional() if kind is Kind.REFURBISHING else None,
        )
        return Applicant(application, self.auction.value(), self.table.value())

    def _adapt(self) -> None:
        """Offers the table's technologies, and asks only what this kind of unit needs."""
        imported = self.imported.content
        if imported and imported is not self._offered[0]:
            tables = [*(table for _, table in self.table.options), *imported.values()]
            self.table.offer(_named(tables), tables[-1])
        table, kind = self.table.value(), self.kind.value()
        if table is not self._offered[1]:
            names = sorted((each.technology for each in table.factors), key=_alphabetical)
            self.technology.offer([(name, name) for name in names], self.technology.optional())
        self._offered = imported, table
        self.before.setVisible(kind is Kind.REFURBISHING)
        needed = {item for route in evidence_routes(kind) for item in route}
        for item, tick in self.evidence.items():
            tick.setVisible(item in needed)


def _halves(left: QWidget, right: QWidget) -> QHBoxLayout:
    both = row(left, right)
    both.setStretch(0, 1)
    both.setStretch(1, 1)
    return both


def _alphabetical(name: str) -> str:
    """A store of 2 hours comes before one of 2.5, and that before one of 10."""
    return re.sub(r"[0-9]+(\.[0-9]+)?", lambda number: f"{float(number[0]):09.2f}", name.casefold())


def _named(tables: list[DeratingTable]) -> list[tuple[str, DeratingTable]]:
    return [(each.source.removeprefix("the "), each) for each in dict.fromkeys(tables)]


def _describe(applicant: Applicant) -> str:
    unit = applicant.application
    return f"{unit.cmu_id}\n{megawatts(unit.connection_kw)}, {unit.technology}"


def _sheet(applicant: Applicant) -> Calculation:
    entry, cmu_id = applicant.entry(), applicant.application.cmu_id
    reasons = [
        Figure(p.message, "Bars entry", working=(WorkingStep(p.message),)) for p in entry.reasons
    ]
    subject = f"{cmu_id} in the {rates.auction_terms(applicant.auction).auction}"
    sections = Section(subject, entry.figures), Section("Why it could not enter", reasons)
    return Calculation(subject, sections, (entry.capacity, entry.term, entry.figures[-1]))
