"""Inputs for several things of one kind: lines in a form, and a list of records."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QPushButton, QSizePolicy, QWidget

from exitbid.ui.agreements.fields import Field, Picked, control_of, notify
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, column, label, row

T = TypeVar("T")

Editor = tuple[Sequence[QWidget], Callable[[], T]]
"""The inputs for one item, and what reads them."""


class Rows(QWidget, Generic[T]):
    """Any number of items of one kind, each on a line of its own."""

    def __init__(
        self,
        title: str,
        noun: str,
        editor: Callable[[T | None], Editor[T]],
        start: Iterable[T | None],
    ) -> None:
        super().__init__()
        self._noun, self._editor = noun, editor
        self._readers: dict[QWidget, Callable[[], T]] = {}
        self._lines = column(gap=6)
        self._add = button(f"Add {noun}", self._add_blank, "link")
        self.setLayout(column(row(label(title, bold=True), STRETCH, self._add), self._lines, gap=4))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.put(start)

    def put(self, items: Iterable[T | None]) -> None:
        """None is a blank line."""
        for line in list(self._readers):
            self._discard(line)
        for each in items:
            self._append(each)

    def value(self) -> tuple[T, ...]:
        return tuple(read() for read in self._readers.values())

    def _append(self, item: T | None) -> Sequence[QWidget]:
        inputs, read = self._editor(item)
        line = QWidget()
        remove = button("Remove", lambda: self._remove(line), "link")
        remove.setAccessibleName(f"Remove {self._noun}")
        fields = [each for each in inputs if isinstance(each, Field)]
        ticks = [each for each in inputs if each not in fields]
        if len(inputs) > 2 and not isinstance(inputs[-1], Picked):
            line.setLayout(column(row(*fields, gap=6), row(*ticks, STRETCH, remove), gap=4))
        else:
            line.setLayout(row(*fields, column(STRETCH, remove, 6, gap=0), gap=6))
        last = next(reversed(self._readers), None)
        before = last.findChildren(QPushButton)[-1] if last else self._add
        self._readers[line] = read
        self._lines.addWidget(line)
        line.show()
        # A line added later would come last in the window's tab order.
        stops = [*map(control_of, inputs), remove]
        for first, second in pairwise([before, *stops]):
            QWidget.setTabOrder(first, second)
        return inputs

    def _add_blank(self) -> None:
        control_of(self._append(None)[0]).setFocus()
        notify(self)

    def _remove(self, line: QWidget) -> None:
        self._add.setFocus()
        self._discard(line)
        notify(self)

    def _discard(self, line: QWidget) -> None:
        del self._readers[line]
        line.hide()
        line.deleteLater()


class RecordList(QWidget, Generic[T]):
    """Records to choose among, add, edit and remove. It asks its owner to make each change."""

    chosen = Signal(int)

    def __init__(
        self,
        name: str,
        adding: str,
        describe: Callable[[T], str],
        edit: Callable[[T | None, Callable[[T], object]], object],
        store: Callable[[tuple[T, ...]], object],
    ) -> None:
        super().__init__()
        self._describe, self._edit, self._store = describe, edit, store
        self.items: tuple[T, ...] = ()
        self.list = QListWidget()
        self.list.setAccessibleName(name)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self.chosen)
        self.list.itemActivated.connect(lambda: self._change())
        self._tools = button("Edit…", self._change), button("Remove…", self._confirm_removal)
        add = button(adding, self.ask_for_one, "primary")
        self.setLayout(column(add, self.list, row(*self._tools, gap=6)))

    @property
    def current(self) -> T | None:
        return self.items[self.list.currentRow()] if self.items else None

    def show_items(self, items: tuple[T, ...], place: int | None = None) -> None:
        place = self.list.currentRow() if place is None else place
        self.list.blockSignals(True)
        if items != self.items:
            self.items = items
            self.list.clear()
            self.list.addItems([self._describe(each) for each in items])
        self.list.setCurrentRow(max(0, min(place, len(items) - 1)))
        self.list.blockSignals(False)
        for tool in self._tools:
            tool.setEnabled(bool(items))

    def ask_for_one(self) -> None:
        self._edit(None, self.add)

    def add(self, item: T) -> None:
        self._store((*self.items, item))
        self.list.setCurrentRow(len(self.items) - 1)

    def _change(self) -> None:
        old = self.current
        self._edit(old, lambda new: self._swap(old, new))

    def _confirm_removal(self) -> None:
        if (old := self.current) is not None:
            text = self._describe(old)
            dialogs.ask(self, "Remove this?", text, "Remove", lambda: self._swap(old), no="Keep")

    def _swap(self, old: T | None, *new: T) -> None:
        # Found again, as a result may have been brought in while the dialog was open.
        at = next((n for n, each in enumerate(self.items) if each is old), len(self.items))
        self._store((*self.items[:at], *new, *self.items[at + 1 :]))
