"""The FOLLOWING screen: a clock and a checklist to keep beside the official site."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.following.follower import Follower
from exitbid.following.items import Item
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository, title_of
from exitbid.following.summary import history_report, tally_text, time_of_day_text
from exitbid.formats.gb.outlook import outlook
from exitbid.ui.bid_table.columns import bid_columns
from exitbid.ui.bid_table.panel import BidTablePanel, Filters
from exitbid.ui.following import telephone
from exitbid.ui.following.checklist import ChecklistTab
from exitbid.ui.following.clock_dialog import ClockDialog
from exitbid.ui.following.results import FollowedResultsTab
from exitbid.ui.following.site_dialog import SiteListDialog
from exitbid.ui.following.warnings import Warnings
from exitbid.ui.formats.gb.clock import ClockCard
from exitbid.ui.importing.price_changes import PLANNED
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Menus
from exitbid.ui.kit.tabbed_screen import Footer, TabbedScreen
from exitbid.ui.kit.widgets import action, action_button, button, card
from exitbid.ui.plans.simulation import SimulationView
from exitbid.ui.plans.what_if import WhatIfView
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid_engine.clock import Phase
from exitbid_host import clocks

_DELETING = "Its ticks, revisions and history go for good. Your plan and your real bids stay."


class FollowingScreen(TabbedScreen):
    """The screen to keep beside the official site, with its clock and checklist."""

    def __init__(
        self, shell: Shell, repository: FollowedRepository, record: FollowedAuction
    ) -> None:
        super().__init__()
        self._shell, self._repository, self._is_deleted = shell, repository, False
        self.follower = follower = Follower(record, lambda: clocks.wall_ms())
        self.saver = repository.keep_saved(follower, shell.worker)
        self.banner, self.clock = Banner(Mode.FOLLOWING, title_of(record)), ClockCard()
        self.warnings = Warnings(self, follower, self._show_checklist, self._correct_clock)
        self.notices = self.warnings.notices
        self.checklist = ChecklistTab(shell, follower)
        self.prices = BidTablePanel(
            shell, follower, bid_columns(record.auction), _filters(follower), PLANNED
        )
        self.what_if = WhatIfView(shell, record.auction, record.company)
        self.simulation = SimulationView(
            shell, record.auction, follower.cmus, record.rivals, is_short=True
        )
        self.history, self.results = ReportTable("History"), FollowedResultsTab(shell, follower)
        self.history.while_empty = "Each tick, price and correction that you make is listed here."
        self._make_actions()
        self._lay_out()

        follower.changed.add(self._changed)
        self.simulation.rivals_changed.connect(lambda rivals: follower.amend(rivals=rivals))
        self.saver.problem_changed.add(self._show_save_problem)
        self.tabs.currentChanged.connect(self._tab_changed)
        self.start_ticking(self.keep_time)
        self._changed(None)
        if record.ending:
            self.tabs.setCurrentWidget(self.results)

    def window_title(self) -> str:
        return f"{Mode.FOLLOWING.word}: {self.follower.auction.title}"

    def menus(self) -> Menus:
        return self._menus

    def keep_time(self) -> None:
        follower = self.follower
        follower.keep_time()
        self.clock.countdown.show_time(follower.clock, follower.now_ms(), "by timetable")
        self.footer.note.setText(
            time_of_day_text(follower.now_ms(), follower.record.timing.offset_ms)
        )
        self.warnings.keep_time()

    def time_left(self) -> str:
        return self.clock.countdown.words()

    def reason_to_stay(self) -> str | None:
        self.prices.table.finish_typing()
        if self.saver.problem:
            return "Your latest ticks and prices could not be saved, and will be lost."
        if self.follower.clock.phase is not Phase.ENDED and self.warnings.outstanding:
            return f"{self.warnings.outstanding} No alarm sounds while this is closed."
        return None

    def leave(self) -> None:
        super().leave()
        self.prices.table.finish_typing()
        self.simulation.cancel()
        self.saver.problem_changed.remove(self._show_save_problem)
        if not self._is_deleted:
            self.saver.flush()
            bookmark = partial(self._repository.bookmark, self.follower.record)
            self._shell.worker.run(Lane.DISK, bookmark, lambda _: None, lambda _: None)

    def _make_actions(self) -> None:
        def on_prices(text: str, job: Callable[[Shell, Follower], object], *keys: str) -> QAction:
            made = action(self, text, self.prices.table.finish_typing, *keys)
            made.triggered.connect(lambda: job(self._shell, self.follower))
            return made

        self._compare = on_prices("Compare with the site’s &list…", _compare, "Ctrl+L")
        self._call = on_prices("Bid by &telephone…", telephone.call, "Ctrl+T")
        self._pause = action(self, "&Pause", self._pause_or_resume)
        self._correct = action(self, "&Correct the clock…", self._correct_clock, "Ctrl+K")
        history = action(self, "Export &history…", self._export_history)
        self._menus: Menus = {
            "&File": [
                self.prices.import_action,
                self.prices.imports.again,
                history,
                action(self, "&Delete…", self._ask_delete),
            ],
            "&Edit": self.prices.edit_actions,
            "&Auction": [
                action(self, "Enter the &excess", self._go_to_excess, "Ctrl+E"),
                self._compare,
                None,
                self._correct,
                self._pause,
            ],
            "&Contingency": [
                self._call,
                on_prices("Support &number…", telephone.ask_number),
                on_prices("&Print the pack…", telephone.print_pack, "Ctrl+P"),
            ],
        }

    def _lay_out(self) -> None:
        self.banner.add(self._pause, self._correct, button("Home", self._shell.go_home))
        tabs = {
            "Checklist": self.checklist,
            "Prices": self.prices,
            "What if": self.what_if,
            "Simulation": self.simulation,
            "History": card(self.history, margin=2),
            "Results": self.results,
        }
        self.add_tabs(tabs)
        self.footer = Footer(action_button(self._call), action_button(self._compare))
        self.lay_out(self.clock, self.notices, banner=self.banner, footer=self.footer)
        self.setFocusProxy(self.checklist)

    def _changed(self, _: Collection[str] | None) -> None:
        follower, items = self.follower, self.follower.items()
        clock, is_over = follower.clock, follower.clock.phase is Phase.ENDED
        self._show_round(items)
        self.checklist.show_items(items)
        self.warnings.show_items(items)
        self.footer.summary.setText(tally_text(items))
        self.prices.set_final(is_over)
        self.what_if.set_ceiling(
            follower.auction.round(1 if is_over else clock.round_number).cap_pence
        )
        self.what_if.show_bids(follower.snapshot)
        self.simulation.show_bids(follower.snapshot, follower.announcements)
        self.results.show_ending()
        self._show_history()
        self._pause.setText("&Pause" if clock.paused_at_ms is None else "&Resume")
        self._pause.setVisible(not is_over)
        self._correct.setVisible(follower.record.ending is None)
        self.keep_time()

    def _show_round(self, items: Sequence[Item]) -> None:
        follower, card = self.follower, self.clock
        auction, cmus, number = follower.auction, follower.cmus, follower.clock.round_number
        ticked = outlook(auction, cmus, {it.cmu.cmu_id: it.on_site for it in items}, number)
        planned = outlook(auction, cmus, {it.cmu.cmu_id: it.bid for it in items}, number)
        latest, shown = follower.announcements[-1], replace(ticked, by_round=planned.by_round)
        card.show_round(auction, follower.clock, latest, shown, len(cmus))
        card.mine.note.setText(f"{card.mine.note.text()}, by your ticks")
        if number > 1 and latest.excess_kw is None:
            card.excess.set("Excess at the start", "—", "you have not entered it", "draft")
        card.setHidden(follower.record.ending is not None)

    def _show_history(self) -> None:
        if self.history.isVisible():
            self.history.show_report(history_report(self.follower.record))

    def _export_history(self) -> None:
        export(self._shell, history_report(self.follower.record))

    def _tab_changed(self) -> None:
        self.prices.table.finish_typing()
        self.checklist.source.arrange()
        self._show_history()

    def _show_checklist(self) -> None:
        self.focus_tab(self.checklist)
        self.checklist.show_first()

    def _go_to_excess(self) -> None:
        self.focus_tab(self.checklist)
        self.checklist.excess.setFocus()

    def _correct_clock(self) -> None:
        ClockDialog(self, self.follower).open()

    def _pause_or_resume(self) -> None:
        follower = self.follower
        follower.keep_time()
        if follower.clock.paused_at_ms is not None:
            follower.resume()
        elif follower.clock.phase is not Phase.ENDED:
            follower.pause()

    def _ask_delete(self) -> None:
        dialogs.ask(self, "Delete this followed auction?", _DELETING, "Delete", self._delete)

    def _delete(self) -> None:
        def deleted(_: None) -> None:
            self._is_deleted = True
            self._shell.show_start()

        def remove(_: bool) -> None:
            job = partial(self._repository.delete, self.follower.record.key)
            self._shell.run_with_progress(
                "Deleting…", job, deleted, "It was not deleted", lane=Lane.STORAGE
            )

        self.saver.save(remove)

    def _show_save_problem(self) -> None:
        if problem := self.saver.problem:
            remedy = ("Try again", self.saver.save)
            self.notices.put(
                "disk", "Your ticks are not being saved.", f"{problem}.", "bad", remedy
            )
        else:
            self.notices.remove("disk")


def _compare(shell: Shell, follower: Follower) -> None:
    SiteListDialog(shell, follower).open()


def _filters(follower: Follower) -> Filters:
    return {
        "Still in": lambda each: not each.is_out,
        "No Exit Bid": lambda each: not follower.item(each.cmu.cmu_id).bid.exit_pence,
        "Not ticked": lambda each: (item := follower.item(each.cmu.cmu_id)).bid != item.on_site,
    }
