"""The bar that says where the auction stands, with the steps that can be taken from there."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from exitbid.common.mode import Mode
from exitbid.ui.desk.declaring import VERBS, DeclareDialog
from exitbid.ui.desk.parts import save_file
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.desk.status import is_running, situation
from exitbid.ui.desk.timing import ExtendDialog, PaceDialog, ResumeDialog, StartDialog
from exitbid.ui.formats.bundle import is_over
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.tabbed_screen import Footer
from exitbid.ui.kit.widgets import action, action_button
from exitbid.ui.shell import Shell
from exitbid_engine.clock import Phase, rounds_to_open
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import Role, Standing

_RECORDS = "Exitbid record (*.json)"


class Controls(Footer):
    """The desk's bar that says where the auction stands, with the steps that can be taken.

    A monitor gets the words and the export alone.
    """

    def __init__(self, shell: Shell, session: DeskSession, role: Role, minutes: int) -> None:
        super().__init__()
        self._shell, self._session, self._role = shell, session, role
        self.start = action(
            self, "&Start…", partial(self._open, partial(StartDialog, minutes=minutes))
        )
        self.pause = action(self, "&Pause", partial(session.act, "The pause", session.client.pause))
        self.resume = action(self, "&Resume…", partial(self._open, ResumeDialog))
        self.extend = action(self, "&Extend…", partial(self._open, ExtendDialog))
        self.pace = action(self, "C&hange the pace…", partial(self._open, PaceDialog))
        self.end_now = action(self, "", self._end_now)
        self.export = action(self, "&Export the full record…", self._export)
        self.declare = {
            standing: action(self, f"{verb}…", partial(DeclareDialog, self, session, standing))
            for standing, verb in VERBS.items()
        }
        self.menu: list[QAction | None] = [self.start, self.pause, self.resume, self.extend]
        self.menu += [self.pace, self.end_now, None, *self.declare.values()]
        self._onward = (self.declare[Standing.PROVISIONAL], self.declare[Standing.FINAL])
        for each in filter(None, (*self.menu, self.export)):
            each.setVisible(False)
        rehearsing = (self.end_now, self.pace) if session.client.mode is not Mode.LIVE else ()
        annul = self.declare[Standing.ANNULLED]
        for each in (self.export, annul, *rehearsing, self.extend, self.pause):
            self.add(action_button(each))
        for each in (self.start, self.resume, *self._onward):
            self.add(action_button(each, "primary"))
        session.changed.add(self._show)

    def _show(self, overview: Overview) -> None:
        clock, running = overview.public.clock, is_running(overview)
        is_paused = clock.paused_at_ms is not None
        offered = {
            self.start: clock.phase is Phase.WAITING and not is_over(overview),
            self.pause: running and not is_paused,
            self.resume: running and is_paused,
            self.extend: running,
            self.pace: running and rounds_to_open(clock) > 0,
            self.end_now: running and not is_paused and overview.public.rehearsal,
            **{each: key in overview.next_standings for key, each in self.declare.items()},
        }
        self.end_now.setText(
            "End the round &now" if clock.phase is Phase.OPEN else "Open the round &now"
        )
        for each, is_offered in offered.items():
            each.setVisible(is_offered and self._role is Role.AUCTIONEER)
            each.setEnabled(self._session.is_ready)
        self.export.setVisible(is_over(overview) or self._role is Role.MONITOR)
        self.export.setEnabled(not self._session.contact.problem)
        self.summary.setText(situation(overview))
        self.note.setText("Waiting for the server…" if self._session.is_busy else "")

    def _open(self, form: Callable[[QFrame, DeskSession, Overview], object]) -> None:
        if self._session.overview:
            form(self, self._session, self._session.overview)

    def _end_now(self) -> None:
        if self._session.overview and (
            due_ms := self._session.overview.public.clock.next_change_ms
        ):
            self._session.act("Moving the clock on", partial(self._session.client.end_now, due_ms))

    def _export(self) -> None:
        path = dialogs.choose_destination(self, "Export the full record", "Full record", _RECORDS)
        if path is None:
            return
        saved = f"Saved as {path.name}. It can be checked from the File menu."
        self._shell.run_with_progress(
            "Exporting the record…",
            lambda: save_file(path, self._session.client.export_record()),
            lambda _: self._shell.show_toast(saved),
            "The record was not exported",
        )
