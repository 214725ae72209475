"""The controls for one step of an offer."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from exitbid.formats.isem.offer_parsing import TypedStep
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import OneLine, button, choice, label, set_tone, tip
from exitbid_engine.isem.checks import OfferProblem
from exitbid_engine.isem.units import Capacity

_LONGEST_FIGURE = 200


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
