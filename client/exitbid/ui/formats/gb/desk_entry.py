"""Telephone entry for Great Britain: the bidder's own table."""

from collections.abc import Callable

from PySide6.QtGui import QAction

from exitbid.bidding.position import Position
from exitbid.ui.bid_table.columns import Column, bid_columns
from exitbid.ui.bid_table.panel import BidTablePanel
from exitbid.ui.desk.entry import BidEntry
from exitbid.ui.kit.widgets import column
from exitbid.ui.shell import Shell
from exitbid_host.protocol.messages import BidderView


class GbEntry(BidEntry):
    def __init__(
        self,
        shell: Shell,
        view: BidderView,
        columns: Callable[[Position], list[Column]] = lambda position: bid_columns(
            position.auction
        ),
    ) -> None:
        super().__init__(view)
        filters = {"Still in": lambda row: not row.is_out}
        self.panel = BidTablePanel(shell, self.position, columns(self.position), filters)
        self.panel.import_action.setVisible(False)
        self.setLayout(column(self.panel))
        self.setFocusProxy(self.panel)

    def edit_actions(self) -> list[QAction | None]:
        return self.panel.edit_actions

    def selected_ids(self) -> list[str]:
        return self.panel.table.selected_ids()

    def finish_typing(self) -> None:
        self.panel.table.finish_typing()
