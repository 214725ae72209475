"""Asks for one line of text: a plan's name, or the reason for a breach."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from exitbid.common.text import counted
from exitbid.planning.plan import LONGEST_NAME
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import STRETCH, button, default_button, hint, row, text_field
from exitbid_engine.problems import Problem


class TextDialog(Dialog):
    """Asks for one line of text."""

    def __init__(
        self, parent: QWidget, title: str, about: str, name: str, then: Callable[[str], object]
    ) -> None:
        super().__init__(parent, title)
        self.field = text_field(name, name)
        self.field.setMinimumWidth(460)
        save = default_button("Save", self.accept)
        save.setEnabled(False)
        self.lay_out(hint(about), self.field, row(STRETCH, button("Cancel", self.reject), save))
        self.field.textChanged.connect(lambda text: save.setEnabled(bool(text.strip())))
        self.accepted.connect(lambda: then(" ".join(self.field.text().split())))

    def open_with(self, text: str) -> None:
        self.field.setText(text)
        self.field.selectAll()
        self.open()
        self.field.setFocus()


def ask_reason(
    parent: QWidget, breaches: Sequence[Problem], kept: str, then: Callable[[str], object], old: str
) -> None:
    """One reason for all of `breaches`. `kept` says where it goes."""
    about = f"{breaches[0].cmu_id}: {breaches[0].message}"
    if others := len(breaches) - 1:
        about += f" The reason will also stand for {counted(others, 'other CMU')}."
    title = "Why go outside your limits?"
    TextDialog(parent, title, f"{about} {kept}", "Reason", then).open_with(old)


def ask_name(parent: QWidget, title: str, name: str, then: Callable[[str], object]) -> None:
    about = "Home shows the name before your plans are unlocked."
    dialog = TextDialog(parent, title, about, "Name of the plan", then)
    dialog.field.setMaxLength(LONGEST_NAME)
    dialog.open_with(name)
