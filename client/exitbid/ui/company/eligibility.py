"""The form for what a CMU declares to prequalify: its spending, other support and evidence."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from exitbid.company.cmu_reading import CmuRules, read_row
from exitbid.company.cmu_rows import CmuRow, Declarations
from exitbid.company.cmu_text import explanation, in_words
from exitbid.ui.agreements.fields import MW, SUM, Picked, Ticked, Typed
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.kit.widgets import column, heading, hint, row
from exitbid_engine.agreements.entry import Evidence, Intention, Support, evidence_routes
from exitbid_engine.gb.cmus import Kind
from exitbid_engine.problems import Refusal

_SUPPORT = {"None": Support.NONE, "Contract for Difference": Support.CFD, "RO": Support.RO}
_INTENTIONS = {
    "To take part": Intention.PARTICIPATE,
    "To opt out": Intention.OPT_OUT,
    "To retire": Intention.RETIRE,
}


class EligibilityDialog(FormDialog[CmuRow]):
    """Asks only what this kind of unit needs, and shows the outcome as it is filled in."""

    def __init__(
        self, parent: QWidget, old: CmuRow, rules: CmuRules, done: Callable[[CmuRow], object]
    ) -> None:
        super().__init__(parent, f"Eligibility of {old.cmu_id or 'this CMU'}", done)
        self._old, self._rules = old, rules
        was, kind = old.declared, read_row(old, rules).kind or Kind.EXISTING
        self.spending = Typed("Capital spending on the whole unit, £", SUM, was.spending_pence)
        before_kw = was.pre_refurb_connection_kw
        self.before = Typed("Connection MW before refurbishment", MW, before_kw, "the same")
        self.low_carbon = Ticked("It is declared low carbon", was.low_carbon)
        self.support = Picked("Other support", _SUPPORT.items(), was.support)
        self.intention = Picked("Intention", _INTENTIONS.items(), was.intention)
        text = "In the last two years it said it would retire, or opted in and stayed away"
        self.barred = Ticked(text, was.barred)
        needed = {item for route in evidence_routes(kind) for item in route}
        self.evidence = {
            item: Ticked(item[0].upper() + item[1:], item not in was.lacking)
            for item in Evidence
            if item in needed
        }
        self.outcome = hint()
        self.ask(
            row(self.spending, self.before),
            row(self.support, self.intention),
            column(self.low_carbon, self.barred, gap=6),
            column(heading("Evidence in hand"), *self.evidence.values(), gap=6),
            self.outcome,
        )
        self.setMinimumWidth(680)
        self.before.setVisible(kind is Kind.REFURBISHING)
        self.form.changed.connect(self._show_outcome)
        self._show_outcome()

    def read(self) -> CmuRow:
        lacking = {item for item in self._old.declared.lacking if item not in self.evidence}
        lacking |= {item for item, tick in self.evidence.items() if not tick.isChecked()}
        declared = Declarations(
            spending_pence=self.spending.optional(),
            low_carbon=self.low_carbon.isChecked(),
            pre_refurb_connection_kw=self.before.optional(),
            support=self.support.value(),
            intention=self.intention.value(),
            barred=self.barred.isChecked(),
            lacking=tuple(item for item in Evidence if item in lacking),
        )
        return replace(self._old, declared=declared)

    def _show_outcome(self) -> None:
        try:
            new = self.read()
        except Refusal as refusal:
            self.outcome.setText(str(refusal))
            return
        figures = explanation(new, read_row(new, self._rules), self._rules)[-2:]
        self.outcome.setText("\n".join(". ".join(in_words(each)) for each in figures))
