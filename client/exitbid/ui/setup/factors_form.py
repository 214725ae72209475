"""The de-rating factors' part of the auction form."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from exitbid.files.auctions import derating_of
from exitbid.files.factors import factor_text, parse_factor
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    FigureField,
    OneLine,
    button,
    column,
    hint,
    label,
    panel,
    row,
    scrolling,
    set_or_hide,
)
from exitbid.ui.setup.timetable_form import mark
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Refusal

_CHANGED = ", as changed"
_EFFECT = "CMUs are worked out again with what you change. A de-rated MW that you typed stays."
_FIELD_WIDTH, _NAME_WIDTH = 84, 260


class _FactorRow(QWidget):
    def __init__(self, factor: Factor) -> None:
        super().__init__()
        self.factor = factor
        self.field = FigureField(f"{factor.technology}, per cent", _FIELD_WIDTH)
        self.field.setText(factor_text(factor.share))
        self._unit = label("%", "muted", theme.SMALL)
        self._fault = label("", "bad", theme.SMALL, wrap=True)
        self._fault.hide()
        name = OneLine(factor.technology)
        name.setFixedWidth(_NAME_WIDTH)
        line = row(name, self.field, self._unit, STRETCH, gap=6)
        self.setLayout(column(line, self._fault, gap=2))

    def read(self) -> Factor | None:
        typed, fault, found = self.field.text().strip(), "", None
        try:
            found = replace(self.factor, share=parse_factor(typed))
        except Refusal as refusal:
            fault = str(refusal) if typed else "This is needed."
        set_or_hide(self._fault, fault)
        mark(self.field, fault)
        was = factor_text(self.factor.share).removesuffix("%")
        self._unit.setText("%" if found == self.factor else f"%   was {was}%")
        return found


class FactorsForm(QWidget):
    """A field for each technology's factor."""

    changed = Signal()

    def __init__(self, auction: Auction, own: DeratingTable | None) -> None:
        super().__init__()
        self.rows: dict[str, _FactorRow] = {}
        self._about, self._list = hint(), QWidget()
        self._reset = button("Use the shipped factors again", self._show_shipped, "link")
        self._holder = column(self._list, STRETCH)
        self._scroller = scrolling(self._holder)
        self.setLayout(column(self._about, self._scroller, row(self._reset, STRETCH), gap=6))
        self.show_factors(auction, own)

    def show_factors(self, auction: Auction, own: DeratingTable | None) -> None:
        """`own` are the user's, in place of the shipped ones. It replaces all that was typed."""
        self._auction, self._own = auction, own
        self._shipped, is_assumed = derating_of(auction)
        self._shown = own or self._shipped
        assumed = ", assumed for this auction" if is_assumed and not own else ""
        self._about.setText(f"From {self._shown.source}{assumed}. {_EFFECT}")
        self.rows = {each.technology: _FactorRow(each) for each in self._shown.factors}
        old, self._list = self._list, panel(column(*self.rows.values(), gap=3))
        self._holder.replaceWidget(old, self._list)
        old.hide()
        old.deleteLater()
        before: QWidget = self._reset.previousInFocusChain() or self
        for each in self.rows.values():
            each.field.textEdited.connect(self.changed)
            self.setTabOrder(before, before := each.field)

    def read(self) -> tuple[DeratingTable | None, list[QLineEdit]]:
        """None if they are the shipped ones. Shows each fault, and gives those fields."""
        read = {each: each.read() for each in self.rows.values()}
        factors = tuple(found or each.factor for each, found in read.items())
        if factors == self._shown.factors:
            table = self._own
        elif factors == self._shipped.factors:
            table = None
        else:
            table = DeratingTable(self._shown.source.removesuffix(_CHANGED) + _CHANGED, factors)
        self._reset.setVisible(table is not None)
        return table, [each.field for each, found in read.items() if found is None]

    def reveal(self, field: QLineEdit) -> None:
        self._scroller.ensureWidgetVisible(field)

    def _show_shipped(self) -> None:
        self.show_factors(self._auction, None)
        self.changed.emit()
