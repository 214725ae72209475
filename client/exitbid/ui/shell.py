"""The main window: it shows one screen at a time, and lends them its worker."""

from collections.abc import Callable, Iterable
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, Protocol, TypeVar

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QDialog, QMainWindow

from exitbid.common.mode import Mode
from exitbid.common.places import home
from exitbid.common.runner import Lane
from exitbid.ui.error_bar import ErrorBar
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.notices import Toast
from exitbid.ui.kit.screen import Screen, is_alive, mark_ended
from exitbid.ui.kit.widgets import action
from exitbid.ui.worker import Worker, is_explained

if TYPE_CHECKING:
    from exitbid.connection.membership import Membership
    from exitbid.planning.plan import Plan
    from exitbid.printing.document import Document
    from exitbid.rehearsal.embedded import EmbeddedAuction
    from exitbid.rehearsal.isem_scenario import IsemScenario
    from exitbid.rehearsal.scenario import Scenario
    from exitbid.storage.vault.vault import Vault
    from exitbid_engine.gb.auction import Auction
    from exitbid_engine.gb.results import Award

T = TypeVar("T")

_FIRST_SIZE = QSize(1366, 768)
_ROOM_FOR_FRAME = QSize(20, 60)
_PROGRESS_AFTER_MS = 250


class Navigator(Protocol):
    """Where a screen may send the user. The module `ui.navigation` is the one that there is."""

    def start_rehearsal(
        self, shell: "Shell", scenario: Callable[[], "Scenario | IsemScenario"]
    ) -> None: ...
    def create_rehearsal(self, shell: "Shell", create: Callable[[], "EmbeddedAuction"]) -> None: ...
    def rehearse_plan(
        self, shell: "Shell", plan: "Plan", scenario: "Scenario | None" = None
    ) -> None: ...
    def set_up_rehearsal(self, shell: "Shell", plan: "Plan | None" = None) -> None: ...
    def set_up_isem(self, shell: "Shell") -> None: ...
    def set_up_design2013(self, shell: "Shell") -> None: ...
    def choose_plan_file(self, shell: "Shell") -> None: ...
    def resume_following(self, shell: "Shell", key: str) -> None: ...
    def edit_cmus(self, shell: "Shell", company_key: str, auction_key: str) -> None: ...
    def open_plan(self, shell: "Shell", key: str) -> None: ...
    def join(self, shell: "Shell") -> None: ...
    def enter_live(
        self,
        shell: "Shell",
        doing: str,
        membership: Callable[[], "Membership"],
        failure: str,
        *,
        lane: Lane,
    ) -> None: ...
    def open_awards(
        self,
        shell: "Shell",
        auction: "Auction",
        awards: Iterable["Award"],
        price_pence: int,
        mode: Mode,
        company: str = "",
    ) -> None: ...
    def show_printout(
        self,
        shell: "Shell",
        document: "Document",
        done: Callable[[], object] | None = None,
        file_name: str | None = None,
    ) -> None: ...
    def check_signed_file(self, shell: "Shell") -> None: ...
    def show_help(self, shell: "Shell", *, glossary: bool = False) -> None: ...
    def check_computer(self, shell: "Shell") -> None: ...
    def show_about(self, shell: "Shell") -> None: ...


class Shell(QMainWindow):
    """The main window, which shows one screen at a time and runs slow jobs for it."""

    def __init__(self, start_screen: Callable[["Shell"], Screen], navigator: Navigator) -> None:
        super().__init__()
        self.navigator = navigator
        self.worker = Worker(self)
        self.settings = QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat, self)
        self.showing = Screen()
        self._start_screen = start_screen
        self._quitting = False
        self._toast = Toast(self)
        self.error_bar = ErrorBar(self)
        self.vault: Vault | None = None
        """Set by `unlock.with_vault`, and held until the window closes."""
        self.keyring_tried = Event()
        """Clear while Home is opening the vault by itself, with the keyring."""
        self.keyring_tried.set()
        self._home = action(self, "&Close", self.go_home, "Ctrl+W")
        self._quit = action(self, "&Quit", self.close, "Ctrl+Q")
        check = partial(navigator.check_signed_file, self)
        self._check = action(self, "Chec&k a receipt or record…", check)
        explain = partial(navigator.show_help, self)
        guide = action(self, "&Guide", explain, QKeySequence.StandardKey.HelpContents)
        guide.setObjectName(dialogs.HELP)
        self.help_actions = [
            guide,
            action(self, "G&lossary", partial(explain, glossary=True)),
            action(self, "&Check this computer…", partial(navigator.check_computer, self)),
            action(self, "&About Exitbid", partial(navigator.show_about, self)),
        ]
        if not self.restoreGeometry(self.remembered("window")):
            self._take_first_size()

    def remembered(self, name: str) -> QByteArray:
        """A saved piece of layout; empty if there is none."""
        state = self.settings.value(name)
        return state if isinstance(state, QByteArray) else QByteArray()

    def show_screen(self, screen: Screen, *, is_home: bool = False) -> None:
        self._leave_screen()
        self.showing = screen
        self.setCentralWidget(screen)
        # Qt would show it a turn later, and a hidden widget cannot take the focus.
        screen.show()
        self._home.setVisible(not is_home)
        self.refresh_menus()
        screen.setFocus()

    def show_start(self) -> None:
        # The old screen leaves first, so that the list of recent auctions sees its last save.
        self._leave_screen()
        self.show_screen(self._start_screen(self), is_home=True)

    def go_home(self) -> None:
        self.confirm_leaving("Close", self.show_start)

    def confirm_leaving(self, verb: str, leave: Callable[[], object]) -> None:
        if reason := self.showing.reason_to_stay():
            dialogs.ask(self, f"{verb} now?", reason, f"{verb} anyway", leave, no="Stay")
        else:
            leave()

    def refresh_menus(self) -> None:
        self.setWindowTitle(" – ".join(filter(None, (self.showing.window_title(), "Exitbid"))))
        menus: dict[str, list[QAction | None]] = {"&File": []}
        menus.update({title: list(entries) for title, entries in self.showing.menus().items()})
        menus["&File"] += [None, self._check, None, self._home, self._quit]
        menus["&Help"] = [*self.help_actions]
        for old in self.menuBar().actions():
            self.menuBar().removeAction(old)
            if old_menu := old.menu():
                old_menu.deleteLater()
        for title, entries in menus.items():
            menu = self.menuBar().addMenu(title)
            for entry in entries:
                if entry:
                    menu.addAction(entry)
                else:
                    menu.addSeparator()

    def run_with_progress(
        self,
        doing: str,
        job: Callable[[], T],
        done: Callable[[T], object],
        failure: str,
        *,
        unwanted: Callable[[T], object] | None = None,
        lane: Lane = Lane.LONG,
    ) -> None:
        """Runs a job off this thread, with progress and Cancel if it takes a while.

        If the user cancels or leaves the screen, its outcome goes to `unwanted`, on the worker.
        """
        asked_from, waiting = self.showing, [dialogs.progress(self, doing)]
        waiting[0].rejected.connect(waiting.clear)
        QTimer.singleShot(
            _PROGRESS_AFTER_MS, waiting[0], lambda: waiting[0].open() if waiting else None
        )

        def still_wanted() -> bool:
            if not waiting:
                return False
            waiting.pop().accept()
            return is_alive(asked_from)

        def finished(value: T) -> None:
            if still_wanted():
                done(value)
            elif unwanted:
                self.worker.run(lane, lambda: unwanted(value), lambda _: None, failed)

        def failed(error: Exception) -> None:
            if still_wanted():
                self.show_error(failure, error)
            elif _is_failed_write(error) or not is_explained(error):
                self.show_error_aside(failure, error)

        self.worker.run(lane, job, finished, failed)

    def show_toast(self, text: str) -> None:
        """Says in passing that something is done, and takes no focus."""
        self._toast.show_text(text)

    def show_error(self, title: str, error: Exception) -> None:
        """Answers a user who is waiting for a job. An error with no sentence for them is raised."""
        dialogs.show_message(self, title, _sentence(error))

    def show_error_aside(self, title: str, error: Exception) -> None:
        """The same for a user who has gone on, and may be typing a bid or reading one out."""
        self.error_bar.show_error(title, _sentence(error))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._quitting and self.showing.reason_to_stay():
            event.ignore()
            self.confirm_leaving("Quit", self.quit)
            return
        self.settings.setValue("window", self.saveGeometry())
        self._leave_screen()
        self.worker.stop()
        if self.vault:
            self.vault.close()
        event.accept()

    def quit(self) -> None:
        """Closes with no question."""
        self._quitting = True
        self.close()

    def _take_first_size(self) -> None:
        """On a small screen, the title bar would push Review and send off the bottom."""
        room = self.screen().availableSize() - _ROOM_FOR_FRAME
        is_picture = QGuiApplication.platformName() == "offscreen"
        self.resize(_FIRST_SIZE if is_picture else _FIRST_SIZE.boundedTo(room))
        if self.size() != _FIRST_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _leave_screen(self) -> None:
        leaving, self.showing = self.showing, Screen()
        mark_ended(leaving)
        for dialog in leaving.findChildren(QDialog):
            dialog.reject()
        leaving.leave()


def _is_failed_write(error: Exception) -> bool:
    # Here, so that the start screen loads nothing of the server.
    from exitbid_host.storing import NotWritten

    return isinstance(error, NotWritten)


def _sentence(error: Exception) -> str:
    if not is_explained(error):
        raise error
    return f"{error}." if _is_failed_write(error) else str(error)
