"""Plans in the window. These two ways in import the rest only when they are used."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.planning.plan import Plan
    from exitbid.ui.auction.screen import AuctionScreen
    from exitbid.ui.plans.tab import PlanTab


def choose_plan(shell: Shell, then: Callable[["Plan"], object]) -> None:
    """Opens the vault and lists the plans. `then` gets one whose prices all pass the checks."""
    from exitbid.ui.plans.choose import ChooseDialog
    from exitbid.ui.plans.listing import with_listing

    with_listing(shell, lambda _, listing: ChooseDialog(shell, listing, then).open())


def add_plan_tab(screen: "AuctionScreen") -> "PlanTab":
    """Adds the Plan tab after Bids, unless it is there. It is built when it is first shown."""
    from exitbid.ui.plans.tab import PlanTab

    tab = screen.findChild(PlanTab)
    if tab is None:
        tab = PlanTab(screen)
        screen.add_tab(tab, "Plan", before=screen.tabs.widget(1))
    return tab
