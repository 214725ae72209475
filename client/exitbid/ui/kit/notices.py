"""The strip across a screen that says what needs attention now."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent, QFontMetricsF, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QWidget

from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    TwoLines,
    button,
    column,
    label,
    row,
    scrolling,
    set_or_hide,
    set_tone,
)

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

SHOW_ALL = "F8"

_FOOTER = 62
"""A toast stands clear of the buttons there."""
_TOAST_MS = 5_000
_GRAVITY = {"bad": 3, "lesson": 2, "draft": 1}
_PADDING = 3
_GAP = 6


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

    def show_text(self, text: str) -> None:
        self._text.setText(text)
        self.setAccessibleName(text)
        room = self.window().size()
        self.resize(self.sizeHint().boundedTo(room / 2))
        self.move((room.width() - self.width()) // 2, room.height() - self.height() - _FOOTER)
        self.show()
        self.raise_()
        self._timer.start()
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))


@dataclass(frozen=True)
class _Notice:
    title: str
    text: str
    tone: str
    remedies: tuple[Remedy | None, Remedy | None] = (None, None)
    rank: int = 0

    @property
    def words(self) -> str:
        return f"{self.title} {self.text}"

    @property
    def gravity(self) -> tuple[int, int]:
        return _GRAVITY.get(self.tone, 0), self.rank


class _Bar(QFrame):
    """Shows one notice, whole or in two lines."""

    def __init__(self, pressed: Callable[[], object], *, is_whole: bool) -> None:
        super().__init__()
        self.setProperty("kind", "notice")
        self._pressed = pressed
        self._remedies: tuple[Remedy | None, ...] = ()
        self.title = label(bold=True)
        self.text = label(wrap=True) if is_whole else TwoLines()
        self._buttons = [button("", partial(self._press, place)) for place in range(2)]
        self.row = row(self.title, self.text, *self._buttons, gap=8)
        self.row.setStretchFactor(self.text, 1)
        self.row.setContentsMargins(14, _PADDING, 5, _PADDING)
        self.setLayout(self.row)

    def show_notice(self, notice: _Notice) -> None:
        set_or_hide(self.title, notice.title)
        self.text.setText(notice.text)
        set_tone(self.text, "muted" if notice.tone == "calm" else "plain")
        self._remedies = notice.remedies
        for each, remedy in zip(self._buttons, notice.remedies, strict=True):
            each.setText(remedy[0] if remedy else "")
            each.setVisible(remedy is not None)
        self.setAccessibleName(notice.words)
        set_tone(self, notice.tone)

    def _press(self, place: int) -> None:
        if remedy := self._remedies[place]:
            self._pressed()
            remedy[1]()


class _AllNotices(QFrame):
    """Drops from the strip like a menu, and goes at Escape, an action or a click elsewhere."""

    def __init__(self, strip: QWidget) -> None:
        super().__init__(strip, Qt.WindowType.Popup)
        self.setProperty("kind", "list of notices")
        self.setAccessibleName("All notices")
        # A click on the button that opened it must close it, not open it again.
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)
        self._strip = strip
        self._bars: dict[str, _Bar] = {}
        self._column = column(STRETCH, gap=_GAP, margin=_GAP)
        self.setLayout(column(scrolling(self._column)))
        QShortcut(QKeySequence(SHOW_ALL), self).activated.connect(self.hide)

    def show_notices(self, notices: dict[str, _Notice]) -> None:
        """Bars keep their places while it is open, and a new one joins at the foot."""
        for key in list(self._bars):
            if key not in notices or self.isHidden():
                gone = self._bars.pop(key)
                gone.hide()
                gone.deleteLater()
        for key, notice in notices.items():
            if key not in self._bars:
                self._bars[key] = bar = _Bar(self.hide, is_whole=True)
                bar.setMinimumHeight(self._strip.minimumHeight())
                self._column.insertWidget(self._column.count() - 1, bar)
                bar.show()
            self._bars[key].show_notice(notice)
        width, corner = self._strip.width(), self._strip.mapToGlobal(QPoint(0, 0))
        self._column.invalidate()
        height = self._column.totalHeightForWidth(width - 2) + 2
        top = corner.y() + self._strip.height() + 2
        self.setGeometry(corner.x(), top, width, min(height, self._strip.window().height() // 2))
        self.setVisible(bool(notices))


class Notices(QWidget):
    """One strip, which shows the gravest notice and counts the rest.

    Its height never changes, so nothing under it moves. With `is_fixed` off, for a page that has
    no rows to keep still, it fits its text and takes no room while it has nothing to say.
    Each notice has a key, so that a newer one replaces the older.
    """

    def __init__(self, *, is_fixed: bool = True) -> None:
        super().__init__()
        self._is_fixed = is_fixed
        self._notices: dict[str, _Notice] = {}
        """The oldest first."""
        self._conditions: dict[str, Callable[[], bool]] = {}
        self._calm = "No notices."
        self._all = _AllNotices(self)
        self._bar = _Bar(self._all.hide, is_whole=not is_fixed)
        self._more = button("", self.show_all, "link")
        self._more.setToolTip(f"Show every notice in full ({SHOW_ALL})")
        self._more.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._bar.row.addWidget(self._more)
        self.setLayout(column(self._bar))
        line = ceil(QFontMetricsF(self._bar.text.font()).height())
        height = 2 * (line + _PADDING + 1)
        self.setMinimumHeight(height)
        if is_fixed:
            self.setFixedHeight(height)
            self._bar.installEventFilter(self)
        # Where a screen has several strips, the key goes round those that have a notice.
        self._key = QShortcut(QKeySequence(SHOW_ALL), self)
        self._key.activated.connect(self.show_all)
        self._key.activatedAmbiguously.connect(self.show_all)
        self._arrange()

    def put(
        self,
        key: str,
        title: str,
        text: str,
        tone: str = "waiting",
        remedy: Remedy | None = None,
        *,
        rank: int = 0,
        other: Remedy | None = None,
    ) -> None:
        """Among notices of one tone the higher `rank` shows first, then the newest.

        `other` is a second button, for where the user has two real ways on.
        """
        notice, old = _Notice(title, text, tone, (remedy, other), rank), self._notices.get(key)
        is_news = old is None or old.title != title
        if is_news:
            self._notices.pop(key, None)
        self._notices[key] = notice
        if notice != old:
            self._arrange()
        if is_news:
            self.setAccessibleName(notice.words)
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))

    def put_dismissible(self, key: str, title: str, text: str, tone: str, *, rank: int = 0) -> None:
        self.put(key, title, text, tone, ("Dismiss", lambda: self.remove(key)), rank=rank)

    def keep_while(self, key: str, is_true: Callable[[], bool]) -> None:
        """For news of an event: `drop_stale` removes it once this no longer holds."""
        self._conditions[key] = is_true

    def drop_stale(self) -> None:
        for key in [key for key, is_true in self._conditions.items() if not is_true()]:
            self.remove(key)

    def remove(self, key: str) -> None:
        self._conditions.pop(key, None)
        if self._notices.pop(key, None):
            self.setAccessibleName("")
            self._arrange()

    def text(self, key: str) -> str:
        """Empty if there is no such notice."""
        return self._notices[key].words if key in self._notices else ""

    def ranked(self) -> list[str]:
        """The keys: the one on show first, then the rest as they are listed."""
        newest_first = reversed(self._notices)
        return sorted(newest_first, key=lambda key: self._notices[key].gravity, reverse=True)

    def set_calm(self, text: str) -> None:
        """What the strip says while there is no notice."""
        if text != self._calm:
            self._calm = text
            self._arrange()

    def show_all(self) -> None:
        self._all.show_notices({key: self._notices[key] for key in self.ranked()})

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._offer_more()
        return False

    def _arrange(self) -> None:
        keys = self.ranked()
        self._key.setEnabled(bool(keys))
        self._bar.show_notice(self._notices[keys[0]] if keys else _Notice("", self._calm, "calm"))
        self._offer_more()
        if not self._is_fixed:
            self.setVisible(bool(keys))
        if self._all.isVisible():
            self.show_all()

    def _offer_more(self) -> None:
        rest = [self._notices[key] for key in self.ranked()[1:]]
        if rest:
            self._more.setText(f"{len(rest)} more")
            self._more.setAccessibleDescription(" ".join(each.title for each in rest))
            self._more.show()
            return
        self._more.setText("Read all")
        self._more.setAccessibleDescription("")
        self._more.setVisible(bool(self._notices) and self._is_cut())

    def _is_cut(self) -> bool:
        """Whether the text would overrun the strip even with the link's room."""
        text = self._bar.text
        if not isinstance(text, TwoLines):
            return False
        self._bar.row.activate()
        link = 0 if self._more.isHidden() else self._more.width() + self._bar.row.spacing()
        return not text.fits(text.width() + link)
