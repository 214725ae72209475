"""Tells of an error that nobody is waiting for at the foot of the window, so it covers nothing."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QMainWindow

from exitbid.common import logs
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import OneLine, button, label, row, set_tone
from exitbid.ui.worker import Worker

_TITLE = "Something went wrong"
_ADVICE = "Check that the window shows what you expect before you go on."
_LONGEST_TEXT = 500


class ErrorBar(QFrame):
    """The bar at the foot of the window that tells of an error that nobody is waiting for.

    It is apart from a screen's notices, so that it never takes the place of an alarm.
    """

    def __init__(self, window: QMainWindow) -> None:
        super().__init__()
        self._window, self._foot = window, window.statusBar()
        self._heading, self._text = label(bold=True), OneLine()
        self._title = self._details = ""
        self.setProperty("kind", "notice")
        set_tone(self, "draft")
        details, dismiss = button("Details", self._explain), button("Dismiss", self._foot.hide)
        layout = row(self._heading, self._text, details, dismiss)
        layout.setStretchFactor(self._text, 1)
        layout.setContentsMargins(14, 3, 6, 3)
        self.setLayout(layout)
        self._foot.setSizeGripEnabled(False)
        self._foot.addPermanentWidget(self, 1)
        self._foot.hide()

    def show_error(self, title: str, text: str, details: str = "") -> None:
        is_news = self._foot.isHidden() or title != self._title
        self._title, self._details = title, details or text
        self._heading.setText(f"{title}.")
        self._text.setText(" ".join(text.split()))
        self.setAccessibleName(f"{title}. {text}")
        if is_news:
            self._foot.show()
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))

    def show_fault(self, error: BaseException | None) -> None:
        """For an error that has no sentence for the user."""
        latest = f"{type(error).__name__}: {error}"[:_LONGEST_TEXT] if error else ""
        details = (
            f"{latest}\n\nThis is a fault in Exitbid. To report it, choose Help, “Check this "
            f"computer”, and save a support bundle. The log is {logs.log_files()[0]}."
        )
        self.show_error(_TITLE, _ADVICE, details.strip())

    def withdraw(self, title: str) -> None:
        """For when what failed is tried again."""
        if title == self._title:
            self._foot.hide()

    def _explain(self) -> None:
        dialogs.show_message(self._window, self._title, self._details, is_modal=False)


@contextmanager
def reporting_errors(bar: ErrorBar, worker: Worker) -> Iterator[None]:
    """Each error that any thread logs, or that nothing catches, is written down and shown."""
    handler = _Forwarder(lambda error: worker.post(partial(bar.show_fault, error)))
    logging.getLogger("exitbid").addHandler(handler)
    try:
        with logs.logging_errors():
            yield
    finally:
        logging.getLogger("exitbid").removeHandler(handler)


class _Forwarder(logging.Handler):
    def __init__(self, show: Callable[[BaseException | None], object]) -> None:
        super().__init__(logging.ERROR)
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(logs.error_of(record))
