"""What every topic has: inputs on the left, and on the right the figures that follow from them."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QPushButton, QStackedWidget, QWidget

from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.files.agreements.book import Holding
from exitbid.files.agreements.exports import write_sections
from exitbid.files.errors import FileError
from exitbid.ui.agreements.fields import BLANK, FieldGroup
from exitbid.ui.agreements.figures import Calculation, FiguresView
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import (
    Part,
    button,
    column,
    empty_state,
    frame,
    hint,
    label,
    row,
    scrolling,
    set_tone,
)
from exitbid_engine.agreements.months import year_text
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.problems import Problem, Refusal

Job = Callable[[], Calculation]

_INPUTS_WIDTH = 330
_TYPING_MS = 200


class Page(QWidget):
    """The base class of a topic's page: inputs, beside the figures that follow from them."""

    title: ClassVar[str]
    intro: ClassVar[str]
    about_one: ClassVar[bool] = True
    """Whether it is about the agreement chosen at the top of the window."""

    def __init__(self, records: Records) -> None:
        super().__init__()
        self.records, self.shell = records, records.shell
        self.calculation: Calculation | None = None
        """None while it is being worked out, or cannot be."""
        self.is_busy = True
        self._asked = 0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._work_out)
        self.figures = FiguresView(self.title)
        self._message = empty_state("Working it out…", "")
        self._stack = QStackedWidget()
        self._stack.addWidget(self._message)
        self._stack.addWidget(self.figures)
        self._tools: list[QPushButton] = []

    def lay_out(self, *inputs: Part, tools: tuple[QPushButton, ...] = ()) -> None:
        """`tools` act on the figures, so they wait for them."""
        self._tools = [*tools, button("&Export…", self.export)]
        body = row()
        if inputs:
            form = FieldGroup(column(*inputs, margin=12))
            form.changed.connect(lambda: self.refresh(_TYPING_MS))
            area = scrolling(column(form))
            area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            side = frame("card", column(area))
            side.setFixedWidth(_INPUTS_WIDTH)
            body.addWidget(side)
        else:
            self.figures.put_working_beside()
        body.addWidget(self._stack, 1)
        words = column(label(self.title, scale=theme.LARGE, bold=True), hint(self.intro), gap=2)
        top = row(words, *self._tools)
        top.setStretchFactor(words, 1)
        whole = column(top, body)
        whole.setStretchFactor(body, 1)
        self.setLayout(whole)
        self.records.changed.connect(self._follow)

    def show_records(self) -> None:
        """Brings the inputs into line with the records."""

    def job(self) -> Job:
        """Reads the inputs, and gives the work to do on them."""
        raise NotImplementedError

    def holding(self) -> Holding:
        if self.records.holding is None:
            raise wanted(
                "There is no agreement yet. Add one under My agreements, or try the sample."
            )
        return self.records.holding

    def refresh(self, after_ms: int = 0) -> None:
        self._asked += 1
        self.is_busy = True
        self._hold(None)
        self._timer.start(after_ms)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._follow()

    def export(self) -> None:
        if calculation := self.calculation:
            title = self.title
            self.write(
                title,
                lambda path: write_sections(path, calculation.sections, calculation.subject, title),
            )

    def write(self, name: str, job: Callable[..., object], kinds: str = "") -> None:
        kinds = kinds or dialogs.TABLES_TO_WRITE
        if path := dialogs.choose_destination(self, "Export", name, kinds):
            self.shell.run_with_progress(
                "Exporting…",
                lambda: job(path),
                lambda _: self.shell.show_toast(f"Exported {path.name}"),
                "The file was not written",
            )

    def _follow(self) -> None:
        if self.isVisible():
            self.show_records()
            self.refresh()

    def _work_out(self) -> None:
        try:
            job = self.job()
        except Refusal as refusal:
            self._refuse(refusal)
            return
        asked = self._asked
        self.shell.worker.run(
            Lane.LONG,
            lambda: job() if asked == self._asked else None,
            lambda calculation: (
                self._show(calculation) if calculation and asked == self._asked else None
            ),
            lambda error: self._refuse(error) if asked == self._asked else None,
        )
        QTimer.singleShot(_TYPING_MS, self, lambda: self._admit_delay(asked))

    def _admit_delay(self, asked: int) -> None:
        if self.is_busy and asked == self._asked:
            self._tell("Working it out…", "", "muted")

    def _show(self, calculation: Calculation) -> None:
        self.is_busy = False
        self._hold(calculation)
        self.figures.show_calculation(calculation)
        self._stack.setCurrentWidget(self.figures)

    def _refuse(self, error: Exception) -> None:
        self.is_busy = False
        if isinstance(error, Refusal) and error.problems[0].code == BLANK:
            self._tell("Nothing to show yet", str(error), "muted")
            return
        is_expected = isinstance(error, Refusal | FileError)
        self._tell("This cannot be worked out", str(error) if is_expected else "", "bad")
        if not is_expected:
            raise error

    def _tell(self, title: str, text: str, tone: str) -> None:
        first, second = self._message.findChildren(QLabel)
        first.setText(title)
        second.setText(text)
        set_tone(second, tone)
        self._stack.setCurrentWidget(self._message)

    def _hold(self, calculation: Calculation | None) -> None:
        self.calculation = calculation
        for tool in self._tools:
            tool.setEnabled(calculation is not None)


def wanted(message: str) -> Refusal:
    """Says what to do next, and is not shown as an error."""
    return Refusal(Problem(BLANK, message))


def holding_text(holding: Holding, separator: str = " · ") -> str:
    agreement = holding.agreement
    name = f"{agreement.cmu_id} ({holding.origin})" if holding.origin else agreement.cmu_id
    size = f"{megawatts(agreement.capacity_kw)} at {pounds(agreement.price_pence)}"
    term = f"{counted(agreement.years, 'year')} from {year_text(agreement.delivery_year)}"
    return f"{name}{separator}{size}, {term}"
