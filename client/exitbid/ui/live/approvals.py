"""A second person's approval: the notice that asks for it, and the dialog that gives it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHeaderView
from shiboken6 import isValid

from exitbid.bidding.clocks import wall_ms
from exitbid.bidding.gateway import NoAnswer
from exitbid.bidding.meaning import countdown_text, counted, prices_text
from exitbid.bidding.position import Position
from exitbid.bidding.reports import Report, Value
from exitbid.bidding.review import takes_effect_now
from exitbid.bidding.runner import Lane
from exitbid.bidding.session import Session
from exitbid.bidding.work import Attempt
from exitbid.london import time_text
from exitbid.ui import dialogs
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.tables import ReportTable
from exitbid.ui.widgets import STRETCH, button, card, hint, label, row, say, text_field
from exitbid_engine.problems import Refusal
from exitbid_host.protocol import Answer, AwaitingApproval, Receipt, Refused

_HEADER = ("CMU", "Stands now", "If approved", "What that means")
_NOW = "Takes effect in THIS round, and is final when it closes."


def add_approvals(screen: AuctionScreen) -> None:
    announced: set[str] = set()

    def follow(_: object = None) -> None:
        view = screen.position.view
        theirs = [held for held in view.awaiting_approval if held.person != view.person]
        mine = [held for held in view.awaiting_approval if held.person == view.person]
        _ask_for_approval(screen, theirs)
        _say_that_mine_wait(screen, mine)
        if fresh := {held.submission.id for held in theirs} - announced:
            announced.update(fresh)
            screen.alarms.sound("A colleague needs your approval.", "", loud=True)

    screen.position.changed.add(follow)
    follow()


def _ask_for_approval(screen: AuctionScreen, waiting: list[AwaitingApproval]) -> None:
    if not waiting:
        screen.notices.remove("approve")
        return
    first = waiting[0]
    title = f"{first.person} needs your approval for {_bids(first)}."
    text = (
        f"Nothing counts unless it is approved before round {first.submission.round_number} closes."
    )
    text += f" {counted(len(waiting) - 1, 'more is', 'more are')} waiting." if waiting[1:] else ""
    remedy = ("Approve or decline…", lambda: ApprovalDialog(screen, first).open())
    screen.notices.put("approve", title, text, "draft", remedy)


def _say_that_mine_wait(screen: AuctionScreen, waiting: list[AwaitingApproval]) -> None:
    if not waiting:
        screen.notices.remove("held")
        return
    others = " or ".join(each.name for each in screen.position.view.colleagues) or "A colleague"
    number = waiting[0].submission.round_number
    text = f"{others} must approve it before round {number} closes, on screen or by telephone."
    remedy = ("See or withdraw…", lambda: ApprovalDialog(screen, waiting[-1]).open())
    screen.notices.put("held", "What you sent does not count yet.", text, "draft", remedy)


class ApprovalDialog(dialogs.Dialog):
    """No button is the default, so Enter approves nothing. The sender can only withdraw."""

    def __init__(self, screen: AuctionScreen, held: AwaitingApproval) -> None:
        is_mine = held.person == screen.position.view.person
        super().__init__(screen, "Awaiting approval" if is_mine else f"Approve {_bids(held)}?")
        self._screen, self._held, self._asking = screen, held, False
        self.timing, self.status = hint(), label(wrap=True, bold=True)
        self.table = ReportTable("Bids awaiting approval")
        self.table.setWordWrap(True)
        self.table.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.source.tone_of = _tone
        self.checked = QCheckBox("I have &checked the bids that take effect in THIS round")
        self.reason = text_field("Reason for declining", "If you decline, say why (optional)")
        self.reason.setMaxLength(300)
        gateway, held_id = screen.session.gateway, held.submission.id
        approve, withdraw = partial(gateway.approve, held_id), partial(gateway.abandon, held_id)
        self.approve = button("&Approve", lambda: self._ask("Approving", approve), "primary")
        self.refuse = (
            button("&Withdraw", lambda: self._ask("Withdrawing", withdraw))
            if is_mine
            else button("&Decline", self._decline)
        )
        self.lay_out(
            *(self.timing, card(self.table, margin=2), self.checked, self.reason, self.status),
            row(button("Back", self.reject), STRETCH, self.refuse, self.approve),
        )
        self.resize(1000, 460)
        self.status.hide()
        lines = _lines(screen.position, held)
        self.table.show_report(Report("Awaiting approval", _HEADER, lines))
        self.checked.setHidden(is_mine or not any(_tone(values, 3) for values in lines))
        self.reason.setHidden(is_mine)
        self.approve.setHidden(is_mine)
        self.checked.toggled.connect(self._follow)
        screen.ticked.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        session, held = self._screen.session, self._held
        view = session.position.view
        is_waiting = held in view.awaiting_approval
        can_act = is_waiting and not self._asking
        self.refuse.setEnabled(can_act)
        self.approve.setEnabled(can_act and (self.checked.isHidden() or self.checked.isChecked()))
        sent = f"{held.person} sent this at {time_text(held.received_at_ms)}"
        sent += " by telephone." if held.entered_by else "."
        left = countdown_text(view.clock.left_ms(session.clock.now_ms()) or 0)
        closes = f" It lapses when the round closes, in {left}." if is_waiting else ""
        self.timing.setText(f"{sent}{closes} Prices are per kW per year. All count, or none.")
        if not is_waiting and not self._asking:
            receipt = next((r for r in view.receipts if r.submission == held.submission), None)
            if receipt:
                say(self.status, f"{receipt.approved_by} has approved it, and it counts.", "good")
            else:
                say(
                    self.status,
                    "It was declined or withdrawn, or it lapsed. It does not count.",
                    "bad",
                )

    def _decline(self) -> None:
        gateway, reason = self._screen.session.gateway, self.reason.text()
        self._ask("Declining", partial(gateway.decline, self._held.submission.id, reason))

    def _ask(self, doing: str, call: Callable[[], Answer]) -> None:
        self._asking = True
        say(self.status, f"{doing}…", "waiting")
        self._follow()
        _log(self._screen.session, doing, "", self._held)
        self._screen.shell.worker.run(Lane.SEND, call, partial(self._answered, doing), self._failed)

    def _answered(self, doing: str, answer: Answer) -> None:
        screen = self._screen
        if screen.shell.showing is not screen:
            return
        if isValid(self):
            self.accept()
        if isinstance(answer, Receipt):
            _log(screen.session, "Receipt", f"Receipt {answer.number}.", self._held)
            screen.position.take_receipt(answer)
            if doing == "Approving":
                screen.shell.mention(f"Approved. Receipt {answer.number}.")
            else:
                text = f"{answer.approved_by} had already approved it, so it counts."
                screen.notices.put_dismissible("approval", "Too late to stop it.", text, "bad")
        elif isinstance(answer, Refused) and doing == "Approving":
            _log(screen.session, "Not placed", answer.problems[0].message, self._held)
            title, text = "Not approved, and it does not count.", answer.problems[0].message
            screen.notices.put_dismissible("approval", title, text, "bad")

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, NoAnswer | Refusal):
            raise error
        if self._screen.shell.showing is self._screen:
            _log(self._screen.session, "No answer", str(error), self._held)
        if isValid(self):
            self._asking = False
            advice = "The host may or may not have acted. It is safe to try again, or telephone."
            say(
                self.status,
                f"{error} {advice}" if isinstance(error, NoAnswer) else str(error),
                "bad",
            )
            self._follow()


def _lines(position: Position, held: AwaitingApproval) -> list[tuple[Value, ...]]:
    lines: list[tuple[Value, ...]] = []
    for change in held.submission.changes:
        facts, bid = position.facts(change.cmu_id), change.bid
        stands, number = facts.standing.bid, held.submission.round_number
        breach = facts.breach(bid)
        said = (
            _NOW if takes_effect_now(position.auction, stands, bid, number) else None,
            *facts.sentences(bid),
            change.acknowledgement or (breach.message if breach else None),
        )
        meaning = " ".join(filter(None, said))
        lines.append((change.cmu_id, prices_text(stands), prices_text(bid), meaning))
    return sorted(lines, key=lambda values: not _tone(values, 3))


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    if column == 3 and str(values[3]).startswith(_NOW):
        return "bad"
    return "muted" if column == 1 else None


def _bids(held: AwaitingApproval) -> str:
    return counted(len(held.submission.changes), "bid")


def _log(session: Session, event: str, detail: str, held: AwaitingApproval) -> None:
    attempt = Attempt(wall_ms(), session.clock.now_ms(), event, detail, held.submission.id)
    session.position.log.append(attempt)
    session.saver.save()
