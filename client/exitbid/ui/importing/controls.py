"""The import step's small controls: where the table is, and the question with its answers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from exitbid.files.errors import printable
from exitbid.files.reading import NO_HEADINGS, Reading
from exitbid.files.sheets import MOST_TITLE_ROWS
from exitbid.ui.kit.widgets import button, choice, column, hint, label, row, set_or_hide

_LONGEST_ROW_TEXT = 60
_MOST_REPLIES = 6


class PlacePicker(QWidget):
    """Chooses the sheet, and the row of headings. Each row is listed with how it begins."""

    chosen = Signal(object)
    """The `Choices` with which to read again."""

    def __init__(self) -> None:
        super().__init__()
        self._reading: Reading | None = None
        self.sheets, self.rows = choice("Sheet"), choice("Headings in row")
        self.sheets.setMinimumContentsLength(14)
        self.rows.setMinimumContentsLength(20)
        self._sheet_label, row_label = label("Shee&t", "muted"), label("&Headings in row", "muted")
        self._sheet_label.setBuddy(self.sheets)
        row_label.setBuddy(self.rows)
        self.setLayout(row(self._sheet_label, self.sheets, 8, row_label, self.rows, gap=8))
        self.sheets.activated.connect(self._choose_sheet)
        self.rows.activated.connect(self._choose_row)

    def show_reading(self, reading: Reading) -> None:
        self._reading = reading
        self.sheets.clear()
        for each in reading.sheets:
            self.sheets.addItem(printable(each.name) + " (hidden)" * each.hidden, each.name)
        self.rows.clear()
        self.rows.addItem("No headings", NO_HEADINGS)
        for number in range(1, min(reading.height, MOST_TITLE_ROWS + 1) + 1):
            cells = (reading.shown(number, at).strip() for at in range(len(reading.columns)))
            if text := printable(", ".join(filter(None, cells))[:_LONGEST_ROW_TEXT]):
                self.rows.addItem(f"{number}:  {text}", number)
        for box, value in ((self.sheets, reading.sheet), (self.rows, reading.heading_row)):
            box.setCurrentIndex(box.findData(value))
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        self.sheets.setVisible(bool(reading.sheets))
        self._sheet_label.setVisible(bool(reading.sheets))

    def _choose_sheet(self) -> None:
        assert self._reading
        self.chosen.emit(self._reading.with_sheet(self.sheets.currentData()))

    def _choose_row(self) -> None:
        assert self._reading
        if (number := self.rows.currentData()) != self._reading.heading_row:
            self.chosen.emit(self._reading.with_heading_row(number))


class Reply(NamedTuple):
    """A button beside a question."""

    text: str
    chosen: Callable[[], object]


class Prompt(QWidget):
    """What the user is to do next, with a button for each answer."""

    def __init__(self) -> None:
        super().__init__()
        self.lead, self.rest = label(bold=True, wrap=True), hint()
        self.lead.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._replies: Sequence[Reply] = ()
        self._buttons = [self._button(place) for place in range(_MOST_REPLIES)]
        words = column(self.lead, self.rest, gap=0)
        across = row(words, *self._buttons, 16, gap=6)
        across.setStretchFactor(words, 1)
        self.setLayout(across)
        self.say("", "", "plain", ())

    def say(self, lead: str, rest: str, tone: str, replies: Sequence[Reply]) -> None:
        set_or_hide(self.lead, printable(lead), tone)
        set_or_hide(self.rest, rest)
        self._replies = replies
        for place, each in enumerate(self._buttons):
            each.setText(printable(replies[place].text) if place < len(replies) else "")
            each.setVisible(place < len(replies))

    def take_focus(self) -> bool:
        """Whether there are answers. The question takes it, so that a stray key picks none."""
        self.lead.setFocus()
        return bool(self._replies)

    def _button(self, place: int) -> QPushButton:
        return button("", lambda: self._replies[place].chosen())
