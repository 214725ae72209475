"""The Plan tab of an auction: an empty frame until it is first shown."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from exitbid.ui.kit.widgets import column

if TYPE_CHECKING:
    from exitbid.planning.plan import Plan
    from exitbid.ui.auction.screen import AuctionScreen
    from exitbid.ui.plans.in_auction import PlanInAuction


class PlanTab(QWidget):
    """An auction's Plan tab, which builds its contents when it is first shown."""

    def __init__(self, screen: "AuctionScreen") -> None:
        super().__init__()
        self._screen = screen
        self._plan: Plan | None = None
        self.content: PlanInAuction | None = None
        self._column = column()
        self.setLayout(self._column)

    def follow(self, plan: "Plan") -> None:
        """Compares the auction's bids with the plan, and simulates with its rivals."""
        self._plan = plan
        self._screen.position.follow(plan.snapshot())
        if self.content:
            self.content.simulation.show_rivals(plan.rivals)

    def showEvent(self, event: QShowEvent) -> None:
        if self.content is None:
            # It brings in NumPy, which the auction's first paint must not wait for.
            from exitbid.ui.plans.in_auction import PlanInAuction

            self.content = PlanInAuction(self._screen, self.follow)
            if self._plan:
                self.content.simulation.show_rivals(self._plan.rivals)
            self._column.addWidget(self.content)
            self.setFocusProxy(self.content)
            self.content.show()


def add_plan_tab(screen: "AuctionScreen") -> PlanTab:
    """Adds the Plan tab after Bids, unless it is there. It is built when it is first shown."""
    tab = screen.findChild(PlanTab)
    if tab is None:
        tab = PlanTab(screen)
        screen.add_tab(tab, "Plan", before=screen.tabs.widget(1))
    return tab
