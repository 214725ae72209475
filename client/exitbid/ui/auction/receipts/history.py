"""Puts receipts, and the group's own signed record, within reach of the History tab."""

from functools import partial

from exitbid.common.runner import Lane
from exitbid.ui.auction.receipts.dialog import ReceiptDialog, save_signed
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit.widgets import action, action_button


def add_receipts(screen: AuctionScreen) -> None:
    """Call it before the screen is shown."""
    receipts = action(screen, "Recei&pts…", partial(_show_receipts, screen))
    record = action(screen, "Export my si&gned record…", partial(_export_record, screen))
    screen.history.tools.addWidget(action_button(receipts))
    screen.history.tools.addWidget(action_button(record))
    screen.history.table.activated.connect(
        lambda: receipts.trigger() if _selected(screen) else None
    )
    screen.menu_actions["&File"] += [record, receipts]

    def follow(_: object = None) -> None:
        receipts.setEnabled(bool(screen.position.view.receipts))

    screen.position.changed.add(follow)
    follow()


def _selected(screen: AuctionScreen) -> object:
    """The number of the receipt under the History tab's cursor, if there is one."""
    table = screen.history.table
    place, header = table.currentIndex().row(), table.source.report.header
    if table.isVisible() and place >= 0 and "Receipt" in header:
        return table.source.rows[place][header.index("Receipt")]
    return None


def _show_receipts(screen: AuctionScreen) -> None:
    view = screen.position.view
    dialog = ReceiptDialog(screen.shell, view, view.receipts, screen.mode)
    dialog.turn_to(_selected(screen))
    dialog.open()


def _export_record(screen: AuctionScreen) -> None:
    name = f"{screen.mode.word} record {screen.position.view.group}"
    fetch = screen.session.gateway.export_record
    save_signed(screen.shell, "Export my signed record", name, fetch, Lane.REQUEST)
