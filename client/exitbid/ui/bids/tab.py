"""The Bids tab: the table, beside what would happen now and the chart."""

from collections.abc import Collection

from PySide6.QtWidgets import QSplitter

from exitbid.bidding.outlook import Outlook
from exitbid.bidding.position import Position
from exitbid.bidding.rows import is_over, open_round
from exitbid.ui.bids.chart import DemandCard
from exitbid.ui.bids.columns import bid_columns
from exitbid.ui.bids.outlook import OutlookCard
from exitbid.ui.bids.panel import Filters, SheetPanel
from exitbid.ui.shell import Shell
from exitbid.ui.widgets import GAP, action, column, panel

NO_EXIT_BID, NOT_CONFIRMED = "No Exit Bid", "Not confirmed"
_SIDE_WIDTH = 330


class BidsTab(QSplitter):
    def __init__(self, shell: Shell, position: Position) -> None:
        super().__init__()
        self._position = position
        self.panel = SheetPanel(shell, position, bid_columns(position.auction), _filters(position))
        self.panel.add_edit_action(action(self, "Discard selected d&rafts", self._revert, "Ctrl+R"))
        self.outlook = OutlookCard(lambda: self.panel.show_only(NO_EXIT_BID))
        self.demand = DemandCard()
        side = column(self.outlook, self.demand)
        side.setStretchFactor(self.demand, 1)
        self.addWidget(self.panel)
        self.addWidget(panel(side))
        self.setChildrenCollapsible(False)
        self.setHandleWidth(GAP)
        self.setStretchFactor(0, 1)
        self.setSizes([3 * _SIDE_WIDTH, _SIDE_WIDTH])
        self.restoreState(shell.remembered("bids-split"))
        self.splitterMoved.connect(lambda: shell.settings.setValue("bids-split", self.saveState()))
        self.setFocusProxy(self.panel)
        position.changed.add(self._count)
        self._count(None)

    def show_outlook(self, outlook: Outlook) -> None:
        view = self._position.view
        self.outlook.setHidden(is_over(view))
        self.panel.set_final(is_over(view))
        coming = f"If round {view.clock.round_number} closed on these bids"
        self.outlook.show_outlook(
            "If this round closed now" if open_round(view) else coming, outlook
        )
        self.demand.show_announcements(view.auction, view.announcements)

    def _revert(self) -> None:
        self.panel.table.finish_typing()
        self._position.discard(self.panel.table.selected_ids())

    def _count(self, _: Collection[str] | None) -> None:
        self.outlook.show_uncounted(len(self._position.drafts), len(self._position.unconfirmed))


def _filters(position: Position) -> Filters:
    def is_unconfirmed(cmu_id: str) -> bool:
        return cmu_id in position.drafts or position.facts(cmu_id).unconfirmed is not None

    return {
        "Still in": lambda row: not row.is_out,
        NO_EXIT_BID: lambda row: not position.standing(row.cmu.cmu_id).bid.exit_pence,
        NOT_CONFIRMED: lambda row: is_unconfirmed(row.cmu.cmu_id),
    }
