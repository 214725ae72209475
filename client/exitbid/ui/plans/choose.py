"""Asks which plan to use."""

from collections.abc import Callable

from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanListing
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import STRETCH, button, card, default_button, label, row, set_or_hide
from exitbid.ui.plans.listing import PlanTable, with_listing
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal

_NONE_YET = "There is no plan on this computer yet. Set up your company on Home to make one."


class ChooseDialog(Dialog):
    """Asks which plan to use."""

    def __init__(self, shell: Shell, listing: PlanListing, then: Callable[[Plan], object]) -> None:
        super().__init__(shell.showing, "Choose a plan")
        self._then = then
        self.table, self.problem = PlanTable(), label(wrap=True)
        self.table.setSelectionMode(PlanTable.SelectionMode.SingleSelection)
        self.table.show_plans(listing.plans)
        self.table.doubleClicked.connect(self._use)
        use = default_button("Use this plan", self._use)
        use.setEnabled(bool(listing.plans))
        buttons = row(STRETCH, button("Cancel", self.reject), use)
        self.lay_out(card(self.table, margin=2), self.problem, buttons)
        if listing.plans or listing.unreadable:
            set_or_hide(self.problem, " ".join(listing.unreadable[:1]), "bad")
        else:
            set_or_hide(self.problem, _NONE_YET)
        self.table.setFocus()
        self.resize(860, 400)

    def _use(self) -> None:
        for plan in self.table.selected():
            try:
                plan.snapshot()
            except Refusal as refusal:
                set_or_hide(self.problem, str(refusal), "bad")
            else:
                self.accept()
                self._then(plan)


def choose_plan(shell: Shell, then: Callable[[Plan], object]) -> None:
    """Opens the vault and lists the plans. `then` gets one whose prices all pass the checks."""
    with_listing(shell, lambda listing: ChooseDialog(shell, listing, then).open())
