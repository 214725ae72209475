"""Warns as a round's close nears, more loudly while something would not count."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QSystemTrayIcon, QWidget

from exitbid.bidding.alarms import Urgency, urgency
from exitbid.ui.notices import Notices
from exitbid_engine.clock import Clock, Phase

KEY = "alarm"

_WITHIN = {Urgency.FIVE_MINUTES: "5 minutes", Urgency.ONE_MINUTE: "1 minute"}
_LOUD_BEEPS_MS = (0, 350, 700)


class Alarms(QObject):
    def __init__(
        self, screen: QWidget, notices: Notices, calm: str = "Nothing is waiting to be sent."
    ) -> None:
        super().__init__(screen)
        self._screen, self._notices, self._calm = screen, notices, calm
        self._sounded = (0, Urgency.NONE)
        self._tray: QSystemTrayIcon | None = None

    def check(self, clock: Clock, now_ms: int, outstanding: str, name: str = "") -> None:
        """`outstanding` says what would not count if the round closed now; empty if nothing."""
        level, last = urgency(clock, now_ms), self._sounded
        is_due = level is not Urgency.NONE and clock.left_ms(now_ms)
        if not is_due:
            self._notices.remove(KEY)
            if clock.phase is Phase.OPEN and level is Urgency.NONE:
                # An extension earns both warnings again.
                self._sounded = (clock.round_number, level)
            return
        title = (
            f"{name.capitalize() or f'Round {clock.round_number}'} closes within {_WITHIN[level]}."
        )
        if outstanding:
            self._notices.put(KEY, title, outstanding, "bad")
        else:
            self._notices.put(KEY, title, self._calm, "draft")
        self._sounded = (clock.round_number, level)
        if self._sounded > last:
            self.sound(title, outstanding, loud=bool(outstanding))

    def sound(self, title: str, text: str, *, loud: bool) -> None:
        for delay_ms in _LOUD_BEEPS_MS if loud else (0,):
            QTimer.singleShot(delay_ms, self, QApplication.beep)
        window = self._screen.window()
        if window.isMinimized() or QApplication.activeWindow() is None:
            QApplication.alert(window)
            self._notify(title, text)

    def _notify(self, title: str, text: str) -> None:
        if self._tray is None and QSystemTrayIcon.isSystemTrayAvailable():
            self._tray = QSystemTrayIcon(QApplication.windowIcon(), self)
            self._tray.activated.connect(self._raise)
            self._tray.messageClicked.connect(self._raise)
            self._tray.show()
        if self._tray:
            self._tray.showMessage(title, text or "Exitbid", QSystemTrayIcon.MessageIcon.Warning)

    def _raise(self) -> None:
        window = self._screen.window()
        if window.isMinimized():
            window.showNormal()
        window.raise_()
        window.activateWindow()
