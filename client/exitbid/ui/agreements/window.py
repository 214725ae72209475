"""A second window for agreements, so that an auction or a plan goes on in the first."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QCloseEvent

from exitbid.ui.agreements.screen import AgreementsScreen
from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.storage.vault.vault import Vault

_GEOMETRY = "agreements"
_STAGGER = QPoint(28, 28)


class AgreementsWindow(Shell):
    """The second window, which holds the Agreements screen.

    It has a worker of its own, shares the main window's vault, and closes with that window.
    """

    def __init__(self, owner: Shell) -> None:
        self._owner = owner
        super().__init__(partial(AgreementsScreen, main=owner), owner.navigator)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._quit.setVisible(False)
        if not self.restoreGeometry(self.remembered(_GEOMETRY)):
            self.setGeometry(owner.normalGeometry().translated(_STAGGER))
        self.agreements = AgreementsScreen(self, owner)
        self.show_screen(self.agreements)
        # It has no Qt parent, which would hold it above the auction's clock for good.
        self._tether = _Tether(owner, self)
        owner.installEventFilter(self)

    @property
    def vault(self) -> "Vault | None":
        return self._owner.vault

    @vault.setter
    def vault(self, opened: "Vault | None") -> None:
        self._owner.vault = opened or self._owner.vault

    def go_home(self) -> None:
        self.close()

    def come_forward(self) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._quitting and self.showing.reason_to_stay():
            event.ignore()
            self.confirm_leaving("Close", self.quit)
            return
        self.settings.setValue(_GEOMETRY, self.saveGeometry())
        self._owner.removeEventFilter(self)
        self._tether.setParent(None)
        self._leave_screen()
        self.worker.stop()
        event.accept()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.quit()
        elif event.type() == QEvent.Type.Close and self._holds_up_quitting():
            event.ignore()
            self.come_forward()
            self.confirm_leaving("Quit", self._quit_both)
            return True
        elif event.type() == QEvent.Type.Close:
            # Before the main window closes the vault.
            self.agreements.records.saver.flush()
        return False

    def _holds_up_quitting(self) -> bool:
        return not self._owner._quitting and self.showing.reason_to_stay() is not None

    def _quit_both(self) -> None:
        self.quit()
        self._owner.close()


class _Tether(QObject):
    def __init__(self, owner: Shell, window: AgreementsWindow) -> None:
        super().__init__(owner)
        self.window = window


def window_of(owner: Shell) -> AgreementsWindow | None:
    tether = owner.findChild(_Tether)
    return tether.window if tether else None


def bring_up(owner: Shell) -> AgreementsWindow:
    window = window_of(owner) or AgreementsWindow(owner)
    window.come_forward()
    return window
