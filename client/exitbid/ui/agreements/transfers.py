"""Transfers of part of an obligation to another CMU."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from exitbid.files.agreements.book import Holding
from exitbid.ui.agreements.fields import DAY, MW, TEXT, Picked, Ticked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.lists import RecordList
from exitbid.ui.agreements.page import Job, Page, holding_text, wanted
from exitbid.ui.agreements.payments import monthly_bars
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import hint, row
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.agreements.transfers import (
    Transfer,
    TransfereeStatus,
    obligation_on,
    standing_among,
    transfer_problems,
)
from exitbid_engine.agreements.working import Section, day_text
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Refusal

_RECORD_ONLY = "This is your own record. Exitbid tells nobody of the trade."


class TransfersPage(Page):
    """The page that lists an agreement's transfers, and the obligations that result."""

    title = "Transfers"
    intro = "Part of the obligation passes to another CMU for some days, and the payments with it."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.list: RecordList[Transfer] = RecordList(
            self.title, "Record a transfer…", _describe, self._edit, self._store
        )
        self.list.chosen.connect(lambda: self.refresh())
        self.day = Typed("Show the obligations on", DAY, None, "the transfer’s first day")
        self.lay_out(self.list, self.day)

    def show_records(self) -> None:
        holding = self.records.holding
        self.list.setEnabled(holding is not None)
        self.list.show_items(holding.transfers if holding else ())

    def job(self) -> Job:
        holding, basis = self.holding(), self.records.basis()
        if (transfer := self.list.current) is None:
            raise wanted("Record a transfer to see how the payments and the obligation move.")
        day = self.day.optional() or transfer.first
        return lambda: _calculation(holding, basis, day)

    def _edit(self, old: Transfer | None, done: Callable[[Transfer], object]) -> None:
        dialog = TransferDialog(self, self.records, self.holding(), old, done)
        # It was checked against one agreement, and must not land on another that is brought in.
        self.records.changed.connect(dialog.reject)

    def _store(self, transfers: tuple[Transfer, ...]) -> None:
        holdings = list(self.records.book.holdings)
        holdings[self.records.chosen] = replace(self.holding(), transfers=transfers)
        self.records.change(replace(self.records.book, holdings=tuple(holdings)))


class TransferDialog(FormDialog[Transfer]):
    """The form that adds or edits a transfer."""

    def __init__(
        self,
        parent: QWidget,
        records: Records,
        holding: Holding,
        old: Transfer | None,
        done: Callable[[Transfer], object],
    ) -> None:
        super().__init__(parent, f"A transfer from {holding.agreement.cmu_id}", done)
        self._holding, self._old = holding, old
        self._held = [h.agreement for h in records.book.holdings if h.origin == holding.origin]
        self.taker = Typed("To CMU", TEXT, old.to_cmu_id if old else None)
        options = [(each.capitalize(), each) for each in TransfereeStatus]
        self.standing = Picked("That unit", options, old.standing if old else None)
        self.capacity = Typed("MW transferred", MW, old.capacity_kw if old else None)
        self.first = Typed("First day", DAY, old.first if old else None)
        self.last = Typed("Last day", DAY, old.last if old else None)
        self.traded = Typed("Traded on", DAY, old.traded_on if old else None)
        self.room = Typed("Its de-rated MW", MW, old.taker_kw if old else None, "not known")
        built_kw = old.operational_kw if old else None
        self.built = Typed("If ours is new, its MW operational", MW, built_kw, "all")
        self.consent = Ticked("The System Operator has consented", old is not None)
        self.ask(
            row(self.taker, self.room),
            self.standing,
            row(self.capacity, self.built),
            row(self.first, self.last, self.traded),
            self.consent,
            hint(_RECORD_ONLY),
            verb="Record",
        )

    def read(self) -> Transfer:
        transfer = Transfer(
            self.taker.value(),
            self.standing.value(),
            self.capacity.value(),
            self.first.value(),
            self.last.value(),
            self.traded.value(),
            self.consent.isChecked(),
            self.room.optional(),
            self.built.optional(),
        )
        transfer = replace(transfer, standing=standing_among(transfer, self._held))
        others = [each for each in self._holding.transfers if each is not self._old]
        if problems := transfer_problems(self._holding.agreement, transfer, others):
            raise Refusal(problems)
        return transfer


def _describe(transfer: Transfer) -> str:
    days = f"{day_text(transfer.first)} to {day_text(transfer.last)}"
    return f"{megawatts(transfer.capacity_kw)} to {transfer.to_cmu_id}\n{days}"


def _calculation(holding: Holding, basis: Basis, day: date) -> Calculation:
    division, transfers = holding.divided(basis), holding.transfers
    parties = {each.agreement.cmu_id: each for each in (division.kept, *division.taken)}
    owed = [obligation_on(holding.agreement, transfers, cmu_id, day) for cmu_id in parties]
    sections = [Section("Over the term", division.figures), Section("Obligations", owed)]
    for cmu_id, schedule in parties.items():
        moved = [
            each.payment
            for each in schedule.months
            if any(t.first <= each.month.last and each.month.first <= t.last for t in transfers)
        ]
        sections.append(Section(f"Paid to {cmu_id} in the months of a transfer", moved))
    return Calculation(
        holding_text(holding), sections, division.figures[:3], monthly_bars(division.kept)
    )
