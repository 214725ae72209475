"""Says that the server went back to a backup, and keeps the receipts that it lost within reach."""

from exitbid.bidding.returned import RECEIPT_LOST
from exitbid.common.london import date_time_text
from exitbid.common.text import counted
from exitbid.ui.auction.receipts.dialog import ReceiptDialog
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit.widgets import action
from exitbid_engine.clock import Phase
from exitbid_host.protocol.messages import AnyView


def add_lost_receipts(screen: AuctionScreen) -> None:
    position, notices, noun = screen.position, screen.notices, screen.position.presenter.noun
    told = len(position.disowned), None if _is_recent(position.view) else position.view.restoration
    is_dismissed = not _is_recent(position.view)

    def show() -> None:
        dialog = ReceiptDialog(screen.shell, position.view, position.disowned, screen.mode)
        dialog.title.setText("Receipts that the server has lost")
        dialog.open()

    def dismiss() -> None:
        nonlocal is_dismissed
        is_dismissed = True
        follow()

    def follow(_: object = None) -> None:
        nonlocal told, is_dismissed
        restoration, drafts = position.view.restoration, position.drafts.values()
        before, told = told, (len(position.disowned), restoration)
        is_news = told != before
        is_dismissed = is_dismissed and not is_news
        entry.setVisible(bool(position.disowned))
        lost = sum(bool(each.returned and each.returned.code == RECEIPT_LOST) for each in drafts)
        is_old = restoration is not None and not _is_recent(position.view) and not is_news
        if not lost and (is_dismissed or is_old):
            notices.remove("lost")
            return
        title, text = "The server has gone back to an earlier record.", "Check every row."
        if restoration:
            title = "The server was restored from a backup."
            made = date_time_text(restoration.backed_up_at_ms)
            text = f"Any {noun} placed after {made} must be placed again."
        if lost:
            text += f" {counted(lost, 'of yours is a draft', 'of yours are drafts')} again."
        remedy = ("Review and send…", screen.review) if lost else ("Dismiss", dismiss)
        other = ("Lost receipts…", show) if position.disowned else None
        notices.put("lost", title, text, "bad", remedy, rank=2, other=other)
        if is_news:
            screen.alarms.sound(title, text, loud=True)

    entry = action(screen, "&Lost receipts…", show)
    screen.menu_actions["&File"].append(entry)
    position.changed.add(follow)
    follow()


def _is_recent(view: AnyView) -> bool:
    """Whether the server was restored, and no round has closed since."""
    clock = view.clock
    if view.restoration is None or clock.phase is Phase.ENDED:
        return False
    closed = clock.timetable[: clock.round_number - 1]
    return not closed or closed[-1].closes_ms <= view.restoration.restored_at_ms
