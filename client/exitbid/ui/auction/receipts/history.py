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
        lambda: receipts.trigger() if screen.history.selected_receipt() else None
    )
    screen.menu_actions["&File"] += [record, receipts]

    def follow(_: object = None) -> None:
        receipts.setEnabled(bool(screen.position.view.receipts))

    screen.position.changed.add(follow)
    follow()


def _show_receipts(screen: AuctionScreen) -> None:
    view = screen.position.view
    dialog = ReceiptDialog(screen.shell, view, view.receipts, screen.mode)
    dialog.turn_to(screen.history.selected_receipt())
    dialog.open()


def _export_record(screen: AuctionScreen) -> None:
    name = f"{screen.mode.word} record {screen.position.view.group}"
    fetch = screen.session.gateway.export_record
    save_signed(screen.shell, "Export my signed record", name, fetch, Lane.REQUEST)
