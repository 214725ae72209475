"""Asks how much capacity has entered or prequalified."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from exitbid.market.field_summary import CLASS_NAMES
from exitbid.market.field_totals import (
    CONDITIONAL,
    TOTAL,
    FieldTotals,
    parse_totals,
    totals_problems,
)
from exitbid.planning.plan import Rivals
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import (
    STRETCH,
    FigureField,
    button,
    card,
    default_button,
    heading,
    hint,
    label,
    row,
    set_tone,
)
from exitbid.ui.setup.timetable_form import mark
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal

_NAMES: dict[str, str] = {
    TOTAL: "In all",
    **{kind.value: name for kind, name in CLASS_NAMES.items()},
    CONDITIONAL: "Only conditionally prequalified, of any class",
}
_HOW = (
    "Give de-rated MW, yours included. All of it is taken to enter. Some of what prequalifies "
    "never does, so a prequalified total makes simulated prices lean low."
)
_REPLACES = " These figures take the place of the file’s CMUs."


class TotalsDialog(dialogs.Form):
    """The form for a field's total and, where they are known, its classes."""

    def __init__(
        self,
        shell: Shell,
        auction: Auction,
        mine: Sequence[Cmu],
        rivals: Rivals,
        then: Callable[[Rivals], object],
    ) -> None:
        super().__init__(shell.showing, "Capacity entered or prequalified")
        self._auction, self._mine, self._rivals, self._then = auction, mine, rivals, then
        self.fields = {name: FigureField(f"{text}, MW", 130, "MW") for name, text in _NAMES.items()}
        self.verdict = label(wrap=True)
        self.verdict.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 2)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._use = default_button("&Use these", self._accept)
        self.lay_out(
            hint(_HOW + (_REPLACES if rivals.table else "")),
            card(self._grid()),
            self.verdict,
            row(STRETCH, button("Cancel", self.reject), self._use),
        )
        self.setMinimumWidth(520)
        if totals := rivals.totals:
            known = {
                TOTAL: totals.total_kw,
                **{kind.value: kw for kind, kw in totals.by_kind_kw.items()},
                CONDITIONAL: totals.conditional_kw,
            }
            for name, capacity_kw in known.items():
                if capacity_kw is not None:
                    self.fields[name].setText(
                        megawatts(capacity_kw, unit=False).removesuffix(".000")
                    )
        for field in self.fields.values():
            field.textChanged.connect(self._check)
            field.textChanged.connect(self.note_change)
        self._check()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        for place, (name, field) in enumerate(self.fields.items()):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            line = place + 1 if place else 0
            grid.addWidget((heading if name == TOTAL else label)(_NAMES[name]), line, 0)
            grid.addWidget(field, line, 1)
        grid.addWidget(label("Of which, if you know", "muted"), 1, 0)
        return grid

    def _totals(self) -> FieldTotals | None:
        totals = parse_totals({name: field.text() for name, field in self.fields.items()})
        if totals and (problems := totals_problems(totals, self._auction, self._mine)):
            raise Refusal(problems)
        return totals

    def _check(self) -> None:
        try:
            totals, fault = self._totals(), None
        except Refusal as refusal:
            totals, fault = None, refusal.problems[0]
        for name, field in self.fields.items():
            mark(field, fault.message if fault and fault.field == name else "")
        self.verdict.setText(fault.message if fault else self._meaning(totals))
        set_tone(self.verdict, "bad" if fault else "plain")
        self._use.setEnabled(not fault and bool(totals or self._rivals.totals))

    def _meaning(self, totals: FieldTotals | None) -> str:
        if totals is None:
            return "With every figure blank, yours are forgotten." if self._rivals.totals else ""
        surplus_kw = totals.total_kw - self._auction.volume_at_cap_kw
        return (
            f"In all {megawatts(totals.total_kw)}, which is {megawatts(abs(surplus_kw))} "
            f"{'less' if surplus_kw < 0 else 'more'} than demand at the cap."
        )

    def _accept(self) -> None:
        rivals = self._rivals.with_field(self._totals())
        self.accept()
        self._then(rivals)
