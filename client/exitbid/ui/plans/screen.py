"""One plan: its prices and notes, and the ways to try it."""

from collections.abc import Collection
from functools import partial

from PySide6.QtWidgets import QMenu, QPlainTextEdit

from exitbid.bidding.presenter import is_over
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.company.work import AuctionWork
from exitbid.files.exports import write_report
from exitbid.planning.changes import (
    PlanChange,
    basis_changes,
    changes_report,
    printed_changes,
    summary,
)
from exitbid.planning.comparison import planned_edits
from exitbid.planning.entries import READY, exposure, left_out_text, readiness, verdict
from exitbid.planning.plan import Plan, Rivals
from exitbid.planning.plan_table import PlanBidTable
from exitbid.planning.repository import SUFFIX, PlanRepository, write_plan_file
from exitbid.planning.tables import plan_report
from exitbid.printing.plan import plan_document, plan_pack
from exitbid.storage.vault.vault import Vault
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices, Remedy
from exitbid.ui.kit.screen import Menus, is_alive
from exitbid.ui.kit.tabbed_screen import Footer, TabbedScreen
from exitbid.ui.kit.widgets import (
    action,
    action_button,
    button,
    card,
    set_or_hide,
)
from exitbid.ui.plans.field import FieldView
from exitbid.ui.plans.prices import NEEDS_ATTENTION, PricesPanel
from exitbid.ui.plans.prompts import ask_name
from exitbid.ui.plans.simulation import SimulationView
from exitbid.ui.plans.tab import add_plan_tab
from exitbid.ui.plans.variants import PlanVariants
from exitbid.ui.plans.what_if import WhatIfView
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog
from exitbid_host import clocks

_HOW = (
    "Under “Exit £”, type the least that you would accept for each CMU, in pounds per kW per "
    "year. The other columns are optional."
)

_EXPORT_KINDS = (
    f"{dialogs.TABLES_TO_WRITE};;Whole plan, with its auction and assumptions (*{SUFFIX})"
)


class PlanScreen(TabbedScreen):
    """The screen on which one plan is edited and tried."""

    def __init__(self, shell: Shell, vault: Vault, plan: Plan, work: AuctionWork | None) -> None:
        """`work` is None only if the plan's company cannot be read."""
        super().__init__()
        self._shell, self._repository, self._work = shell, PlanRepository(vault), work
        self._is_deleted = False
        self.bid_table = bid_table = PlanBidTable(plan)
        self.saver = self._repository.keep_saved(bid_table, shell.worker)
        self._basis_changes = basis_changes(plan)
        self.banner, self.notices = Banner(Mode.PLAN, ""), Notices()
        self.notices.set_calm(_HOW)
        self.prices = PricesPanel(shell, bid_table)
        self.variants = work and PlanVariants(self, shell, vault, work, self._finished_plan)
        self.what_if = WhatIfView(shell, plan.auction, plan.company)
        self.simulation = SimulationView(shell, plan.auction, plan.cmus, plan.rivals)
        self.field = FieldView(shell, plan)
        self.notes = QPlainTextEdit(plan.notes, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes on the plan")
        self.notes.setPlaceholderText("Why these prices? What you write here is printed too.")
        self._back = action(self, "&Home", shell.go_home)
        self._print = action(self, "&Print for signature…", self._print_plan, "Ctrl+P")
        self._rehearse = action(self, "Re&hearse this plan", self._start_rehearsal, "Ctrl+R")
        self._export = action(self, "&Export…", lambda: _export_plan(shell, self._finished_plan()))
        self._rename = action(self, "&Rename…", self._ask_name)
        self._plan_actions = [
            *(self.variants.actions if self.variants else ()),
            action(self, "Open a plan &file…", self._open_file, "Ctrl+O"),
            None,
            self._rename,
            action(self, "&Delete…", self._ask_delete),
        ]
        self._trying_actions = [
            self._rehearse,
            action(self, "Rehearse in another &market…", self._set_up_rehearsal),
            None,
            action(self, "Rivals from the re&gister…", self._choose_rivals),
        ]
        self._lay_out()

        self.notes.textChanged.connect(lambda: bid_table.set_notes(self.notes.toPlainText()))
        self.simulation.rivals_changed.connect(self._take_rivals)
        self.field.rivals_changed.connect(self._take_rivals)
        self.tabs.currentChanged.connect(self.prices.table.finish_typing)
        bid_table.changed.add(self._changed)
        self.saver.problem_changed.add(self._show_save_problem)
        self._changed(None)
        self._show_standing()

    def window_title(self) -> str:
        return f"{Mode.PLAN.word}: {self.bid_table.plan.name}"

    def menus(self) -> Menus:
        files = [self.prices.import_action, self.prices.imports.again, self._export, self._print]
        return {
            "&File": files,
            "&Edit": self.prices.edit_actions,
            "&Plan": [*self._plan_actions, None, self.prices.reason_action],
            "&Try": self._trying_actions,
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
        if not self._is_deleted:
            self.saver.flush()
            self._shell.worker.run(Lane.DISK, lambda: repository.bookmark(plan), _ignore, _ignore)

    def _lay_out(self) -> None:
        self.plans_menu, plans = QMenu(self), button("Plans  ▾")
        for entry in self._plan_actions:
            if entry:
                self.plans_menu.addAction(entry)
            else:
                self.plans_menu.addSeparator()
        plans.setMenu(self.plans_menu)
        self.banner.add(plans, self._back)
        tabs = {
            "Prices": self.prices,
            "Notes": card(self.notes),
            "What if": self.what_if,
            "The field": self.field,
            "Simulation": self.simulation,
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
        plan, rows = self.bid_table.plan, self.bid_table.checked.values()
        self.banner.title.setText("  ·  ".join((plan.name, plan.auction.title, plan.company)))
        if cmu_ids is None or cmu_ids:
            self.footer.note.setText(exposure(rows))
            self.what_if.show_bids(plan.snapshot)
            self.simulation.show_bids(plan.snapshot)
        unseen = self._basis_changes if plan.checked_on else []
        stale = printed_changes(plan)
        self._show_changes(unseen, stale)
        state, tone = verdict(rows, has_changed=bool(unseen or stale or self._left_out))
        set_or_hide(self.footer.summary, f"{state}.", tone)

    @property
    def _left_out(self) -> tuple[str, ...]:
        return self._work.entered.left_out if self._work else ()

    def _show_changes(self, unseen: list[PlanChange], stale: list[PlanChange]) -> None:
        def listed(changes: list[PlanChange]) -> Remedy:
            return "What changed…", lambda: ReportDialog(
                self._shell, changes_report(changes)
            ).open()

        if unseen:
            title = f"{summary(unseen)} changed."
            text = "Your prices are as you left them, and have been checked again."
            seen = ("I have looked", self.bid_table.accept_changes)
            self.notices.put("changed", title, text, "draft", listed(unseen), rank=2, other=seen)
        else:
            self.notices.remove("changed")
        if stale:
            title = "What you printed is out of date."
            text = f"{summary(stale)} changed since. Print it and have it signed again."
            again = ("Print again…", partial(self._print_plan, with_pack=True))
            self.notices.put("printed", title, text, "draft", listed(stale), rank=1, other=again)
        else:
            self.notices.remove("printed")

    def _show_standing(self) -> None:
        """What is true of the plan's place in its company, which typing here does not change."""
        shell, work = self._shell, self._work
        if work and self._left_out:
            edit = partial(shell.navigator.edit_cmus, shell, work.company.key, work.entered.key)
            remedy = ("Open the CMUs", partial(shell.confirm_leaving, "Close", edit))
            self.notices.put("left out", "", left_out_text(self._left_out), "draft", remedy)
        if self.variants and (other := self.variants.in_use):
            text = f"Home rehearses, prints and follows “{other.name}”."
            use = ("Use this plan", partial(self.variants.use_current, self._show_standing))
            self.notices.put("in use", "This is not the plan in use.", text, "waiting", use)
        else:
            self.notices.remove("in use")

    def _finished_plan(self) -> Plan:
        self.prices.table.finish_typing()
        return self.bid_table.plan

    def _open_file(self) -> None:
        shell = self._shell
        shell.confirm_leaving("Close", partial(shell.navigator.choose_plan_file, shell))

    def _ask_delete(self) -> None:
        plan = self._finished_plan()

        def deleted(_: None) -> None:
            self._is_deleted = True
            self._shell.show_start()

        def remove(_: bool) -> None:
            job = partial(self._repository.delete, plan.key)
            self._shell.run_with_progress(
                "Deleting…", job, deleted, "It was not deleted", lane=Lane.STORAGE
            )

        text = f"{plan.name}\n\nIts prices, limits and notes will be gone for good."
        delete = partial(self.saver.save, remove)
        dialogs.ask(self, "Delete this plan?", text, "Delete", delete, no="Keep")

    def _choose_rivals(self) -> None:
        self.tabs.setCurrentWidget(self.field)
        self.field.choose_register()

    def _take_rivals(self, rivals: Rivals) -> None:
        self.bid_table.set_rivals(rivals)
        self.simulation.show_rivals(rivals)
        self.field.show_rivals(rivals)

    def _ask_name(self) -> None:
        def rename(name: str) -> None:
            self.bid_table.rename(name)
            self._shell.refresh_menus()

        ask_name(self, "Rename the plan", self.bid_table.plan.name, rename)

    def _is_ready(self, refused: str) -> bool:
        self.prices.table.finish_typing()
        state = readiness(self.bid_table.checked.values())
        if state != READY:
            self.tabs.setCurrentWidget(self.prices)
            self.prices.show_only(NEEDS_ATTENTION)
            dialogs.show_message(self, refused, f"{state}. The table now shows those rows.")
        return state == READY

    def _print_plan(self, *, with_pack: bool = False) -> None:
        """`with_pack` prints the whole pack, if one has been printed before."""
        if not self._is_ready("The plan cannot be signed yet"):
            return
        paper, now_ms = self.bid_table.plan, clocks.wall_ms()
        with_pack = with_pack and paper.pack_printed is not None
        document = (plan_pack if with_pack else plan_document)(paper, now_ms, self._left_out)

        def printed() -> None:
            if is_alive(self):
                self.bid_table.note_printed(paper, now_ms, with_pack=with_pack)

        self._shell.navigator.show_printout(self._shell, document, printed)

    def _set_up_rehearsal(self) -> None:
        if self._is_ready("The plan cannot be rehearsed yet"):
            shell, plan = self._shell, self.bid_table.plan
            shell.confirm_leaving("Rehearse", lambda: shell.navigator.set_up_rehearsal(shell, plan))

    def _start_rehearsal(self) -> None:
        if self._is_ready("The plan cannot be rehearsed yet"):
            shell, plan = self._shell, self.bid_table.plan
            shell.confirm_leaving("Rehearse", lambda: shell.navigator.rehearse_plan(shell, plan))

    def _show_save_problem(self) -> None:
        if problem := self.saver.problem:
            remedy = ("Try again", self.saver.save)
            self.notices.put("disk", "The plan is not being saved.", f"{problem}.", "bad", remedy)
        else:
            self.notices.remove("disk")


def load_into(plan: Plan, screen: AuctionScreen) -> None:
    add_plan_tab(screen).follow(plan)
    position = screen.position
    position.edit(planned_edits(plan.snapshot(), position))
    text = f"The prices of “{plan.name}” do not count until you review and send them."
    if loaded := set(position.drafts):
        screen.notices.put_dismissible("plan", "Loaded as drafts.", text, "draft")
        screen.notices.keep_while(
            "plan", lambda: not (loaded.isdisjoint(position.drafts) or is_over(position.view))
        )
        position.changed.add(lambda _: screen.notices.drop_stale())


def _ignore(_: object) -> None:
    pass


def _export_plan(shell: Shell, plan: Plan) -> None:
    title = "Export the plan (the file is not encrypted)"
    if (path := dialogs.choose_destination(shell, title, plan.name, _EXPORT_KINDS)) is None:
        return

    def write() -> None:
        if path.suffix.lower() == SUFFIX:
            write_plan_file(path, plan)
        else:
            write_report(path, plan_report(plan))

    shell.run_with_progress("Exporting…", write, lambda _: None, "The file was not written")
