"""The Bids tab: the table, beside what would happen now and the chart."""

from collections.abc import Collection, Sequence

from exitbid.bidding.estimate import marked
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import is_over, open_round
from exitbid.formats.registry import gb_presenter_of
from exitbid.ui.auction.footer import waiting
from exitbid.ui.auction.pages import BidsPage
from exitbid.ui.bid_table.columns import Column, bid_columns
from exitbid.ui.bid_table.panel import BidTablePanel, Filters
from exitbid.ui.formats.gb.demand_chart import DemandCard
from exitbid.ui.formats.gb.outlook import OutlookCard
from exitbid.ui.kit.widgets import action, column, panel
from exitbid.ui.shell import Shell
from exitbid_host.protocol.messages import BidderView

NO_EXIT_BID, NOT_CONFIRMED = "No Exit Bid", "Not confirmed"
_SIDE_WIDTH = 330


class BidsTab(BidsPage):
    """Great Britain's Bids tab: the bid table, beside the outlook and the demand chart."""

    prompt = "Type a price in the table to draft a bid."

    def __init__(
        self,
        shell: Shell,
        position: Position,
        columns: Sequence[Column] = (),
        demand: DemandCard | None = None,
    ) -> None:
        super().__init__()
        self._position = position
        columns = columns or bid_columns(position.auction)
        self.panel = BidTablePanel(shell, position, columns, _filters(position))
        self.panel.add_edit_action(action(self, "Discard selected d&rafts", self._revert, "Ctrl+R"))
        self.outlook = OutlookCard(lambda: self.panel.show_only(NO_EXIT_BID))
        self.demand = demand or DemandCard()
        self.side = side = column(self.outlook, self.demand)
        side.setStretchFactor(self.demand, 1)
        parts = (self.panel, 3 * _SIDE_WIDTH), (panel(side), _SIDE_WIDTH)
        self.lay_out(shell, "bids-split", parts)
        self.imports, self.edit_actions = self.panel.imports, self.panel.edit_actions
        self.panel.table.source.dataChanged.connect(self.typed)
        self.setFocusProxy(self.panel)
        position.changed.add(self._count)
        self._count(None)

    def typing_for(self) -> str | None:
        typing = self.panel.table.source.typing
        return typing.cmu_id if typing else None

    def finish_typing(self) -> None:
        self.panel.table.finish_typing()

    def show_unconfirmed(self) -> None:
        self.panel.show_only(NOT_CONFIRMED)

    def go_to(self, cmu_id: str, field: str) -> None:
        self.panel.table.go_to(cmu_id, field)

    def show_view(self, view: BidderView) -> None:
        outlook = gb_presenter_of(view.auction).confirmed_outlook(view)
        self.outlook.setHidden(is_over(view))
        self.panel.set_final(is_over(view))
        coming = f"If round {view.clock.round_number} closed on these bids"
        title = "If this round closed now" if open_round(view) else coming
        self.outlook.show_outlook(marked(title) if self._position.estimate else title, outlook)
        self.demand.show_announcements(view.auction, view.announcements)

    def _revert(self) -> None:
        self.panel.table.finish_typing()
        self._position.discard(self.panel.table.selected_ids())

    def _count(self, _: Collection[str] | None) -> None:
        self.outlook.show_uncounted(len(self._position.drafts), waiting(self._position))


def _filters(position: Position) -> Filters:
    def is_unconfirmed(cmu_id: str) -> bool:
        return cmu_id in position.drafts or position.unit_state(cmu_id).unconfirmed is not None

    return {
        "Still in": lambda row: not row.is_out,
        NO_EXIT_BID: lambda row: not position.standing(row.cmu.cmu_id).bid.exit_pence,
        NOT_CONFIRMED: lambda row: is_unconfirmed(row.cmu.cmu_id),
    }
