"""One unit's five steps, with the engine's verdict as they are typed."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout

from exitbid.bidding.bid_table import Edit
from exitbid.formats.isem.offer_parsing import FIELD, TypedStep, read_offer, steps_in, steps_text
from exitbid.formats.isem.offer_text import description, qualification
from exitbid.formats.isem.position import OfferPosition
from exitbid.ui.formats.isem.step_row import StepRow
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import OneLine, column, hint, label, row, set_or_hide
from exitbid_engine.isem.offers import MOST_STEPS
from exitbid_engine.isem.units import Capacity, Unit

_HEADINGS = ("", "Capacity", "MW", "", "Years", "Flexible")
_PRICE_COLUMN = 3


class OfferEditor(QFrame):
    """The editor for the steps of one unit's offer."""

    shown = Signal(object)
    """The offer that is on the screen, or None while it has an error."""

    def __init__(self, position: OfferPosition) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._position = position
        self.unit: Unit = position.cmus[0]
        self._loaded: str | None = None
        self.title, self.state = OneLine(), label(bold=True)
        self.title.setFont(theme.font(theme.LARGE, bold=True))
        self.allowed, self.explanation = hint(), label(wrap=True)
        grid = QGridLayout()
        grid.setSpacing(6)
        self._headings = [label(text, "muted", theme.SMALL) for text in _HEADINGS]
        for place, heading in enumerate(self._headings):
            side = Qt.AlignmentFlag.AlignRight if place > 1 else Qt.AlignmentFlag.AlignLeft
            grid.addWidget(heading, 0, place, side)
        self.rows = [StepRow(self, grid, number) for number in range(1, MOST_STEPS + 1)]
        grid.setColumnStretch(grid.columnCount() - 1, 1)
        top = row(self.title, self.state)
        top.setStretchFactor(self.title, 1)
        self.setLayout(column(top, self.allowed, grid, self.explanation, gap=6, margin=14))
        self.setFocusProxy(self.rows[0].figures["mw"])
        for place, step_row in enumerate(self.rows):
            step_row.typing.connect(self._check)
            step_row.finished.connect(self.finish_typing)
            step_row.removed.connect(partial(self._remove, place))
        position.changed.add(lambda _: self._refresh())
        self.show_unit(self.unit)

    def show_unit(self, unit: Unit) -> None:
        self.finish_typing()
        self.unit, self._loaded = unit, None
        self.title.setText(" · ".join(filter(None, (unit.cmu_id, description(unit)))))
        lines = (qualification(self._position.auction, unit, capacity) for capacity in Capacity)
        self.allowed.setText("\n".join(filter(None, lines)))
        self._headings[_PRICE_COLUMN].setText(f"{unit.currency.symbol} per MW a year")
        self._refresh()

    def finish_typing(self) -> None:
        if self.is_typing():
            edit, self._loaded = self._edit(), None
            self._position.edit([edit])

    def is_typing(self) -> bool:
        return self._loaded is not None and self._edit().text != self._loaded

    def _edit(self) -> Edit:
        return Edit(self.unit.cmu_id, FIELD, steps_text(each.step for each in self.rows))

    def _remove(self, place: int) -> None:
        steps = [each.step for each in self.rows]
        del steps[place]
        self._loaded = None
        self._position.edit([Edit(self.unit.cmu_id, FIELD, steps_text(steps))])
        self.rows[place].figures["mw"].setFocus()

    def _refresh(self) -> None:
        """News from the server never overwrites what is being typed."""
        text = self._position.row(self.unit.cmu_id).cells[FIELD].text
        if text != self._loaded and not self.is_typing():
            steps = steps_in(text)
            usual = Capacity.EXISTING if self.unit.existing_kw else Capacity.NEW
            steps += [TypedStep(usual)] * (MOST_STEPS - len(steps))
            for step_row, step in zip(self.rows, steps, strict=False):
                step_row.show_step(step)
            self._loaded = self._edit().text
        self._check()

    def _check(self) -> None:
        position, edit = self._position, self._edit()
        shown = position.preview(edit) if self.is_typing() else position.row(edit.cmu_id)
        offer, verdict = read_offer(position.auction, self.unit, edit.text)
        is_open = shown.cells[FIELD].locked is None
        for number, step_row in enumerate(self.rows, 1):
            step_row.set_open(is_open and number <= len(offer.steps) + 1)
            step_row.show_verdict(
                [problem for problem in verdict.errors if problem.step == number],
                [problem for problem in verdict.warnings if problem.step == number],
            )
        set_or_hide(self.state, shown.state.text, shown.state.tone.name.lower())
        set_or_hide(self.explanation, shown.explanation.text, shown.explanation.tone.name.lower())
        self.shown.emit(None if verdict.errors else offer)
