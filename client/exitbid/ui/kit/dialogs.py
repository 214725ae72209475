"""Messages, questions and file choosers. The clock and the sends go on behind them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, Qt
from PySide6.QtGui import QAction, QCloseEvent, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QTableView,
    QWidget,
)

from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import is_alive, mark_ended
from exitbid.ui.kit.widgets import STRETCH, Part, button, column, default_button, label, row

TABLES_TO_READ = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
TABLES_TO_WRITE = "Excel workbook (*.xlsx);;CSV (*.csv)"
HELP = "help"
"""The name of the window's action that opens Help."""

_LONGEST_LABEL = 420
_MESSAGE_WIDTH = 460
_ROOM_FOR_FRAME = 60
_SPARE_HEIGHT = 24


class Dialog(QDialog):
    """The base class of Exitbid's dialogs.

    Show it with `open`; it deletes itself when it closes.
    """

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.finished.connect(self._end_life)
        self.title = label(title, scale=theme.LARGE, bold=True, wrap=True)
        self._to_fit: QScrollArea | QTableView | None = None

    def lay_out(self, *parts: Part) -> None:
        self.setLayout(column(self.title, *parts, gap=12, margin=20))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # A dialog blocks its window's shortcuts.
        if not event.matches(QKeySequence.StandardKey.HelpContents):
            super().keyPressEvent(event)
            return
        owner: QWidget = self
        while parent := owner.parentWidget():
            owner = parent
        if guide := owner.findChild(QAction, HELP):
            guide.trigger()

    def fit_height_to(self, part: QScrollArea | QTableView) -> None:
        """Makes it as tall as shows the whole of that part, or as its window allows."""
        parent, layout = self.parentWidget(), self.layout()
        if not (self.isVisible() and parent and layout):
            self._to_fit = part
            return
        layout.activate()
        wanted = self.height() - part.viewport().height() + _content_height(part) + _SPARE_HEIGHT
        self.resize(self.width(), min(wanted, parent.window().height() - _ROOM_FOR_FRAME))

    def showEvent(self, event: QShowEvent) -> None:
        part, self._to_fit = self._to_fit, None
        if part:
            self.fit_height_to(part)
        super().showEvent(event)

    def _end_life(self) -> None:
        mark_ended(self)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and (layout := self.layout()):
            # Qt makes no room for wrapped text when a line appears in a dialog that is open.
            needed = layout.minimumHeightForWidth(self.width())
            if self.isVisible() and needed > self.height():
                self.resize(self.width(), needed)
        return handled


def _content_height(part: QScrollArea | QTableView) -> int:
    if isinstance(part, QTableView):
        return part.verticalHeader().length()
    content = part.widget()
    assert content is not None
    wrapped = content.heightForWidth(part.viewport().width())
    return wrapped if wrapped > 0 else content.sizeHint().height()


class Form(Dialog):
    """A dialog with much to type. Escape and the window's close button ask before they lose it."""

    is_changed = False

    def note_change(self) -> None:
        self.is_changed = True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.is_changed and event.matches(QKeySequence.StandardKey.Cancel):
            self._ask_to_discard()
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.is_changed and self.isVisible():
            event.ignore()
            self._ask_to_discard()
        else:
            super().closeEvent(event)

    def _ask_to_discard(self) -> None:
        text = "What you have changed in this form will be lost."
        ask(self, "Discard your changes?", text, "Discard", self.reject, no="Keep typing")


def show_message(parent: QWidget, title: str, text: str, *, is_modal: bool = True) -> Dialog:
    dialog = Dialog(parent, title)
    close = default_button("Close", dialog.accept)
    dialog.lay_out(_body(text), row(STRETCH, close))
    if is_modal:
        dialog.open()
    else:
        dialog.show()
    close.setFocus()
    return dialog


def ask(
    parent: QWidget,
    title: str,
    text: str,
    verb: str,
    agreed: Callable[[], object],
    no: str = "Cancel",
) -> Dialog:
    """Enter and Escape both decline."""
    dialog = Dialog(parent, title)
    decline = default_button(no, dialog.reject)
    dialog.lay_out(_body(text), row(STRETCH, button(verb, dialog.accept), decline))
    dialog.accepted.connect(agreed)
    dialog.open()
    decline.setFocus()
    return dialog


def offer(parent: QWidget, title: str, text: str, verb: str, go: Callable[[], object]) -> Dialog:
    """For a harmless way on, which Enter takes."""
    dialog = Dialog(parent, title)
    accept = default_button(verb, dialog.accept)
    dialog.lay_out(_body(text), row(STRETCH, button("Cancel", dialog.reject), accept))
    dialog.accepted.connect(go)
    dialog.open()
    accept.setFocus()
    return dialog


def progress(parent: QWidget, title: str) -> Dialog:
    """For work of unknown length. It is rejected if the user cancels."""
    dialog = Dialog(parent, title)
    bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
    bar.setAccessibleName(title)
    bar.setMinimumWidth(320)
    dialog.lay_out(bar, row(STRETCH, button("Cancel", dialog.reject)))
    return dialog


def choose_file(parent: QWidget, title: str, kinds: str = TABLES_TO_READ) -> Path | None:
    chooser = QFileDialog(parent, title, "", kinds)
    chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _wait_for_choice(parent, chooser)


def choose_destination(
    parent: QWidget, title: str, name: str, kinds: str = TABLES_TO_WRITE
) -> Path | None:
    """`name` has no suffix: the kind of file that the user picks gives it."""
    chooser = QFileDialog(parent, title, "", kinds)
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_suffix_of(kind: str) -> None:
        chooser.setDefaultSuffix(kind.partition("*.")[2].partition(")")[0].partition(" ")[0])

    use_suffix_of(kinds)
    chooser.filterSelected.connect(use_suffix_of)
    chooser.selectFile("".join(c if c.isalnum() or c in " -" else "-" for c in name))
    return _wait_for_choice(parent, chooser)


def _wait_for_choice(parent: QWidget, chooser: QFileDialog) -> Path | None:
    """None if the user cancels, or if `parent` has gone in the meantime.

    With `exec`, Windows' own chooser takes over this thread and stops the timers. With `open` it
    gets a thread of its own.
    """
    waiting = QEventLoop()
    chooser.finished.connect(waiting.exit)
    chooser.destroyed.connect(waiting.quit)
    QDialog.open(chooser)
    is_accepted = waiting.exec() == QDialog.DialogCode.Accepted
    if not is_alive(chooser):
        return None
    chooser.deleteLater()
    names = chooser.selectedFiles()
    return Path(names[0]) if is_accepted and names and is_alive(parent) else None


def _body(text: str) -> QWidget:
    if len(text) <= _LONGEST_LABEL:
        short = label(text, wrap=True)
        short.setFixedWidth(_MESSAGE_WIDTH)
        short.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return short
    long = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    long.setPlainText(text)
    long.setAccessibleName("Details")
    long.setMinimumSize(700, 300)
    return long
