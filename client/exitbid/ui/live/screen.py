"""The auction screen against a server that others share."""

from functools import partial

from exitbid.bidding.estimate import ESTIMATE
from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.connection import membership
from exitbid.formats.news import moved_deadline, stale_clock, state_news
from exitbid.live_auction import LiveAuction
from exitbid.ui.auction.contingency.controller import add_contingency
from exitbid.ui.auction.debrief import SharedDebriefTab
from exitbid.ui.auction.messages import add_messages, excerpt
from exitbid.ui.auction.receipts.history import add_receipts
from exitbid.ui.auction.receipts.lost import add_lost_receipts
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.formats.registry import widgets_of
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import action
from exitbid.ui.live.approvals import add_approvals
from exitbid.ui.live.colleagues import add_colleagues
from exitbid.ui.live.connection import ConnectionDialog
from exitbid.ui.plans.tab import add_plan_tab
from exitbid.ui.shell import Shell

_REMOVAL = (
    "This computer’s key, drafts, codes and copy of the auction will be gone for good, and you "
    "will need a new invitation to return. Bids that the server holds still stand. Export your "
    "signed record first: it is your proof of them."
)


class LiveScreen(AuctionScreen):
    """The auction screen of a live auction, or of a rehearsal on a shared server."""

    def __init__(self, shell: Shell, live: LiveAuction, *, owns_server: bool = False) -> None:
        self.live = live
        self.debrief: SharedDebriefTab | None = None
        widgets = widgets_of(live.session.position.auction).bidder
        super().__init__(shell, live.session, live.membership.credentials.mode, widgets)
        self._clock_seen = self.position.view.clock
        self.banner.title.setText(live.membership.title)
        if widgets.has_plan_tab:
            add_plan_tab(self)
        self.messages = add_messages(self, live.copy.messages_read)
        self.messages.read.connect(live.note_read)
        self.contingency = add_contingency(self)
        add_receipts(self)
        add_lost_receipts(self)
        add_colleagues(self)
        add_approvals(self)
        if not owns_server:
            self.menu_actions["&File"] += [
                None,
                action(self, "Connection &settings…", self._edit_settings),
                action(self, "Re&move from this computer…", self._remove),
            ]
        self.position.changed.add(self._show_state)
        self.position.changed.add(self._show_connection)
        self.session.contact_changed.add(self._show_state)
        self.session.contact_changed.add(self._show_connection)
        self._show_state()
        self._show_damage()
        self._show_connection()

    def tick(self) -> None:
        self.live.notice_sleep()
        super().tick()
        self._show_connection()

    def clock_qualifier(self) -> str:
        return super().clock_qualifier() if self.live.gateway.has_answered else ESTIMATE

    def leave(self) -> None:
        super().leave()
        self.live.close()

    def _show_connection(self, _: object = None) -> None:
        gateway, notices = self.live.gateway, self.notices
        if gateway.denied:
            state = "No access"
            self._show_denial(gateway.denied)
        elif gateway.has_answered or self.session.contact.problem:
            contact = self.session.contact
            state = (
                "" if contact.problem else "Cannot take bids" if contact.trouble else "Connected"
            )
            notices.remove("access")
        else:
            state, heard = "Connecting…", date_time_text(self.live.copy.heard_host_ms)
            notices.put("access", state, f"This is what the server held at {heard}.")
        self.banner.note.setText("  ·  ".join(filter(None, (self.mode.caution, state))))

    def _show_denial(self, why: str) -> None:
        remedy = ("Use a new invitation…", partial(self.shell.navigator.join, self.shell))
        text = f"{why} Confirmed bids still stand."
        self.notices.put("access", "This computer can no longer bid.", text, "bad", remedy, rank=7)
        # It would send the bidder looking for a fault in the network.
        self.notices.remove("offline")

    def _show_state(self, _: object = None) -> None:
        view = self.position.view
        name = self.position.presenter.round_name(view.clock.round_number)
        standing, reason = (view.result.standing, view.result.reason) if view.result else (None, "")
        news = state_news(view.clock, name, standing, excerpt(reason))
        if news and not (self.session.contact.problem and stale_clock(view.clock)):
            self.notices.put("state", *news)
        else:
            self.notices.remove("state")
        if view.result and self.mode is Mode.SHARED_REHEARSAL and not self.debrief:
            self.debrief = SharedDebriefTab(self.shell, self.live.gateway.debrief)
            self.add_tab(self.debrief, "Debrief")
        before, self._clock_seen = self._clock_seen, view.clock
        if moved := moved_deadline(before, view.clock, name):
            self.notices.put_dismissible("timetable", *moved)
        elif before != view.clock:
            self.notices.remove("timetable")

    def _show_damage(self) -> None:
        if damage := self.live.damaged_work:
            text = (
                f"The file is kept in {damage.path.parent}. Confirmed bids are not affected. "
                "Check each row, and type any missing draft again."
            )
            self.notices.put_dismissible("damaged", "Your saved drafts were damaged.", text, "bad")

    def _edit_settings(self) -> None:
        live, credentials = self.live, self.live.membership.credentials
        if vault := self.shell.vault:
            ConnectionDialog(self.shell, vault, live.settings, credentials, live.reconnect).open()

    def _remove(self) -> None:
        shell, member = self.shell, self.live.membership

        def remove() -> None:
            # The screen's last saves go first, or they would bring its documents back.
            shell.show_start()
            job, failure = partial(membership.remove, member), "It could not be removed"
            shell.run_with_progress(
                "Removing…", job, lambda _: shell.show_start(), failure, lane=Lane.STORAGE
            )

        dialogs.ask(self, "Remove this auction from this computer?", _REMOVAL, "Remove", remove)
