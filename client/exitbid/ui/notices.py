"""Bars across a screen that say what needs attention now."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QLayout, QWidget

from exitbid.ui.widgets import OneLine, button, column, frame, label, row, say, set_tone

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

_FOOTER = 62
"""A toast stands clear of the buttons there."""
_TOAST_MS = 5_000
_MOST_BARS = 3
_GRAVITY = {"bad": 2, "draft": 1}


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
        self.move((room.width() - self.width()) // 2, room.height() - self.height() - _FOOTER)
        self.show()
        self.raise_()
        self._timer.start()
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))


def _bar(title: QWidget, text: QWidget, control: QWidget) -> QLayout:
    layout = row(title, text, control)
    layout.setStretchFactor(text, 1)
    layout.setContentsMargins(14, 5, 6, 5)
    return layout


class _Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "notice")
        self.title, self.text = label(bold=True), label(wrap=True)
        self.remedy: Remedy | None = None
        self.button = button("", lambda: self.remedy and self.remedy[1]())
        self.setLayout(_bar(self.title, self.text, self.button))
        self.setMinimumHeight(36)


class Notices(QWidget):
    """Each notice has a key, so that a newer one replaces the older.

    They never take more than three bars. If there are more, the gravest and newest come first, and
    the last bar names the rest and turns to them.
    """

    def __init__(self) -> None:
        super().__init__()
        self._notices: dict[str, _Notice] = {}
        self._page = 0
        self._more_count, self._more_titles = label(bold=True), OneLine()
        turn = button("Next notices", self._turn_page)
        self._more = frame("notice", _bar(self._more_count, self._more_titles, turn))
        self._column = column(self._more, gap=6)
        self.setLayout(self._column)
        self.hide()

    def put(
        self, key: str, title: str, text: str, tone: str = "waiting", remedy: Remedy | None = None
    ) -> None:
        if key not in self._notices:
            self._notices[key] = _Notice()
            self._column.insertWidget(self._column.indexOf(self._more), self._notices[key])
            self._page = 0
        notice = self._notices[key]
        is_news = notice.title.text() != title
        say(notice.title, title)
        notice.text.setText(text)
        notice.remedy = remedy
        notice.button.setText(remedy[0] if remedy else "")
        notice.button.setVisible(remedy is not None)
        notice.setAccessibleName(f"{title} {text}")
        set_tone(notice, tone)
        self._arrange()
        if is_news:
            QAccessible.updateAccessibility(QAccessibleEvent(notice, QAccessible.Event.Alert))

    def put_dismissible(self, key: str, title: str, text: str, tone: str) -> None:
        self.put(key, title, text, tone, ("Dismiss", lambda: self.remove(key)))

    def remove(self, key: str) -> None:
        if notice := self._notices.pop(key, None):
            notice.hide()
            notice.deleteLater()
            self._page = 0
            self._arrange()

    def text(self, key: str) -> str:
        """Empty if there is no such notice."""
        return self._notices[key].accessibleName() if key in self._notices else ""

    def _turn_page(self) -> None:
        self._page += 1
        self._arrange()

    def _arrange(self) -> None:
        ranked = sorted(self._notices.values(), key=lambda n: _GRAVITY.get(n.property("tone"), 0))
        ranked.reverse()
        size = _MOST_BARS if len(ranked) <= _MOST_BARS else _MOST_BARS - 1
        if self._page * size >= len(ranked):
            self._page = 0
        shown = ranked[self._page * size :][:size]
        rest = [notice for notice in ranked if notice not in shown]
        # Hiding comes first, or the window would grow for a moment and stay grown.
        for notice in rest:
            notice.hide()
        self._more.setVisible(bool(rest))
        for notice in shown:
            notice.show()
        if rest:
            self._more_count.setText(f"{len(rest)} more:")
            self._more_titles.setText("  ·  ".join(n.title.text().rstrip(".:") for n in rest))
            set_tone(self._more, rest[0].property("tone"))
        self.setVisible(bool(ranked))
