"""A second person's approval: the notices that ask for it, and say that it is awaited."""

from exitbid.common.text import counted
from exitbid.contingency.bid_status import mismatches
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.live.approval_dialog import ApprovalDialog
from exitbid_host.protocol.messages import AwaitingApproval

_RANK = 2
"""A bid lapses unless somebody acts, so these come before news of the same tone."""


def add_approvals(screen: AuctionScreen) -> None:
    announced: set[str] = set()

    def follow(_: object = None) -> None:
        view = screen.position.view
        theirs = [held for held in view.awaiting_approval if held.person != view.person]
        mine = [held for held in view.awaiting_approval if held.person == view.person]
        _ask_for_approval(screen, theirs)
        _say_that_mine_wait(screen, mine)
        screen.notices.drop_stale()
        if fresh := {held.submission.id for held in theirs} - announced:
            announced.update(fresh)
            screen.alarms.sound("A colleague needs your approval.", "", loud=True)

    screen.position.changed.add(follow)
    follow()


def _ask_for_approval(screen: AuctionScreen, waiting: list[AwaitingApproval]) -> None:
    if not waiting:
        screen.notices.remove("approve")
        return
    first, presenter = waiting[0], screen.position.presenter
    bids = counted(len(first.submission.changes), presenter.noun)
    name = presenter.round_name(first.submission.round_number)
    title = f"{first.person} needs your approval for {bids}."
    text = f"Nothing counts unless it is approved before {name} closes."
    text += f" {counted(len(waiting) - 1, 'more is', 'more are')} waiting." if waiting[1:] else ""
    remedy = ("Approve or decline…", lambda: ApprovalDialog(screen, first).open())
    screen.notices.put("approve", title, text, "draft", remedy, rank=_RANK)


def _say_that_mine_wait(screen: AuctionScreen, waiting: list[AwaitingApproval]) -> None:
    if not waiting:
        screen.notices.remove("held")
        return
    others = " or ".join(each.name for each in screen.position.view.colleagues) or "A colleague"
    name = screen.position.presenter.round_name(waiting[0].submission.round_number)
    text = f"{others} must approve it before {name} closes, on screen or by telephone."
    title, tone, shown = "What you sent does not count yet.", "draft", waiting[-1]
    differing = {each.cmu_id for each in mismatches(screen.position)}
    for held in waiting:
        if any(change.cmu_id in differing for change in held.submission.changes):
            title, tone, shown = "What awaits approval is not what you telephoned.", "bad", held
            text = "Withdraw it before a colleague approves it."
    remedy = ("See or withdraw…", lambda: ApprovalDialog(screen, shown).open())
    # A misheard bid must be withdrawn before anything else about the call is put right.
    screen.notices.put("held", title, text, tone, remedy, rank=5 if tone == "bad" else _RANK)
