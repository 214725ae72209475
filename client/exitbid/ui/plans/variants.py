"""The plans of one auction, as a menu: open another, copy, compare, use or delete."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QMenu, QWidget

from exitbid.common.runner import Lane
from exitbid.company.work import AuctionWork, add_plan, use_plan
from exitbid.planning.comparison import compare
from exitbid.planning.plan import Plan
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import action, menu_text
from exitbid.ui.plans.prompts import ask_name
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog

T = TypeVar("T")


class PlanVariants:
    """The actions on an auction's plans. `current` gives the open one, as it is now."""

    def __init__(
        self,
        screen: QWidget,
        shell: Shell,
        vault: Vault,
        work: AuctionWork,
        current: Callable[[], Plan],
    ) -> None:
        self._screen, self._shell, self._vault, self._current = screen, shell, vault, current
        self.work = work
        self._others = [plan for plan in work.plans if plan.key != current().key]
        opening, comparing = QMenu("&Open another", screen), QMenu("Com&pare with", screen)
        for plan in self._others:
            opening.addAction(menu_text(plan.name), partial(self.open, plan))
            comparing.addAction(menu_text(plan.name), partial(self._compare, plan))
        for menu in (opening, comparing):
            menu.menuAction().setEnabled(bool(self._others))
        self.actions = [
            opening.menuAction(),
            comparing.menuAction(),
            action(screen, "Make a &copy…", self._duplicate),
            action(screen, "&New plan…", self._start_new, "Ctrl+N"),
        ]

    @property
    def in_use(self) -> Plan | None:
        """The plan that Home rehearses, prints and follows, if it is not the open one."""
        chosen = self.work.plan
        return chosen if chosen in self._others else None

    def use_current(self, done: Callable[[], object]) -> None:
        key = self._current().key

        def used(_: None) -> None:
            self.work = replace(self.work, entered=replace(self.work.entered, plan_key=key))
            done()

        self._store(partial(use_plan, self._vault, self.work, key), used)

    def open(self, plan: Plan) -> None:
        shell = self._shell
        shell.confirm_leaving("Close", partial(shell.navigator.open_plan, shell, plan.key))

    def _duplicate(self) -> None:
        plan = self._current()
        name = f"Copy of {plan.name}"
        ask_name(self._screen, "Copy the plan", name, lambda typed: self._add(plan.copy(typed)))

    def _start_new(self) -> None:
        def start(name: str) -> None:
            self._add(replace(self.work.new_plan(name), rivals=self._current().rivals))

        ask_name(self._screen, "A new plan, with no prices", "", start)

    def _add(self, plan: Plan) -> None:
        self._store(partial(add_plan, self._vault, self.work, plan), self.open)

    def _compare(self, other: Plan) -> None:
        report = compare(self._current(), other)
        if report.rows:
            ReportDialog(self._shell, report).open()
        else:
            same = "They have the same prices, limits and notes."
            dialogs.show_message(self._screen, "No difference", same)

    def _store(self, job: Callable[[], T], done: Callable[[T], object]) -> None:
        self._shell.run_with_progress("Saving…", job, done, "Nothing was saved", lane=Lane.STORAGE)
