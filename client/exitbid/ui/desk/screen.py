"""Puts the banner, clock, tabs and controls around one auctioneer's or monitor's session."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from exitbid.common.london import date_time_text, time_text
from exitbid.common.text import countdown_text, counted
from exitbid.connection.desk_client import DeskClient
from exitbid.rehearsal.team.pace import USUAL_MINUTES
from exitbid.ui.auction.alarms import Alarms
from exitbid.ui.auction.debrief import SharedDebriefTab
from exitbid.ui.desk.controls import Controls
from exitbid.ui.desk.messages import DeskMessagesTab
from exitbid.ui.desk.overview import clock_card, report_tab
from exitbid.ui.desk.people import PeopleTab
from exitbid.ui.desk.results import DeskResults
from exitbid.ui.desk.session import DeskSession, Failure, failure_words
from exitbid.ui.desk.status import bidders, period
from exitbid.ui.desk.telephone import TelephoneTab
from exitbid.ui.formats.bundle import is_over
from exitbid.ui.formats.registry import widgets_of
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.screen import Menus
from exitbid.ui.kit.tabbed_screen import TabbedScreen
from exitbid.ui.kit.widgets import empty_state
from exitbid.ui.shell import Shell
from exitbid_host.clocks import steady_ms
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import Role

CONTACT, OUTAGE, FAILED = "contact", "outage", "failed"
TROUBLE, RESTORED, CODES = "trouble", "restored", "codes"
DRILL = "drill"

_ALARM_EVERY_MS = 30_000


def show_desk(shell: Shell, client: DeskClient, role: Role, title: str) -> "DeskScreen":
    """The screen takes the client over, and closes it on leaving."""
    screen = DeskScreen(shell, client, role, title)
    shell.show_screen(screen)
    return screen


class DeskScreen(TabbedScreen):
    """The auctioneer's or the monitor's screen.

    The tabs are built when the server first answers, since they depend on the format.
    """

    def __init__(
        self, shell: Shell, client: DeskClient, role: Role, title: str, minutes: int = USUAL_MINUTES
    ) -> None:
        """`minutes` is how long a rehearsal should take, unless the desk chooses otherwise."""
        super().__init__()
        self.mode = client.mode
        self.debrief: SharedDebriefTab | None = None
        self.shell, self.role, self._title = shell, role, title
        self.session = DeskSession(client, shell.worker)
        self.banner = Banner(self.mode, title)
        only = "" if role is Role.AUCTIONEER else ", read only"
        self.banner.note.setText(f"{role.capitalize()}’s desk{only}")
        self.notices = Notices()
        self.controls = Controls(shell, self.session, role, minutes)
        self.file_menu: list[QAction | None] = [self.controls.export]
        self.telephone: TelephoneTab | None = None
        self._is_built = self._was_over = self._was_busy = False
        self._unread = 0
        self._alarms = Alarms(self, self.notices)
        self._sounded_at_ms: int | None = None
        self._waiting = empty_state("Reaching the server…", "The desk opens as soon as it answers.")
        self.lay_out(self.notices, self._waiting, banner=self.banner, footer=self.controls)
        self.tabs.hide()
        self.controls.hide()
        self.session.changed.add(self._show)
        self.session.failed.add(self._show_failure)
        self.start_ticking(self._tick)
        self.session.refresh()

    def window_title(self) -> str:
        return f"{self.mode.word}: {self._title}, {self.role}’s desk"

    def menus(self) -> Menus:
        menus: dict[str, list[QAction | None]] = {"&File": self.file_menu}
        if self.telephone and self.telephone.page:
            menus["&Edit"] = self.telephone.page.entry.edit_actions()
        if self.role is Role.AUCTIONEER:
            menus["&Auction"] = self.controls.menu
        return menus

    def reason_to_stay(self) -> str | None:
        if self.telephone and (page := self.telephone.page):
            return page.unfinished() or f"{page.call.view.person} is still on the line."
        if self._is_built and self.messages.has_draft:
            return "A message has been typed and not sent."
        if self.session.is_busy and not self.session.contact.problem:
            return "The server has not answered your last step yet."
        return None

    def leave(self) -> None:
        super().leave()
        if self.telephone and self.telephone.page:
            self.telephone.page.call.close()
        self.session.close()

    def is_settled(self) -> bool:
        return self._is_built or bool(self.session.contact.problem)

    def _build(self, overview: Overview) -> None:
        shell, session, widgets = self.shell, self.session, widgets_of(overview.public.auction).desk
        self._is_built = True
        self.clock = clock_card(session, widgets.clock())
        self.results = DeskResults(shell, session, widgets.result_summary)
        self.people, self.messages = (
            PeopleTab(shell, session, self.role),
            DeskMessagesTab(session, self.role),
        )
        self.messages.unread_changed.connect(self._show_unread)
        self.add_tab(self.people, "People")
        if self.role is Role.AUCTIONEER:
            self.telephone = TelephoneTab(session, self.notices, partial(widgets.bid_entry, shell))
            self.telephone.call_changed.connect(self._show_call)
            self.add_tab(self.telephone, "Telephone")
        self.add_tab(self.messages, "Messages")
        self.add_tab(report_tab(shell, session, widgets.table), widgets.table.title)
        self.add_tab(self.results, "Results")
        self._waiting.hide()
        self.body.insertWidget(0, self.clock)
        # Qt would show them a turn later, after the screen had called itself settled.
        for part in (self.clock, self.tabs, self.controls):
            part.show()
        session.changed.notify(overview)

    def _tick(self) -> None:
        self.session.tick()
        if self.telephone:
            self.telephone.tick()
        self._show_contact()

    def _show(self, overview: Overview) -> None:
        if not self._is_built:
            self._build(overview)
            return
        if is_over(overview) and not self._was_over:
            self._was_over = True
            self.clock.hide()
            if not (self.telephone and self.telephone.page):
                self.tabs.setCurrentWidget(self.results)
        if self.session.is_busy and not self._was_busy:
            self.notices.remove(FAILED)
        self._was_busy = self.session.is_busy
        self._show_trouble(overview)
        self._show_restoration(overview)
        self._show_outage(overview)
        self._show_rehearsal(overview)
        self._show_contact()

    def _show_contact(self) -> None:
        session, problem = self.session, self.session.contact.problem
        if session.overview and self._is_built:
            clock = session.overview.public.clock
            is_stuck = session.overview.trouble is not None and clock.paused_at_ms is None
            qualifier = "estimate" if problem or is_stuck else ""
            self.clock.countdown.show_time(clock, session.clock.now_ms(), qualifier)
        if problem is None:
            self.notices.remove(CONTACT)
        elif session.is_denied:
            self.notices.put(
                CONTACT, "The server does not let this computer in.", problem, "bad", rank=3
            )
        else:
            heard_ms = session.contact.last_heard_host_ms
            age = (
                ""
                if heard_ms is None
                else f" The desk shows the auction as it stood at {time_text(heard_ms)}."
            )
            text = f"{problem}{age} Trying again."
            self.notices.put(CONTACT, "No contact with the server.", text, "bad", rank=3)

    def _show_trouble(self, overview: Overview) -> None:
        if overview.trouble is None:
            self._sounded_at_ms = None
            self.notices.remove(TROUBLE)
            return
        title = "Bids are not being taken."
        text = (
            f"{overview.trouble.message} Have its disk put right now. "
            "An open round then comes back paused, with the time that was left."
        )
        self.notices.put(TROUBLE, title, text, "bad", rank=2)
        if self._sounded_at_ms is None or steady_ms() - self._sounded_at_ms >= _ALARM_EVERY_MS:
            self._sounded_at_ms = steady_ms()
            self._alarms.sound(title, text, loud=True)

    def _show_restoration(self, overview: Overview) -> None:
        if restoration := overview.restoration:
            text = (
                f"It was made {date_time_text(restoration.backed_up_at_ms)}. Bids placed after "
                "that are lost, even with a receipt, and must be placed again. Have every group "
                "check its bids, and repeat any later revocation, before the auction goes on."
            )
            self.notices.put(RESTORED, "Restored from a backup.", text, "bad", rank=1)
        else:
            self.notices.remove(RESTORED)
        unchecked = sum(each.codes_unchecked for each in bidders(overview))
        if unchecked and not is_over(overview):
            text = (
                f"{counted(unchecked, 'person has', 'people have')} not reconnected since the "
                "server was restored. Their codes are marked “Unchecked”."
            )
            self.notices.put(CODES, "A used verification code may work again.", text, "draft")
        else:
            self.notices.remove(CODES)

    def _show_outage(self, overview: Overview) -> None:
        if not overview.paused_by_outage:
            self.notices.remove(OUTAGE)
            return
        clock = overview.public.clock
        left = countdown_text(clock.left_ms(overview.public.host_time_ms) or 0)
        step = (
            "Let bidders reconnect, extend it if they need longer, then resume."
            if self.role is Role.AUCTIONEER
            else "It waits for the auctioneer."
        )
        text = f"It paused {period(overview)} with {left} left. {step}"
        self.notices.put(OUTAGE, "The server was out of service.", text, "draft")

    def _show_rehearsal(self, overview: Overview) -> None:
        if cut := [each.name for each in overview.people if each.line_cut]:

            def restore() -> None:
                for name in cut:
                    self.session.client.set_line(name, cut=False)

            verb = "Restore the line" if len(cut) == 1 else "Restore their lines"
            remedy = (verb, partial(self.session.act, "Restoring the line", restore))
            self.notices.put(
                DRILL,
                f"Cut off for a drill: {', '.join(cut)}.",
                "Take any call on the Telephone tab.",
                "draft",
                remedy if self.role is Role.AUCTIONEER else None,
            )
        else:
            self.notices.remove(DRILL)
        if overview.public.rehearsal and overview.public.result and not self.debrief:
            # The client is replaced when the connection settings change.
            self.debrief = SharedDebriefTab(self.shell, lambda: self.session.client.debrief())
            self.add_tab(self.debrief, "Debrief")

    def _show_failure(self, what: str, error: Failure) -> None:
        self.notices.put_dismissible(FAILED, *failure_words(what, error), "bad")

    def _show_unread(self, count: int) -> None:
        title = f"Messages ({count:,} unread)" if count else "Messages"
        self.retitle_tab(self.messages, title)
        if count > self._unread:
            QApplication.alert(self.window())
        self._unread = count

    def _show_call(self) -> None:
        if self.telephone:
            title = "Telephone (on a call)" if self.telephone.page else "Telephone"
            self.retitle_tab(self.telephone, title)
            self.shell.refresh_menus()
            if self.telephone.page or self.telephone.isVisible():
                self.focus_tab(self.telephone)
