"""The timetable's part of the auction form: a row for each round, over any number of days."""

from collections.abc import Iterable
from contextlib import suppress

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from exitbid.common.london import LONDON
from exitbid.files.agreements.cells import parse_day
from exitbid.following.form import read_timetable
from exitbid.following.typed import TypedWindow, typed_window
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    FigureField,
    button,
    column,
    hint,
    label,
    row,
    scrolling,
    set_or_hide,
    set_tone,
)
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Timetable, standard_timetable

_WIDEST_TITLE = "Round 100: £75.00 to £70.00"
_PATTERN = (
    "The pattern is that of 2024: ten rounds a weekday from 09:00. Check each round against this "
    "year’s guidelines. Times are London’s, and a blank date is the one above."
)
_NO_DATES = (
    "Exitbid has no dates for this auction. A plan or a rehearsal needs none. To follow it on the "
    "day, type its first day and fill in the usual pattern."
)
_NOT_FILLED = (
    "Round 1 is not on the first day that you typed. Choose “Fill in the usual pattern”, or empty "
    "that box to keep the rounds as they are."
)

_WINDOW_PARTS = (("date", 112), ("opens", 80), ("closes", 80))


class WindowFields:
    """The fields for a round's date, and the times at which it opens and closes."""

    def __init__(self, name: str) -> None:
        self.fields = [FigureField(f"{name} {part}", width) for part, width in _WINDOW_PARTS]

    @property
    def typed(self) -> TypedWindow:
        return TypedWindow(*(field.text() for field in self.fields))

    def fill(self, typed: TypedWindow) -> None:
        for field, text in zip(self.fields, typed, strict=True):
            field.setText(text)


def mark(field: QLineEdit, fault: str) -> None:
    set_tone(field, "bad" if fault else "plain")
    field.setAccessibleDescription(fault)


def offer(box: QComboBox, options: Iterable[tuple[str, int]], chosen: int) -> None:
    """Replaces the options without a signal."""
    with QSignalBlocker(box):
        box.clear()
        for text, value in options:
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(chosen))


def _title_width() -> int:
    return QFontMetrics(theme.font()).horizontalAdvance(_WIDEST_TITLE)


def _headings() -> QHBoxLayout:
    made = row(gap=6)
    for part, width in (("", _title_width()), *_WINDOW_PARTS):
        made.addWidget(title := label(part.capitalize(), "muted", theme.SMALL))
        title.setFixedWidth(width)
    made.addStretch()
    return made


class _RoundRow(QWidget):
    def __init__(self, number: int) -> None:
        super().__init__()
        self.title, self.times = label(), WindowFields(f"Round {number}")
        self.title.setFixedWidth(_title_width())
        self.fault = label("", "bad", theme.SMALL, wrap=True)
        self.setLayout(
            column(row(self.title, *self.times.fields, STRETCH, gap=6), self.fault, gap=2)
        )


class TimetableForm(QWidget):
    """The fields for an auction's timetable, a row for each round."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[_RoundRow] = []
        self._count = 0
        self._list = column(gap=3)
        self.first_day = FigureField("First day", 124, "d/m/yyyy")
        self._fill = button("Fill in the usual pattern", self._fill_pattern)
        self.advice = hint(_PATTERN)
        self._scroller = scrolling(column(self._list, STRETCH))
        top = row(label("First day"), self.first_day, self._fill, STRETCH)
        self.setLayout(column(top, self.advice, _headings(), self._scroller, gap=6))
        self.first_day.returnPressed.connect(self._fill_pattern)

    def show_auction(self, auction: Auction) -> None:
        """Replaces all that was typed."""
        self.show_rounds(auction)
        self.first_day.clear()
        for each in self.rows:
            each.times.fill(TypedWindow("", "", ""))
        self._show_timetable(auction.timetable)
        set_or_hide(self.advice, _PATTERN if auction.timetable else _NO_DATES, "muted")

    def show_rounds(self, auction: Auction) -> None:
        """Rows that are no longer needed keep their text, in case they are needed again."""
        self._count = auction.round_count
        while len(self.rows) < self._count:
            self._add_row()
        for number, each in enumerate(self.rows, 1):
            prices = auction.round(number)
            spread = f"{pounds(prices.cap_pence)} to {pounds(prices.floor_pence)}"
            each.title.setText(f"Round {number}: {spread}")
            each.setVisible(number <= self._count)

    def read(self) -> tuple[Timetable, list[QLineEdit]]:
        """Shows each fault at its round, and gives the first field of each such round."""
        rows = self.rows[: self._count]
        timetable, faults = read_timetable([each.times.typed for each in rows])
        for number, each in enumerate(rows, 1):
            set_or_hide(each.fault, faults.get(number, ""))
            for field in each.times.fields:
                mark(field, faults.get(number, ""))
        return timetable, [rows[number - 1].times.fields[0] for number in sorted(faults)]

    def check_first_day(self) -> list[QLineEdit]:
        """Gives its field if a first day was typed that the rounds have not been moved to."""
        typed = self.first_day.text().strip()
        with suppress(Refusal):
            if not typed or parse_day(typed) == parse_day(self.rows[0].times.typed.day):
                return []
        set_or_hide(self.advice, _NOT_FILLED, "bad")
        return [self.first_day]

    def reveal(self, field: QLineEdit) -> None:
        self._scroller.ensureWidgetVisible(field)

    def _add_row(self) -> None:
        added, last = _RoundRow(len(self.rows) + 1), self.rows[-1:]
        self._list.addWidget(added)
        self.rows.append(added)
        before: QWidget = last[0].times.fields[-1] if last else self._fill
        for field in added.times.fields:
            field.textEdited.connect(self.changed)
            self.setTabOrder(before, before := field)

    def _fill_pattern(self) -> None:
        try:
            timetable = standard_timetable(parse_day(self.first_day.text()), self._count, LONDON)
        except Refusal as refusal:
            set_or_hide(self.advice, str(refusal), "bad")
            self.first_day.setFocus()
        else:
            set_or_hide(self.advice, _PATTERN, "muted")
            self._show_timetable(timetable)
            self.changed.emit()

    def _show_timetable(self, timetable: Timetable) -> None:
        day = ""
        for each, window in zip(self.rows, timetable, strict=False):
            typed = typed_window(window)
            each.times.fill(typed._replace(day="") if typed.day == day else typed)
            day = typed.day
