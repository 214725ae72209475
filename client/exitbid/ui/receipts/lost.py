"""Keeps within reach the receipts that a host signed and, restored from a backup, has lost."""

from exitbid.bidding.meaning import counted
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.receipts.dialog import ReceiptDialog
from exitbid.ui.widgets import action
from exitbid_host.protocol import Answer, Refused

_ADVICE = "The rows show what it holds now. Check each one, bid again, and tell the auctioneer."


def add_lost_receipts(screen: AuctionScreen) -> None:
    position, notices = screen.position, screen.notices

    def show() -> None:
        dialog = ReceiptDialog(screen.shell, position.view, position.disowned, screen.mode)
        dialog.title.setText("Receipts that the host has lost")
        dialog.open()
        notices.remove("lost")

    def warn(answer: Answer) -> None:
        if isinstance(answer, Refused) and answer.problems[0].code == "receipt-lost":
            # In place of the notice of an ordinary refusal.
            notices.remove("refused")
            title = f"The host has lost {counted(len(position.disowned), 'receipt')}."
            notices.put("lost", title, _ADVICE, "bad", ("See them…", show))
            entry.setVisible(True)

    entry = action(screen, "&Lost receipts…", show)
    entry.setVisible(bool(position.disowned))
    screen.menu_actions["&File"].append(entry)
    screen.session.answered.add(warn)
