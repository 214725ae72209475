"""Shows what an import would change before it changes anything."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import BidTable, Edit, Tone, typed_price
from exitbid.bidding.bulk import differences
from exitbid.common.report import Report, Value, money
from exitbid.common.text import counted
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide
from exitbid.ui.tables import ReportTable
from exitbid_engine.gb.bids import TERM, PriceField
from exitbid_engine.problems import Refusal

_HEADER = ("CMU", "Price", "Now £", "New £", "Check")
_ALLOWED, _WITHDRAWN = "Allowed", "Removes the price"


class PreviewDialog(Dialog):
    """Shows what a file of bids would change, and asks before importing it."""

    def __init__(
        self, parent: QWidget, sheet: BidTable, edits: Sequence[Edit], source: str
    ) -> None:
        super().__init__(parent, f"Changes from {source}")
        self._sheet = sheet
        self._edits: list[Edit] = []
        rows: list[tuple[Value, ...]] = []
        for edit, before in differences(sheet, edits):
            locked = sheet.row(edit.cmu_id).cells[edit.field].locked
            if not locked:
                self._edits.append(edit)
            verdict = f"Left out. {locked}" if locked else self._verdict(edit)
            rows.append((edit.cmu_id, *_change(edit, before), verdict))
        rows.sort(key=lambda each: each[-1] == _ALLOWED)
        self.cmu_ids = [str(each[0]) for each in rows]
        """Those that need correcting come first."""

        self.table = ReportTable("Changes")
        self.table.source.tone_of = _tone
        self.table.show_report(Report("Changes", _HEADER, rows))
        self.summary = hint(
            f"{counted(len(self._edits), 'price')} would change. Nothing is sent, and Undo takes "
            "them all back."
            if self._edits
            else "No price would change."
            if rows
            else "It has the same prices as the table. There is nothing to change."
        )
        self.trouble = label(wrap=True)
        self.apply = button("&Apply to the table", self._apply, "primary")
        self.apply.setEnabled(bool(self._edits))
        buttons = row(STRETCH, button("Cancel", self.reject), self.apply)
        self.lay_out(self.summary, self.trouble, card(self.table, margin=2), buttons)
        if faults := sum(each[-1] not in (_ALLOWED, _WITHDRAWN) for each in rows):
            set_or_hide(self.trouble, f"{counted(faults, 'price')} cannot be used as given.", "bad")
        else:
            self.trouble.hide()
        self.resize(860, 500)

    def _verdict(self, edit: Edit) -> str:
        after = self._sheet.preview(edit)
        if after.cells[edit.field].tone is Tone.BAD:
            return f"Will need correcting. {after.detail.text}"
        return _ALLOWED if edit.text else _WITHDRAWN

    def _apply(self) -> None:
        self._sheet.edit(self._edits)
        self.accept()


def _change(edit: Edit, before: str) -> tuple[Value, ...]:
    if edit.field == TERM:
        return "Chosen term", *(f"{text} years" if text else "none" for text in (before, edit.text))
    heading = PRICE_HEADINGS[PriceField(edit.field)].removesuffix(" £")
    return heading, _figure(before), _figure(edit.text)


def _figure(text: str) -> Value:
    try:
        return money(typed_price(text)) if text else "no bid"
    except Refusal:
        return text


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    if column != len(_HEADER) - 1:
        return None
    return {_ALLOWED: "muted", _WITHDRAWN: "draft"}.get(str(values[-1]), "bad")
