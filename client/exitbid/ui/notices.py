"""Bars across a screen that say what needs attention now."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QWidget

from exitbid.ui.widgets import OneLine, button, column, label, row, say, set_tone

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

_TOAST_MS = 5_000


class Toast(QFrame):
    """A line at the foot of a window, which goes by itself."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setProperty("kind", "notice")
        self.setProperty("tone", "good")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._text = OneLine()
        self.setLayout(row(self._text, margin=9))
        self._timer = QTimer(self, singleShot=True, interval=_TOAST_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, text: str) -> None:
        self._text.setText(text)
        self.setAccessibleName(text)
        room = self.window().size()
        self.resize(self.sizeHint().boundedTo(room / 2))
        self.move((room.width() - self.width()) // 2, room.height() - self.height() - 7)
        self.show()
        self.raise_()
        self._timer.start()
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))


class _Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "notice")
        self.title, self.text = label(bold=True), label(wrap=True)
        self.remedy: Remedy | None = None
        self.button = button("", lambda: self.remedy and self.remedy[1]())
        layout = row(self.title, self.text, self.button)
        layout.setStretchFactor(self.text, 1)
        layout.setContentsMargins(14, 5, 6, 5)
        self.setLayout(layout)
        self.setMinimumHeight(36)


class Notices(QWidget):
    """Each notice has a key, so that a newer one replaces the older."""

    def __init__(self) -> None:
        super().__init__()
        self._notices: dict[str, _Notice] = {}
        self._column = column(gap=6)
        self.setLayout(self._column)
        self.hide()

    def put(
        self, key: str, title: str, text: str, tone: str = "waiting", remedy: Remedy | None = None
    ) -> None:
        if key not in self._notices:
            self._notices[key] = _Notice()
            self._column.addWidget(self._notices[key])
        notice = self._notices[key]
        is_news = notice.title.text() != title
        say(notice.title, title)
        notice.text.setText(text)
        notice.remedy = remedy
        notice.button.setText(remedy[0] if remedy else "")
        notice.button.setVisible(remedy is not None)
        notice.setAccessibleName(f"{title} {text}")
        set_tone(notice, tone)
        self.show()
        if is_news:
            QAccessible.updateAccessibility(QAccessibleEvent(notice, QAccessible.Event.Alert))

    def put_dismissible(self, key: str, title: str, text: str, tone: str) -> None:
        self.put(key, title, text, tone, ("Dismiss", lambda: self.remove(key)))

    def remove(self, key: str) -> None:
        if notice := self._notices.pop(key, None):
            notice.hide()
            notice.deleteLater()
            self.setVisible(bool(self._notices))

    def text(self, key: str) -> str:
        """Empty if there is no such notice."""
        return self._notices[key].accessibleName() if key in self._notices else ""
