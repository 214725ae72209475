"""One plan: its prices and notes, and the ways to try it."""

from collections.abc import Collection
from functools import partial
from time import time_ns

from PySide6.QtWidgets import QPlainTextEdit

from exitbid.bidding.presenter import is_over
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.planning.comparison import planned_edits
from exitbid.planning.entries import READY, exposure, readiness
from exitbid.planning.plan import Plan
from exitbid.planning.plan_table import PlanBidTable
from exitbid.planning.repository import PlanRepository
from exitbid.printing.plan import plan_document
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.screen import Menus, is_alive
from exitbid.ui.kit.tabbed_screen import Footer, TabbedScreen
from exitbid.ui.kit.widgets import (
    action,
    action_button,
    card,
    set_or_hide,
)
from exitbid.ui.plans.exporting import export_plan
from exitbid.ui.plans.past import PastAuctionsView
from exitbid.ui.plans.prices import NEEDS_ATTENTION, PricesPanel
from exitbid.ui.plans.prompts import ask_name
from exitbid.ui.plans.simulation import SimulationView
from exitbid.ui.plans.tab import add_plan_tab
from exitbid.ui.plans.what_if import WhatIfView
from exitbid.ui.shell import Shell


class PlanScreen(TabbedScreen):
    """The screen on which one plan is edited and tried."""

    def __init__(self, shell: Shell, repository: PlanRepository, plan: Plan) -> None:
        super().__init__()
        self._shell, self._repository = shell, repository
        self.sheet = sheet = PlanBidTable(plan)
        self.saver = repository.keep_saved(sheet, shell.worker)
        self.banner, self.notices = Banner(Mode.PLAN, ""), Notices(is_fixed=False)
        self.prices = PricesPanel(shell, sheet)
        self.what_if = WhatIfView(shell, plan.auction, plan.company)
        self.simulation = SimulationView(shell, plan.auction, plan.rivals)
        self.past = PastAuctionsView(shell)
        self.notes = QPlainTextEdit(plan.notes, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes on the plan")
        self.notes.setPlaceholderText("Why these prices? What you write here is printed too.")
        self._back = action(self, "&All plans", self._show_list)
        self._print = action(self, "&Print for signature…", self._print_plan, "Ctrl+P")
        self._rehearse = action(self, "Re&hearse this plan", self._start_rehearsal, "Ctrl+R")
        self._export = action(self, "&Export…", lambda: export_plan(shell, self._finished_plan()))
        self._rename = action(self, "&Rename…", self._ask_name)
        self._lay_out()

        self.notes.textChanged.connect(lambda: sheet.set_notes(self.notes.toPlainText()))
        self.simulation.rivals_changed.connect(sheet.set_rivals)
        self.tabs.currentChanged.connect(self.prices.table.finish_typing)
        sheet.changed.add(self._changed)
        self.saver.problem_changed.add(self._show_save_problem)
        self._changed(None)

    def window_title(self) -> str:
        return f"{Mode.PLAN.word}: {self.sheet.plan.name}"

    def menus(self) -> Menus:
        files = [self.prices.import_action, self._export, self._print, None, self._back]
        return {
            "&File": files,
            "&Edit": self.prices.edit_actions,
            "&Plan": [self._rename, self.prices.reason_action, None, self._rehearse],
        }

    def reason_to_stay(self) -> str | None:
        self.prices.table.finish_typing()
        if self.saver.problem:
            return (
                "Your latest changes could not be saved, and will be lost. Export the plan first."
            )
        return None

    def leave(self) -> None:
        plan, repository = self._finished_plan(), self._repository
        self.simulation.cancel()
        self.saver.problem_changed.remove(self._show_save_problem)
        self.saver.flush()
        self._shell.worker.run(Lane.DISK, lambda: repository.bookmark(plan), _ignore, _ignore)

    def _lay_out(self) -> None:
        self.banner.add(self._back)
        tabs = {
            "Prices": self.prices,
            "Notes": card(self.notes),
            "What if": self.what_if,
            "Simulation": self.simulation,
            "Past auctions": self.past,
        }
        self.add_tabs(tabs)
        self.footer = Footer(
            action_button(self._export),
            action_button(self._print),
            action_button(self._rehearse, "primary"),
        )
        self.lay_out(self.notices, banner=self.banner, footer=self.footer)
        self.setFocusProxy(self.prices)

    def _changed(self, cmu_ids: Collection[str] | None) -> None:
        plan, rows = self.sheet.plan, self.sheet.checked.values()
        self.banner.title.setText("  ·  ".join((plan.name, plan.auction.title, plan.company)))
        if cmu_ids is None or cmu_ids:
            state = readiness(rows)
            set_or_hide(self.footer.summary, f"{state}.", "good" if state == READY else "bad")
            self.footer.note.setText(exposure(rows))
            self.what_if.show_bids(plan.guide)
            self.simulation.show_bids(plan.guide)

    def _finished_plan(self) -> Plan:
        self.prices.table.finish_typing()
        return self.sheet.plan

    def _show_list(self) -> None:
        self.prices.table.finish_typing()
        self.saver.save(self._list_once_saved)

    def _list_once_saved(self, _: bool) -> None:
        if is_alive(self):
            self._shell.confirm_leaving(
                "Close", partial(self._shell.navigator.show_plans, self._shell)
            )

    def _ask_name(self) -> None:
        def rename(name: str) -> None:
            self.sheet.rename(name)
            self._shell.refresh_menus()

        ask_name(self, "Rename the plan", self.sheet.plan.name, rename)

    def _is_ready(self, refused: str) -> bool:
        self.prices.table.finish_typing()
        state = readiness(self.sheet.checked.values())
        if state != READY:
            self.tabs.setCurrentWidget(self.prices)
            self.prices.show_only(NEEDS_ATTENTION)
            dialogs.show_message(self, refused, f"{state}. The table now shows those rows.")
        return state == READY

    def _print_plan(self) -> None:
        if self._is_ready("The plan cannot be signed yet"):
            self._shell.navigator.show_printout(
                self._shell, plan_document(self.sheet.plan, time_ns() // 10**6)
            )

    def _start_rehearsal(self) -> None:
        if self._is_ready("The plan cannot be rehearsed yet"):
            shell, plan = self._shell, self.sheet.plan
            shell.confirm_leaving("Rehearse", lambda: shell.navigator.rehearse_plan(shell, plan))

    def _show_save_problem(self) -> None:
        if problem := self.saver.problem:
            remedy = ("Try again", self.saver.save)
            self.notices.put("disk", "The plan is not being saved.", f"{problem}.", "bad", remedy)
        else:
            self.notices.remove("disk")


def show_plan(shell: Shell, repository: PlanRepository, plan: Plan) -> PlanScreen:
    screen = PlanScreen(shell, repository, plan)
    shell.show_screen(screen)
    return screen


def load_into(plan: Plan, screen: AuctionScreen) -> None:
    add_plan_tab(screen).follow(plan)
    position = screen.position
    position.edit(planned_edits(plan.guide(), position))
    text = f"The prices of “{plan.name}” do not count until you review and send them."
    if loaded := set(position.drafts):
        screen.notices.put_dismissible("plan", "Loaded as drafts.", text, "draft")
        screen.notices.keep_while(
            "plan", lambda: not (loaded.isdisjoint(position.drafts) or is_over(position.view))
        )
        position.changed.add(lambda _: screen.notices.drop_stale())


def _ignore(_: object) -> None:
    pass
