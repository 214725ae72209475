"""Shows a submission that awaits approval, to be approved, declined or withdrawn."""

from collections.abc import Callable
from enum import Enum
from functools import partial

from PySide6.QtWidgets import QCheckBox

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import is_over
from exitbid.bidding.session import Session
from exitbid.common.london import time_text
from exitbid.common.report import Report, Value
from exitbid.common.runner import Lane
from exitbid.common.text import countdown_text, counted
from exitbid.connection.gateway import NoAnswer
from exitbid.contingency.bid_status import unit_and_bid_titles
from exitbid.ui.auction.receipts.table import WrappedTable
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide, text_field
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.messages import Answer, AwaitingApproval, Receipt, Refused

_HEADER = ("Stands now", "If approved", "What that means")
_MEANING = 3
_GONE = "It was declined or withdrawn, or it lapsed. It does not count."
_UNKNOWN = "The server may or may not have acted. It is safe to try again, or telephone."


class _Step(Enum):
    """What the user asked of the server, with the word that shows and logs it."""

    APPROVE = "Approving"
    WITHDRAW = "Withdrawing"
    DECLINE = "Declining"


class ApprovalDialog(dialogs.Dialog):
    """Shows a submission that awaits approval.

    No button is the default, so Enter approves nothing. The sender can only withdraw.
    """

    def __init__(self, screen: AuctionScreen, held: AwaitingApproval) -> None:
        is_mine = held.person == screen.position.view.person
        bids = counted(len(held.submission.changes), screen.position.presenter.noun)
        super().__init__(screen, "Awaiting approval" if is_mine else f"Approve {bids}?")
        self._urgent = _taking_effect_now(screen.position, held)
        self._screen, self._held, self._asking = screen, held, False
        self.timing, self.status = hint(), label(wrap=True, bold=True)
        self.table = WrappedTable("Awaiting approval")
        self.table.source.tone_of = self._tone
        self.checked = QCheckBox("I have &checked those that take effect now")
        self.reason = text_field("Reason for declining", "If you decline, say why (optional)")
        self.reason.setMaxLength(300)
        gateway, held_id = screen.session.gateway, held.submission.id
        approve, withdraw = partial(gateway.approve, held_id), partial(gateway.abandon, held_id)
        self.approve = button("&Approve", lambda: self._ask(_Step.APPROVE, approve), "primary")
        self.refuse = (
            button("&Withdraw", lambda: self._ask(_Step.WITHDRAW, withdraw))
            if is_mine
            else button("&Decline", self._decline)
        )
        self.lay_out(
            *(self.timing, card(self.table, margin=2), self.checked, self.reason, self.status),
            row(button("Back", self.reject), STRETCH, self.refuse, self.approve),
        )
        self.resize(1000, 460)
        self.fit_height_to(self.table)
        self.status.hide()
        lines = _lines(screen.position, held, self._urgent)
        unit_title, _ = unit_and_bid_titles(screen.position)
        self.table.show_report(Report("Awaiting approval", (unit_title, *_HEADER), lines))
        self.checked.setHidden(is_mine or not self._urgent)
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
        closes = f" It lapses at the close, in {left}." if is_waiting else ""
        unit = session.position.presenter.price_unit
        self.timing.setText(f"{sent}{closes} Prices are {unit}. All count, or none.")
        if not is_waiting and not self._asking:
            receipt = next((r for r in view.receipts if r.submission == held.submission), None)
            if receipt:
                set_or_hide(
                    self.status, f"{receipt.approved_by} has approved it, and it counts.", "good"
                )
            else:
                set_or_hide(self.status, _GONE, "bad")

    def _tone(self, values: tuple[Value, ...], column: int) -> str | None:
        if column == _MEANING and values[0] in self._urgent:
            return "bad"
        return "muted" if column == 1 else None

    def _decline(self) -> None:
        gateway, reason = self._screen.session.gateway, self.reason.text()
        self._ask(_Step.DECLINE, partial(gateway.decline, self._held.submission.id, reason))

    def _ask(self, step: _Step, call: Callable[[], Answer]) -> None:
        self._asking = True
        set_or_hide(self.status, f"{step.value}…", "waiting")
        self._follow()
        _log(self._screen.session, step.value, "", self._held)
        self._screen.shell.worker.run(Lane.SEND, call, partial(self._answered, step), self._failed)

    def _answered(self, step: _Step, answer: Answer) -> None:
        screen = self._screen
        if not is_alive(screen):
            return
        if is_alive(self):
            self.accept()
        if isinstance(answer, Receipt):
            _log(screen.session, "Receipt", f"Receipt {answer.number}.", self._held)
            screen.position.take_receipt(answer)
            if step is _Step.APPROVE:
                screen.shell.show_toast(f"Approved. Receipt {answer.number}.")
            else:
                text = f"{answer.approved_by} had already approved it, so it counts."
                _tell(screen, self._held, "Too late to stop it.", text, counts=True)
        elif isinstance(answer, Refused) and step is _Step.APPROVE:
            _log(screen.session, "Not placed", answer.problems[0].message, self._held)
            title, text = "Not approved, and it does not count.", answer.problems[0].message
            _tell(screen, self._held, title, text, counts=False)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, NoAnswer | Refusal):
            raise error
        if is_alive(self._screen):
            _log(self._screen.session, "No answer", str(error), self._held)
        if is_alive(self):
            self._asking = False
            advice = f" {_UNKNOWN}" if isinstance(error, NoAnswer) else ""
            set_or_hide(self.status, f"{error}{advice}", "bad")
            self._follow()


def _tell(
    screen: AuctionScreen, held: AwaitingApproval, title: str, text: str, *, counts: bool
) -> None:
    """Says whether a submission counts, until that changes or the next round is due."""
    position, number = screen.position, screen.position.view.clock.round_number

    def stands() -> bool:
        return all(position.standing(c.cmu_id).bid == c.bid for c in held.submission.changes)

    def is_true() -> bool:
        is_current = position.view.clock.round_number == number and not is_over(position.view)
        return is_current and stands() == counts

    screen.notices.put_dismissible("approval", title, text, "bad")
    screen.notices.keep_while("approval", is_true)


def _taking_effect_now(position: Position, held: AwaitingApproval) -> set[str]:
    is_now, number = position.presenter.takes_effect_now, held.submission.round_number
    return {
        change.cmu_id
        for change in held.submission.changes
        if is_now(
            unit_state := position.unit_state(change.cmu_id),
            unit_state.standing.bid,
            change.bid,
            number,
        )
    }


def _lines(position: Position, held: AwaitingApproval, urgent: set[str]) -> list[tuple[Value, ...]]:
    lines: list[tuple[Value, ...]] = []
    for change in sorted(held.submission.changes, key=lambda each: each.cmu_id not in urgent):
        unit_state, bid = position.unit_state(change.cmu_id), change.bid
        breach = unit_state.breach(bid)
        said = (
            position.presenter.final_caution if change.cmu_id in urgent else None,
            *unit_state.sentences(bid),
            change.acknowledgement or (breach.message if breach else None),
        )
        meaning = " ".join(filter(None, said))
        lines.append(
            (change.cmu_id, unit_state.text(unit_state.standing.bid), unit_state.text(bid), meaning)
        )
    return lines


def _log(session: Session, event: str, detail: str, held: AwaitingApproval) -> None:
    session.log(event, detail, held.submission.id)
    session.saver.save()
