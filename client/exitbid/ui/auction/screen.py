"""Puts the banner, clock, tabs and footer around one `Session`."""

from collections.abc import Callable, Collection

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction

from exitbid.bidding.estimate import ESTIMATE
from exitbid.bidding.presenter import is_over
from exitbid.bidding.session import Session
from exitbid.common.mode import Mode
from exitbid.common.report import Report
from exitbid.common.text import counted
from exitbid.formats.registry import presenter_of
from exitbid.ui.auction.alarms import Alarms
from exitbid.ui.auction.draft_notices import DraftNotices
from exitbid.ui.auction.footer import SendFooter, waiting
from exitbid.ui.auction.history import HistoryTab
from exitbid.ui.auction.pages import BidderWidgets
from exitbid.ui.auction.review import ReviewDialog
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.screen import Menus
from exitbid.ui.kit.tabbed_screen import TabbedScreen
from exitbid.ui.kit.widgets import action
from exitbid.ui.shell import Shell
from exitbid.ui.tables import export
from exitbid_host.protocol.messages import AnyView


class AuctionScreen(TabbedScreen):
    """The screen on which a bidder takes part in an auction.

    A mode adds its own tabs with `add_tab`, its controls to `banner`, and its menus.
    """

    ticked = Signal()

    def __init__(self, shell: Shell, session: Session, mode: Mode, widgets: BidderWidgets) -> None:
        super().__init__()
        self.shell, self.session, self.mode = shell, session, mode
        self.position = position = session.position
        self.widgets = widgets
        self._shown: AnyView | None = None
        self._typing_for: str | None = None
        title = f"{position.presenter.noun.capitalize()}s"
        history = next(iter(widgets.records.values())).report

        self.review_action = action(
            self, "&Review and send…", self.review, "Ctrl+Return", "Ctrl+Enter"
        )
        self.discard_action = action(self, "&Discard drafts", self._discard)
        self._export_results = self._exporter(
            "&results", lambda: presenter_of(position.auction).results_report(position.view)
        )
        self.banner = Banner(mode, f"{position.auction.title}  ·  {position.view.group}")
        self.clock, self.notices = widgets.clock(), Notices()
        self.alarms = Alarms(self, self.notices)
        self.bids = widgets.bids(shell, position)
        self.history = HistoryTab(shell, position, widgets.records)
        self.results = widgets.results(shell, mode, self._export_results)
        self.footer = SendFooter(self.discard_action, self.review_action, self.bids.prompt)
        self.add_tabs({title: self.bids, "History": self.history, "Results": self.results})
        self.lay_out(self.clock, self.notices, banner=self.banner, footer=self.footer)
        self.setFocusProxy(self.bids)
        self.menu_actions: dict[str, list[QAction | None]] = {
            "&File": [
                self.bids.imports.choose,
                self.bids.imports.again,
                None,
                self._exporter(
                    f"my &{title.lower()}",
                    lambda: presenter_of(position.auction).bids_report(position),
                ),
                self._exporter("&history", lambda: history(position)),
                self._export_results,
            ],
            "&Edit": self.bids.edit_actions,
            f"&{title}": [self.review_action, self.discard_action],
        }

        position.changed.add(self._position_changed)
        self.bids.typed.connect(self._typed)
        self._draft_notices = DraftNotices(
            session, self.notices, self.alarms, self.show_unconfirmed, self.review
        )
        self.start_ticking(self.tick)
        self._position_changed(None)

    def tick(self) -> None:
        self.session.tick()
        self.show_time()
        self.ticked.emit()

    def time_left(self) -> str:
        return self.clock.countdown.words()

    def clock_qualifier(self) -> str:
        return ESTIMATE if self.session.contact.problem or self.position.estimate else ""

    def show_time(self) -> None:
        clock, now_ms = self.position.expected.clock, self.session.clock.now_ms()
        self.clock.countdown.show_time(clock, now_ms, self.clock_qualifier())
        name = self.position.presenter.round_name(clock.round_number)
        is_estimate = self.position.estimate is not None
        self.alarms.check(clock, now_ms, self.outstanding(), name, is_estimate=is_estimate)

    def finish_typing(self) -> None:
        self.bids.finish_typing()

    def show_unconfirmed(self) -> None:
        self.tabs.setCurrentWidget(self.bids)
        self.bids.show_unconfirmed()

    def outstanding(self) -> str:
        """What the server is not known to hold, in a sentence; empty if there is nothing."""
        if is_over(self.position.view):
            return ""
        said = waiting(self.position).phrases(self.position.presenter.noun)
        if drafts := self._count_unsent():
            unsent = counted(drafts, "draft has", "drafts have")
            said.insert(0, f"{unsent} not been sent, and will not count")
        return " ".join(f"{each}." for each in said)

    def review(self) -> None:
        self.finish_typing()
        if self.position.drafts:
            ReviewDialog(self, self.session).open()

    def window_title(self) -> str:
        return f"{self.mode.word}: {self.position.auction.title}, {self.position.view.group}"

    def menus(self) -> Menus:
        return self.menu_actions

    def reason_to_stay(self) -> str | None:
        self.finish_typing()
        if self.session.save_problem and self.position.in_doubt:
            return (
                "A send has no answer yet, and this computer cannot save. After a restart it may "
                "not know that the send was made, or that you took it back."
            )
        if self.session.save_problem and self.position.drafts:
            return "Your drafts could not be saved, and will be lost."
        outstanding = self.outstanding()
        return f"{outstanding} It will all be here when you come back." if outstanding else None

    def leave(self) -> None:
        self.finish_typing()
        super().leave()
        self.session.close()

    def _count_unsent(self) -> int:
        """The drafts, and a price that is still being typed."""
        typing, drafts = self.bids.typing_for(), self.position.drafts
        return len(drafts) + bool(typing and typing not in drafts)

    def _typed(self) -> None:
        if (cmu_id := self.bids.typing_for()) != self._typing_for:
            self._show_unsent()
            if cmu_id:
                self.position.note_typing(cmu_id)

    def _show_unsent(self) -> None:
        self._typing_for = self.bids.typing_for()
        self.footer.show_position(self.position, self._typing_for)
        has_unsent = bool(self._count_unsent())
        self.footer.review.setEnabled(has_unsent)
        self.discard_action.setEnabled(has_unsent)

    def _exporter(self, what: str, report: Callable[[], Report]) -> QAction:
        return action(self, f"Export {what}…", lambda: export(self.shell, report()))

    def _discard(self) -> None:
        self.finish_typing()
        drafts = list(self.position.drafts)
        title = f"Discard {counted(len(drafts), 'draft')}?"
        text = "Confirmed bids stay as they are. Undo brings the drafts back."
        dialogs.ask(self, title, text, "Discard", lambda: self.position.discard(drafts), no="Keep")

    def _position_changed(self, _: Collection[str] | None) -> None:
        view, before = self.position.expected, self._shown
        self.review_action.setEnabled(not is_over(view))
        self._show_unsent()
        if view is before:
            return
        self._shown = view
        self.clock.is_estimate = self.position.estimate is not None
        self.clock.show_view(view)
        self.bids.show_view(view)
        self.results.show_view(view)
        self._export_results.setEnabled(view.result is not None)
        self.footer.setHidden(is_over(view))
        self.clock.setHidden(view.result is not None)
        if view.result and not (before and before.result):
            self.tabs.setCurrentWidget(self.results)
        self._draft_notices.show_round(view.clock, self._count_unsent())
        self.show_time()
