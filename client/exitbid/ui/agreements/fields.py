"""Labelled inputs. Each gives a parsed value, or a refusal that starts with its label."""

from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from exitbid.common.report import Report
from exitbid.files.agreements.cells import (
    parse_day,
    parse_month,
    parse_pounds,
)
from exitbid.files.numerals import parse_decimal, parse_percent, parse_whole_number
from exitbid.files.sources import Source
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import (
    OneLine,
    Part,
    button,
    choice,
    column,
    label,
    row,
    set_tone,
    text_field,
)
from exitbid.ui.shell import Shell
from exitbid_engine.agreements.months import Month, parse_year, year_text
from exitbid_engine.agreements.working import number
from exitbid_engine.amounts import mw_text, parse_capacity, parse_price, pounds, price_text
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

BLANK = "blank"
"""The code of a refusal that only asks for more."""
Spelling = tuple[Callable[[str], T], Callable[[T], str], str]
"""How a kind of value is read and written, and an example of it."""

TEXT: Spelling[str] = (str, str, "")
WHOLE: Spelling[int] = (parse_whole_number, str, "")
MW: Spelling[int] = (parse_capacity, mw_text, "")
PRICE: Spelling[int] = (parse_price, price_text, "")
SUM: Spelling[int] = (parse_pounds, lambda pence: pounds(pence)[1:].removesuffix(".00"), "")
DAY: Spelling[date] = (parse_day, lambda day: f"{day:%d/%m/%Y}", "day/month/year")
MONTH: Spelling[Month] = (parse_month, str, "such as Jan 2028")
YEAR: Spelling[int] = (parse_year, year_text, "such as 2027/28")
DECIMAL: Spelling[Fraction] = (parse_decimal, lambda value: _exactly(value), "")
PERCENT: Spelling[Fraction] = (parse_percent, lambda share: _exactly(share * 100), "")

_LONGEST_TEXT = 500
_MOST_PLACES = 24


class FieldGroup(QWidget):
    """A group of fields, which signals when the user changes any of them."""

    changed = Signal()

    def __init__(self, layout: QLayout) -> None:
        super().__init__()
        self.setLayout(layout)


def notify(widget: QWidget | None) -> None:
    while widget is not None and not isinstance(widget, FieldGroup):
        widget = widget.parentWidget()
    if widget is not None:
        widget.changed.emit()


class Field(QWidget):
    """The base class of a labelled input."""

    def __init__(self, name: str, *parts: Part) -> None:
        super().__init__()
        self.name = name
        self.caption = label(name, "muted", theme.SMALL)
        self.setLayout(column(self.caption, *parts, gap=3))

    def refusal(self, code: str, message: str) -> Refusal:
        return FieldRefusal(self, Problem(code, f"{self.name}: {message}"))


def control_of(widget: QWidget) -> QWidget:
    """What takes the focus. A focus proxy would be a second tab stop in a line added later."""
    return widget.box if isinstance(widget, Typed | Picked) else widget


class FieldRefusal(Refusal):
    """A refusal that names the field at fault."""

    def __init__(self, field: Field, problem: Problem) -> None:
        super().__init__(problem)
        self.field = field


class Typed(Field, Generic[T]):
    """A field whose text is parsed into a value."""

    def __init__(
        self, name: str, spelling: Spelling[T], start: T | None = None, if_blank: str = ""
    ) -> None:
        self._parse, self._write, example = spelling
        self.box = text_field(name, if_blank or example)
        self.box.setMaxLength(_LONGEST_TEXT)
        super().__init__(name, self.box)
        self.put(start)
        self.box.textEdited.connect(self._edited)

    def put(self, value: T | None) -> None:
        self.box.setText("" if value is None else self._write(value))
        self.box.setCursorPosition(0)
        set_tone(self.box, "plain")

    def optional(self) -> T | None:
        if not (text := self.box.text().strip()):
            return None
        try:
            return self._parse(text)
        except Refusal as refusal:
            set_tone(self.box, "bad")
            raise self.refusal("bad-field", str(refusal)) from refusal

    def value(self) -> T:
        if (value := self.optional()) is None:
            raise self.refusal(BLANK, "fill this in.")
        return value

    def _edited(self) -> None:
        set_tone(self.box, "plain")
        notify(self)


class Picked(Field, Generic[T]):
    """A field whose value is chosen from a list.

    The values stay here: Qt would turn an enumeration into text.
    """

    def __init__(
        self, name: str, options: Iterable[tuple[str, T]], start: T | None = None, prompt: str = ""
    ) -> None:
        """With a `prompt`, it never falls back on the first option."""
        self.box = choice(name)
        self.box.setPlaceholderText(prompt)
        super().__init__(name, self.box)
        self.offer(options, start)
        self.box.activated.connect(lambda: notify(self))

    def offer(self, options: Iterable[tuple[str, T]], start: T | None = None) -> None:
        self.options = list(options)
        self.box.clear()
        self.box.addItems([text for text, _ in self.options])
        self.put(start)

    def put(self, value: T | None) -> None:
        values = [each for _, each in self.options]
        if value is not None and value in values:
            self.box.setCurrentIndex(values.index(value))

    def optional(self) -> T | None:
        return self.value() if self.box.currentIndex() >= 0 else None

    def value(self) -> T:
        if self.box.currentIndex() < 0:
            raise self.refusal(BLANK, "choose one.")
        return self.options[self.box.currentIndex()][1]


class Ticked(QCheckBox):
    """A tick box that tells its group when it is clicked."""

    def __init__(self, text: str, start: bool = False) -> None:
        super().__init__(text)
        self.setChecked(start)
        self.clicked.connect(lambda: notify(self))


class FileField(Field, Generic[T]):
    """A field whose value is read from a file, through the import step.

    A file that cannot be used leaves the last in place.
    """

    def __init__(
        self,
        shell: Shell,
        name: str,
        read: Callable[[Source], T],
        contents: Callable[[T], Report],
        without: str,
    ) -> None:
        self._shell, self._read, self._contents, self._without = shell, read, contents, without
        self._shown = OneLine()
        choose, self._clear = button("Choose…", self._choose), button("Clear", self.clear, "link")
        choose.setAccessibleName(f"Choose a file: {name}")
        self._clear.setAccessibleName(f"Clear: {name}")
        line = row(choose, self._shown, self._clear, gap=8)
        line.setStretchFactor(self._shown, 1)
        super().__init__(name, line)
        self.path: Path | None = None
        self.put(None, "")

    def put(self, content: T | None, source: str) -> None:
        self.content = content
        self._shown.setText(self._without if content is None else source)
        set_tone(self._shown, "muted" if content is None else "plain")
        self._clear.setVisible(content is not None)

    def clear(self) -> None:
        self.take(None, None)

    def take(self, path: Path | None, content: T | None) -> None:
        self.path = path
        self.put(content, path.name if path else "")
        notify(self)

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, self.name):
            importer = Importer(
                kind=self.name,
                read=self._read,
                describe=self._describe,
                apply=lambda content: self.take(path, content),
                title=self.name,
            )
            import_table(self._shell, self, importer, path)

    def _describe(self, content: T) -> Changes:
        replaced = "" if self.content is None else f"It takes the place of {self._shown.text()}."
        return Changes(self._contents(content), "&Use this file", replaced)


def _exactly(value: Fraction) -> str:
    return number(value, at_most=_MOST_PLACES).replace(",", "")
