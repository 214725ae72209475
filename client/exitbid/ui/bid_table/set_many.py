"""Sets one price on many rows."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import BidTable, Edit, Tone, typed_price
from exitbid.common.text import counted
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    choice,
    default_button,
    hint,
    row,
    set_tone,
    text_field,
)
from exitbid_engine.problems import Refusal


class SetManyDialog(Dialog):
    """Asks for one price to set on many CMUs."""

    def __init__(
        self,
        parent: QWidget,
        bid_table: BidTable,
        cmu_ids: Sequence[str],
        columns: Sequence[Column],
        current: Column,
    ) -> None:
        super().__init__(parent, f"Set {counted(len(cmu_ids), 'selected CMU')}")
        self._bid_table, self._cmu_ids = bid_table, cmu_ids
        self._fields = [column.field for column in columns if column.field and column.is_figure]
        self.field = choice(
            "Which price", ((c.heading, None) for c in columns if c.field in self._fields)
        )
        self.field.setCurrentText(current.heading)
        self.price = text_field("Price in pounds per kW per year", "Empty is no bid")
        self.verdict = hint()
        self.verdict.setMinimumSize(440, 3 * self.verdict.fontMetrics().height())
        self.apply = default_button("Set", self._apply)
        buttons = row(STRETCH, button("Cancel", self.reject), self.apply)
        self.lay_out(row(self.field, self.price), self.verdict, buttons)
        self.field.currentIndexChanged.connect(self._check)
        self.price.textChanged.connect(self._check)
        self.price.setFocus()
        self._check()

    def _edits(self) -> list[Edit]:
        field = self._fields[self.field.currentIndex()]
        return [
            Edit(cmu_id, field, self.price.text())
            for cmu_id in self._cmu_ids
            if not self._bid_table.row(cmu_id).cells[field].locked
        ]

    def _check(self) -> None:
        try:
            is_clearing = typed_price(self.price.text()) is None
        except Refusal as refusal:
            self._say(str(refusal), is_bad=True, can_apply=False)
            return
        edits = self._edits()
        previews = ((edit, self._bid_table.preview(edit)) for edit in edits)
        refused = [each for edit, each in previews if each.cells[edit.field].tone is Tone.BAD]
        said = [
            f"It will be {'cleared' if is_clearing else 'set'} for {counted(len(edits), 'CMU')}."
        ]
        if not edits:
            said = ["It does not apply to any selected CMU."]
        elif passed_over := len(self._cmu_ids) - len(edits):
            said.append(f"It does not apply to {passed_over:,}, which will be left alone.")
        if refused:
            said.append(f"{len(refused):,} will need correcting ({refused[0].detail.text}).")
        self.apply.setText("Clear" if is_clearing else "Set")
        self._say(" ".join(said), is_bad=bool(refused), can_apply=bool(edits))

    def _say(self, text: str, *, is_bad: bool, can_apply: bool) -> None:
        self.verdict.setText(text)
        set_tone(self.verdict, "bad" if is_bad else "muted")
        self.apply.setEnabled(can_apply)

    def _apply(self) -> None:
        self._bid_table.edit(self._edits())
        self.accept()
