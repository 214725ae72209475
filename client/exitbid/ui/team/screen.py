"""The organiser's screen: the invitations, the desk and their own bids, with the server behind."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedLayout

from exitbid.common.runner import Lane, run_quietly
from exitbid.connection.desk_client import DeskClient
from exitbid.live_auction import LiveAuction
from exitbid.rehearsal.team.organising import DIRECT, RunningTeam
from exitbid.ui.desk.backup import backup_action
from exitbid.ui.desk.screen import DeskScreen
from exitbid.ui.kit.screen import Menus, Screen, mark_ended
from exitbid.ui.kit.widgets import action, action_button
from exitbid.ui.live.screen import LiveScreen
from exitbid.ui.shell import Shell
from exitbid.ui.team.invitations import InvitationsPage
from exitbid_engine.clock import Phase

STOPPED = "stopped"

_WATCH_MS = 500
_CLOSING = (
    "This stops the rehearsal’s server, so your colleagues lose their connection. Every confirmed "
    "bid is kept, and Resume on Home brings the rehearsal back with its clock paused."
)


class TeamScreen(Screen):
    """Shows one of the organiser's three pages, and keeps all three running.

    It owns the server: leaving stops it.
    """

    def __init__(self, shell: Shell, running: RunningTeam, restart: Callable[[], object]) -> None:
        super().__init__()
        self._shell, self.running, self._restart = shell, running, restart
        team, view = running.team, running.bidding.position.view
        title = f"{view.auction.title}  ·  {view.group}"
        self.desk = DeskScreen(
            shell, DeskClient(team.desk, DIRECT), team.desk.role, title, team.minutes
        )
        self.bidder = LiveScreen(
            shell, LiveAuction(running.bidding, shell.worker), owns_server=True
        )
        self.desk.file_menu.append(backup_action(shell, self, running.server_folder))
        to_desk = partial(self.turn_to, self.desk)
        self.invitations = InvitationsPage(shell, self.desk.session, team, title, to_desk)
        self._pages: dict[InvitationsPage | DeskScreen | LiveScreen, QAction] = {
            page: action(self, text, partial(self.turn_to, page), keys)
            for page, text, keys in (
                (self.invitations, "&Invitations", "Ctrl+Shift+I"),
                (self.desk, "&Desk", "Ctrl+Shift+D"),
                (self.bidder, "My &bids", "Ctrl+Shift+B"),
            )
        }
        self._stack = QStackedLayout(self)
        for page in self._pages:
            self._stack.addWidget(page)
            for other, turn in self._pages.items():
                switch = action_button(turn)
                switch.setProperty("current", other is page)
                page.banner.add(switch)
        self._front: Screen = self.invitations if view.clock.phase is Phase.WAITING else self.desk
        self._stack.setCurrentWidget(self._front)
        self.setFocusProxy(self._front)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._check_server)
        self._watch.start()

    def turn_to(self, page: Screen) -> None:
        self.bidder.finish_typing()
        self._front = page
        self._stack.setCurrentWidget(page)
        self.setFocusProxy(page)
        self._shell.refresh_menus()
        page.setFocus()

    def window_title(self) -> str:
        return self._front.window_title()

    def menus(self) -> Menus:
        return {**self._front.menus(), "&View": list(self._pages.values())}

    def reason_to_stay(self) -> str | None:
        closing = None if self.running.server.has_stopped else _CLOSING
        reasons = (closing, self.desk.reason_to_stay(), self.bidder.reason_to_stay())
        return "\n\n".join(filter(None, reasons)) or None

    def time_left(self) -> str:
        return self.bidder.time_left()

    def is_settled(self) -> bool:
        return self.desk.is_settled() and self.bidder.is_settled()

    def leave(self) -> None:
        self._watch.stop()
        for page in self._pages:
            mark_ended(page)
            page.leave()
        self.running.server.ask_to_stop()
        # Resuming, deleting and quitting all wait for this lane.
        run_quietly(self._shell.worker, Lane.STORAGE, self.running.server.stop)

    def _check_server(self) -> None:
        if not self.running.server.has_stopped:
            return
        self._watch.stop()
        title = "The rehearsal’s server has stopped."
        text = "Every confirmed bid is kept. It comes back with its clock paused."
        for page in (self.desk, self.bidder):
            page.notices.put(STOPPED, title, text, "bad", ("Start it again", self._restart), rank=9)
        if self._front is self.invitations:
            self.turn_to(self.desk)
