"""The page that starts a plan: its name, its auction and my CMUs."""

from dataclasses import replace

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.files.cmu_table import CmuTable
from exitbid.planning.plan import LONGEST_NAME, Plan, Rivals
from exitbid.planning.repository import PlanRepository
from exitbid.planning.tables import has_prices
from exitbid.rehearsal.scenario import others_in
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    column,
    heading,
    hint,
    press_on_enter,
    text_field,
)
from exitbid.ui.plans.screen import show_plan
from exitbid.ui.setup.auction_picker import AuctionPicker
from exitbid.ui.setup.cmu_picker import CmuPicker
from exitbid.ui.setup.screen import setup_page
from exitbid.ui.shell import Shell

_NEXT = (
    "You type, paste or import the prices next. If the file of your CMUs has prices too, you will "
    "be offered them. Any other company’s CMUs in it become your rivals in a simulation."
)


class NewPlanScreen(Screen):
    """The screen that asks for a new plan's name, auction and CMUs."""

    def __init__(self, shell: Shell, repository: PlanRepository) -> None:
        super().__init__()
        self._shell, self._repository = shell, repository
        self.name = text_field("Name of the plan", "Base case")
        self.name.setMaxLength(LONGEST_NAME)
        self.auction, self.cmus = AuctionPicker(shell), CmuPicker(shell)
        self.make = button("&Make the plan", self._make, "primary")
        side = column(
            card(heading("Name"), self.name),
            card(heading("The auction"), self.auction),
            card(heading("The prices"), hint(_NEXT)),
            STRETCH,
        )
        banner, back = (
            Banner(Mode.PLAN, "New plan"),
            lambda: shell.navigator.show_plans(shell),
        )
        self.setLayout(setup_page(shell, banner, side, self.cmus, self.make, back=back))
        self.setFocusProxy(self.name)
        press_on_enter(self)
        self.cmus.changed.connect(lambda: self.make.setEnabled(bool(self.cmus.mine)))

    def window_title(self) -> str:
        return f"{Mode.PLAN.word}: new plan"

    def _make(self) -> None:
        name = " ".join(self.name.text().split()) or self.name.placeholderText()
        rivals, path = Rivals(self._others()), self.cmus.path
        plan = Plan(name, self.cmus.company, self.auction.auction, self.cmus.mine, rivals=rivals)

        def save() -> bool:
            self._repository.save(plan)
            return path is not None and has_prices(path)

        def saved(is_priced: bool) -> None:
            screen = show_plan(self._shell, self._repository, plan)
            if path and is_priced:
                screen.prices.import_file(path)

        self._shell.run_with_progress(
            "Saving…", save, saved, "The plan could not be saved", lane=Lane.STORAGE
        )

    def _others(self) -> CmuTable | None:
        table = self.cmus.table
        if table and (others := others_in(table, self.cmus.mine)):
            return replace(table, cmus=others, left_out=(), file="")
        return None
