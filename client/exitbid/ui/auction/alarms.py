"""Warns as a round's close nears, more loudly while something would not count."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QSystemTrayIcon, QWidget

from exitbid.bidding.alarms import CloseAlarm, Urgency
from exitbid.bidding.estimate import marked
from exitbid.ui.kit.notices import Notices, Remedy
from exitbid_engine.clock import Clock

KEY = "alarm"

_WITHIN = {Urgency.FIVE_MINUTES: "5 minutes", Urgency.ONE_MINUTE: "1 minute"}
_LOUD_BEEPS_MS = (0, 350, 700)
_RANK, _RANK_WITH_REMEDY = 5, 9
"""With the way to the telephone, the alarm comes even before Offline."""


class Alarms(QObject):
    """Shows and sounds the warnings that a round is about to close."""

    def __init__(
        self, screen: QWidget, notices: Notices, calm: str = "Nothing is waiting to be sent."
    ) -> None:
        super().__init__(screen)
        self._screen, self._notices, self._calm = screen, notices, calm
        self._alarm = CloseAlarm()
        self._tray: QSystemTrayIcon | None = None
        self.remedies: tuple[Remedy | None, Remedy | None] = (None, None)
        """The ways to put right what is outstanding, while sending is not one."""

    def check(
        self,
        clock: Clock,
        now_ms: int,
        outstanding: str,
        name: str = "",
        *,
        is_estimate: bool = False,
    ) -> None:
        """`outstanding` says what would not count if the round closed now; empty if nothing."""
        warning = self._alarm.check(clock, now_ms)
        if warning is None:
            self._notices.remove(KEY)
            return
        name = name.capitalize() or f"Round {clock.round_number}"
        title = f"{name} closes within {_WITHIN[warning.urgency]}"
        title = f"{marked(title) if is_estimate else title}."
        if outstanding:
            remedy, other = self.remedies
            rank = _RANK_WITH_REMEDY if remedy else _RANK
            self._notices.put(KEY, title, outstanding, "bad", remedy, rank=rank, other=other)
        else:
            self._notices.put(KEY, title, self._calm, "draft")
        if warning.must_sound:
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
