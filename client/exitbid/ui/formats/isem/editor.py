"""One unit's five steps, with the engine's verdict as they are typed."""

from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QLineEdit, QWidget

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.position import Position
from exitbid.formats.isem.offer_parsing import FIELD, TypedStep, read_offer, steps_in, steps_text
from exitbid.formats.isem.offer_text import description, qualification
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import (
    OneLine,
    button,
    choice,
    column,
    hint,
    label,
    row,
    set_or_hide,
    set_tone,
    tip,
)
from exitbid_engine.isem.checks import OfferProblem
from exitbid_engine.isem.offers import MOST_STEPS
from exitbid_engine.isem.units import Capacity, Unit

_HEADINGS = ("", "Capacity", "MW", "", "Years", "Flexible")
_PRICE_COLUMN = 3
_LONGEST_FIGURE = 200


class OfferEditor(QFrame):
    """The editor for the steps of one unit's offer."""

    shown = Signal(object)
    """The offer that is on the screen, or None while it has an error."""

    def __init__(self, position: Position) -> None:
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


class _Figure(QLineEdit):
    """Entering it selects all of it, so that typing replaces the figure and never adds to it."""

    def __init__(self, name: str, characters: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFont(theme.figure_font())
        self.setMaxLength(_LONGEST_FIGURE)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * characters + 22)
        self.returnPressed.connect(self.selectAll)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if not self.isModified() and not self.hasSelectedText():
            self.selectAll()


class StepRow(QObject):
    """The row of controls for one step of an offer."""

    typing = Signal()
    finished = Signal()
    removed = Signal()

    def __init__(self, parent: QWidget, grid: QGridLayout, number: int) -> None:
        super().__init__(parent)
        name = f"Step {number}"
        self.capacity = choice(f"{name} capacity", ((c.capitalize(), c.value) for c in Capacity))
        self.capacity.setMinimumContentsLength(7)
        self.figures = {
            "mw": _Figure(f"{name} MW", 9),
            "price": _Figure(f"{name} price", 10),
            "years": _Figure(f"{name} years", 3),
        }
        self.flexible = QCheckBox()
        self.flexible.setAccessibleName(f"{name} is flexible")
        self.flexible.setToolTip(tip("An inflexible step clears whole or not at all."))
        self.remove = button("Remove", self.removed.emit, "link")
        self.remove.setAccessibleName(f"Remove step {number}")
        self.verdict = OneLine("", "muted")
        self._inputs = (self.capacity, *self.figures.values(), self.flexible)
        for place, widget in enumerate((label(str(number), "muted"), *self._inputs, self.remove)):
            grid.addWidget(widget, number, place)
        grid.addWidget(self.verdict, number, len(self._inputs) + 2)
        grid.setAlignment(self.flexible, Qt.AlignmentFlag.AlignHCenter)
        policy = self.remove.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.remove.setSizePolicy(policy)
        for figure in self.figures.values():
            figure.textEdited.connect(self.typing)
            figure.editingFinished.connect(self.finished)
        self.capacity.activated.connect(self.finished)
        self.flexible.clicked.connect(self.finished)

    @property
    def step(self) -> TypedStep:
        mw, price, years = (figure.text() for figure in self.figures.values())
        capacity = Capacity(self.capacity.currentData())
        return TypedStep(capacity, mw, price, years, self.flexible.isChecked())

    def show_step(self, step: TypedStep) -> None:
        self.capacity.setCurrentIndex(self.capacity.findData(step.capacity.value))
        for field, figure in self.figures.items():
            if figure.text() != (text := getattr(step, field)):
                figure.setText(text)
                if figure.hasFocus():
                    figure.selectAll()
            figure.setModified(False)
        self.flexible.setChecked(step.flexible)

    def set_open(self, is_open: bool) -> None:
        for widget in self._inputs:
            widget.setEnabled(is_open)
        self.flexible.setVisible(is_open or not self.step.is_blank)
        self.remove.setVisible(is_open and not self.step.is_blank)

    def show_verdict(self, errors: list[OfferProblem], warnings: list[OfferProblem]) -> None:
        faulty = {problem.field for problem in errors}
        for field, figure in self.figures.items():
            set_tone(figure, "bad" if field in faulty else "plain")
        # What is wrong matters more than what has yet to be typed.
        problems = [*sorted(errors, key=lambda each: each.code == "missing"), *warnings]
        self.verdict.setText((problems[0].brief or problems[0].message) if problems else "")
        self.verdict.setToolTip(tip(" ".join(problem.message for problem in problems)))
        set_tone(self.verdict, "bad" if errors else "draft")
