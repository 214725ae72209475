"""The fields that the forms of a followed auction share."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QLineEdit

from exitbid.following.typed import TypedWindow
from exitbid.ui.kit.widgets import FigureField, set_tone

_WINDOW_PARTS = (("date", 124), ("opens", 84), ("closes", 84))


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
