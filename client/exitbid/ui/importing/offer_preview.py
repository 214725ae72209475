"""Shows what a file of offers would change before it changes anything."""

from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.position import Position
from exitbid.common.report import Report, Value
from exitbid.common.text import counted
from exitbid.files.errors import Fault, printable
from exitbid.files.isem.offers import OfferTable
from exitbid.formats.isem.offer_parsing import FIELD
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide
from exitbid.ui.tables import ReportTable

_NOW, _NEW, _FAULT = "Now", "From the file", "Left out"
_TONES = {_NOW: "muted", _FAULT: "bad"}


class OfferPreview(Dialog):
    """Shows what a file of offers would change, and asks before importing it."""

    def __init__(self, parent: QWidget, position: Position, table: OfferTable, source: str) -> None:
        super().__init__(parent, f"Changes from {source}")
        edits: list[Edit] = []
        rows: list[tuple[Value, ...]] = [(f.cmu_id, _FAULT, _reason(f)) for f in table.errors]
        for cmu_id, offer in table.offers.items():
            (edit,), unit_state = position.edits_for(cmu_id, offer), position.unit_state(cmu_id)
            if edit.text == position.row(cmu_id).cells[FIELD].text:
                continue
            edits.append(edit)
            now = (
                unit_state.reading.bid
                if unit_state.reading
                else unit_state.unconfirmed or unit_state.standing.bid
            )
            is_faulty = unit_state.reading and unit_state.reading.errors
            lines = (
                ["a draft with errors"]
                if is_faulty
                else position.presenter.lines(unit_state.cmu, now)
            )
            rows += [(cmu_id, _NOW, line) for line in lines]
            rows += [
                (cmu_id, _NEW, line) for line in position.presenter.lines(unit_state.cmu, offer)
            ]

        def apply() -> None:
            position.edit(edits)
            self.accept()

        self.table = ReportTable("Changes")
        self.table.source.tone_of = lambda values, _: _TONES.get(str(values[1]))
        self.table.show_report(Report("Changes", ("Unit", "Which", "Step"), rows))
        summary = hint(
            f"{counted(len(edits), 'offer')} would be replaced by a draft. Nothing is sent, and "
            "Undo takes them all back."
            if edits
            else "There is nothing to change."
        )
        trouble, make = label(wrap=True), button("&Make drafts", apply, "primary")
        make.setEnabled(bool(edits))
        buttons = row(STRETCH, button("Cancel", self.reject), make)
        self.lay_out(summary, trouble, card(self.table, margin=2), buttons)
        faults = f"The file has {counted(len(table.errors), 'fault')}. Those units are left out."
        set_or_hide(trouble, faults if table.errors else "", "bad")
        self.resize(900, 500)


def _reason(fault: Fault) -> str:
    """The title names the file, whose path would push the reason out of sight."""
    return printable(f"Row {fault.row}: {fault.message}" if fault.row else fault.message)
