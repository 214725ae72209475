"""A dialog that asks for one record."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtWidgets import QScrollArea, QWidget

from exitbid.ui.agreements.fields import FieldGroup, FieldRefusal, control_of
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import (
    STRETCH,
    Part,
    button,
    column,
    default_button,
    label,
    row,
    scrolling,
    set_or_hide,
)
from exitbid_engine.problems import Refusal

T = TypeVar("T")

_DIALOG_SIZE = (760, 640)


class FormDialog(dialogs.Form, Generic[T]):
    """A dialog that asks for one record.

    It stays open, with all that was typed, until `read` accepts it.
    """

    def __init__(self, parent: QWidget, title: str, done: Callable[[T], object]) -> None:
        super().__init__(parent, title)
        self._done = done
        self.problem = label(wrap=True)

    def ask(self, *inputs: Part, verb: str = "OK", scrolls: bool = False) -> None:
        self.form = FieldGroup(column(*inputs, *([STRETCH] if scrolls else [])))
        self.form.changed.connect(self.note_change)
        accept = default_button(verb, self._accept)
        body = scrolling(column(self.form)) if scrolls else self.form
        self.lay_out(body, self.problem, row(STRETCH, button("Cancel", self.reject), accept))
        self.problem.hide()
        self.setMinimumWidth(560)
        if scrolls:
            self.resize(*_DIALOG_SIZE)
        self.open()
        self.form.focusNextChild()

    def read(self) -> T:
        raise NotImplementedError

    def _accept(self) -> None:
        try:
            value = self.read()
        except Refusal as refusal:
            set_or_hide(self.problem, "\n".join(each.message for each in refusal.problems), "bad")
            if isinstance(refusal, FieldRefusal):
                control_of(refusal.field).setFocus()
                if area := self.findChild(QScrollArea):
                    area.ensureWidgetVisible(refusal.field)
            return
        self.accept()
        self._done(value)
