"""The list of plans, and what can be done to a whole one."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.planning.comparison import compare
from exitbid.planning.plan import Plan
from exitbid.planning.repository import SUFFIX, PlanListing, PlanRepository, read_plan_file
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.screen import Menus, Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    action,
    action_button,
    card,
    column,
    empty_state,
    hint,
    press_on_enter,
    row,
)
from exitbid.ui.plans.exporting import export_plan
from exitbid.ui.plans.listing import PlanTable, unreadable_text
from exitbid.ui.plans.new_screen import NewPlanScreen
from exitbid.ui.plans.prompts import ask_name
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog

_FILES = f"Plans and tables (*{SUFFIX} *.csv *.tsv *.txt *.xlsx);;All files (*)"
_WHAT_A_PLAN_IS = (
    "A plan holds the prices that you mean to bid, ready to check, simulate, sign and rehearse.\n"
    "Choose New plan, or Import to start from a spreadsheet."
)


class PlansScreen(Screen):
    """The screen that lists my plans."""

    def __init__(self, shell: Shell, repository: PlanRepository, listing: PlanListing) -> None:
        super().__init__()
        self._shell, self._repository = shell, repository
        self.table, self.notices = PlanTable(), Notices(is_fixed=False)
        self._list, self._empty = (
            card(self.table, margin=2),
            empty_state("No plans yet", _WHAT_A_PLAN_IS),
        )
        self._new = action(self, "&New plan…", self._start_new, "Ctrl+N")
        self._import = action(self, "&Import…", self._choose_import, "Ctrl+I")
        self._compare = action(self, "Com&pare two", self._show_comparison)
        self._on_one = [
            action(self, "&Open", self._with_chosen(self._open), "Ctrl+O"),
            action(self, "D&uplicate…", self._with_chosen(self._duplicate)),
            action(self, "&Rename…", self._with_chosen(self._rename), "F2"),
            action(self, "&Export…", self._with_chosen(lambda plan: export_plan(shell, plan))),
            action(self, "&Delete…", self._with_chosen(self._delete), "Del"),
        ]
        self._advice = hint("To compare two plans, hold Ctrl or Shift and select both.")
        new = action_button(self._new, "primary")
        others = map(action_button, (*self._on_one, self._compare))
        tools = row(new, action_button(self._import), STRETCH, *others, gap=8)
        body = column(tools, self.notices, self._list, self._empty, self._advice, margin=16)
        for stretched in (self._list, self._empty):
            body.setStretchFactor(stretched, 1)
        banner = Banner(Mode.PLAN, "My plans")
        banner.add(action(self, "Start screen", shell.go_home))
        self.setLayout(column(banner, body, gap=0))
        self.setFocusProxy(self.table if listing.plans else new)
        press_on_enter(self)
        self.table.activated.connect(self._with_chosen(self._open))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.source.modelReset.connect(self._enable)
        self._show(listing, None)

    def window_title(self) -> str:
        return f"{Mode.PLAN.word}: my plans"

    def menus(self) -> Menus:
        return {"&File": [self._new, self._import, None, *self._on_one, self._compare]}

    def import_file(self, path: Path) -> None:
        if path.suffix.lower() == SUFFIX:
            self._change(
                lambda: self._repository.save(read_plan_file(path)), "Nothing was imported"
            )
        else:
            self._start_new().cmus.load(path)

    def _show(self, listing: PlanListing, chosen: Plan | None) -> None:
        self.table.show_plans(listing.plans, chosen.key if chosen else None)
        self._list.setVisible(bool(listing.plans))
        self._empty.setVisible(not listing.plans)
        self._advice.setVisible(len(listing.plans) > 1)
        if listing.unreadable:
            self.notices.put("unreadable", "", unreadable_text(listing), "bad")
        self._enable()

    def _enable(self) -> None:
        count = len(self.table.selected())
        self._compare.setEnabled(count == 2)
        for each in self._on_one:
            each.setEnabled(count == 1)

    def _with_chosen(self, then: Callable[[Plan], object]) -> Callable[[], None]:
        def call() -> None:
            for plan in self.table.selected()[:1]:
                then(plan)

        return call

    def _change(self, job: Callable[[], Plan | None], failure: str = "Nothing was changed") -> None:
        self._shell.run_with_progress(
            "Saving…",
            lambda: (job(), self._repository.listing()),
            lambda done: self._show(done[1], done[0]),
            failure,
            lane=Lane.STORAGE,
        )

    def _start_new(self) -> NewPlanScreen:
        screen = NewPlanScreen(self._shell, self._repository)
        self._shell.show_screen(screen)
        return screen

    def _choose_import(self) -> None:
        if path := dialogs.choose_file(self, "Import a plan", _FILES):
            self.import_file(path)

    def _open(self, plan: Plan) -> None:
        self._shell.navigator.open_plan(self._shell, plan.key)

    def _save(self, plan: Plan) -> None:
        self._change(lambda: self._repository.save(plan))

    def _duplicate(self, plan: Plan) -> None:
        name = f"Copy of {plan.name}"
        ask_name(self, "Duplicate the plan", name, lambda typed: self._save(plan.copy(typed)))

    def _rename(self, plan: Plan) -> None:
        ask_name(
            self, "Rename the plan", plan.name, lambda typed: self._save(replace(plan, name=typed))
        )

    def _delete(self, plan: Plan) -> None:
        def delete() -> None:
            self._change(lambda: self._repository.delete(plan.key))

        text = f"{plan.name}\n\nIts prices, limits and notes will be gone for good."
        dialogs.ask(self, "Delete this plan?", text, "Delete", delete, no="Keep")

    def _show_comparison(self) -> None:
        report = compare(*self.table.selected())
        if report.rows:
            ReportDialog(self._shell, report).open()
        else:
            dialogs.show_message(
                self, "No difference", "They have the same CMUs, prices, limits and notes."
            )
