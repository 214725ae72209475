"""An identified caller's page: the group's bids, the read-back and the receipt."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from exitbid.common.london import time_text
from exitbid.common.text import countdown_text, counted
from exitbid.ui.desk.call import CallSession
from exitbid.ui.desk.read_back import ReadBackDialog, in_figures
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.formats.bid_entry import BidEntry, Script
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.widgets import OneLine, action, action_button, button, column, row
from exitbid_engine.clock import Phase
from exitbid_host.protocol.messages import Answer, AwaitingApproval, Receipt, Refused, Submission

OUTCOME, HELD, CHANGED, ADVICE = "outcome", "held", "changed", "advice"

_NAMED_AT_MOST = 4


class CallPage(QWidget):
    """The desk's page for an identified caller, on which bids are entered and read back."""

    ended = Signal()

    def __init__(self, session: DeskSession, call: CallSession, entry: BidEntry) -> None:
        super().__init__()
        self._session, self.call, self.entry = session, call, entry
        self._noun = entry.position.presenter.noun
        self.who = OneLine(
            f"On the line: {call.view.person}, for {call.view.group}. Code accepted."
        )
        self.who.setFont(theme.font(theme.LARGE, bold=True))
        # Two strips, so that no warning can hide a receipt's number or move the rows.
        self.outcome, self.notices = Notices(), Notices(is_fixed=False)
        self._held_id: str | None = None
        self._seen_held = False
        self._known_receipts = {each.number for each in call.view.receipts}
        self._known_held = {each.submission.id for each in call.view.awaiting_approval}
        self._own_ids: set[str] = set()
        self._changed: dict[str, str] = {}
        """By CMU, what others have done during the call that it has not yet answered."""
        self.outcome.set_calm(
            f"Type what the caller says. To keep a {self._noun} as it stands, and shut out a "
            "send that is in doubt, confirm it."
        )
        self.confirm = action(self, "Confirm as it s&tands", self._confirm_selected, "Ctrl+K")
        self.addAction(self.confirm)
        self.read_back = action(self, "&Read back…", self._read_back, "Ctrl+Return", "Ctrl+Enter")
        self.addAction(self.read_back)
        self.end = button("End the call", self._ask_to_end)
        bar = row(
            self.who,
            self.end,
            action_button(self.confirm),
            action_button(self.read_back, "primary"),
        )
        bar.setStretchFactor(self.who, 1)
        layout = column(bar, self.outcome, entry, self.notices, gap=6)
        layout.setStretchFactor(entry, 1)
        self.setLayout(layout)
        self.setFocusProxy(entry)
        call.changed.add(self._call_changed)
        call.answered.add(self._answered)
        self._call_changed()

    def unfinished(self) -> str:
        """What would be lost or left unknown if the call ended now."""
        self.entry.finish_typing()
        if self.call.is_sending:
            return f"A telephone {self._noun} has no answer yet. It may or may not count."
        drafts = self.entry.draft_count()
        typed = counted(drafts, f"{self._noun} was", f"{self._noun}s were")
        return (
            f"{typed} typed for the caller and not entered, and will not count." if drafts else ""
        )

    def _call_changed(self) -> None:
        call = self.call
        self.entry.take_view(call.view)
        for control in (self.read_back, self.confirm, self.end):
            control.setEnabled(not call.is_sending)
        if call.is_in_doubt:
            text = (
                "It may or may not count. Keep the caller on the line: the server is being asked."
            )
            self.outcome.put(OUTCOME, "No answer yet.", text, "bad")
        elif call.is_sending:
            self.outcome.put(OUTCOME, "Entering…", "It does not count until there is a receipt.")
        self._follow_own_held()
        self._offer_approval()
        self._warn_of_changes()

    def _warn_of_changes(self) -> None:
        view = self.call.view
        receipts = [each for each in view.receipts if each.number not in self._known_receipts]
        held = [e for e in view.awaiting_approval if e.submission.id not in self._known_held]
        self._known_receipts.update(each.number for each in receipts)
        self._known_held.update(each.submission.id for each in held)
        arrived: list[Receipt | AwaitingApproval] = [*receipts, *held]
        if news := [each for each in arrived if each.submission.id not in self._own_ids]:
            for each in news:
                state = "now stands" if isinstance(each, Receipt) else "awaits approval"
                for change in each.submission.changes:
                    bid = self.entry.position.listed({change.cmu_id: change.bid})
                    self._changed[change.cmu_id] = f"{bid} {state}, from {each.person}."
            self._show_changes()
            QApplication.beep()

    def _show_changes(self) -> None:
        if not self._changed:
            self.notices.remove(CHANGED)
            return
        title = f"{counted(len(self._changed), self._noun)} changed during this call."
        text = " ".join([*self._changed.values(), "Tell the caller, and ask what they want."])
        self.notices.put(CHANGED, title, text, "bad", ("Dismiss", self._dismiss_changes))

    def _dismiss_changes(self) -> None:
        self._changed.clear()
        self._show_changes()

    def _follow_own_held(self) -> None:
        """A colleague may approve or decline it online while the caller waits."""
        view, held_id = self.call.view, self._held_id
        if held_id is None or self.call.is_sending:
            return
        if receipt := next((each for each in view.receipts if each.submission.id == held_id), None):
            self._answered(held_id, receipt)
        elif any(each.submission.id == held_id for each in view.awaiting_approval):
            self._seen_held = True
        elif self._seen_held:
            text = "Tell the caller: it was not approved. The table shows what stands."
            self.outcome.put(OUTCOME, "Not placed.", text, "bad")

    def _offer_approval(self) -> None:
        call = self.call
        held = [each for each in call.view.awaiting_approval if each.person != call.view.person]
        if held and not call.is_sending:
            bids = counted(len(held[0].submission.changes), self._noun)
            text = f"{held[0].person} sent {bids}, which this caller can approve."
            remedy = ("Read back to approve…", partial(self._read_for_approval, held[0]))
            self.notices.put(HELD, "Awaiting approval.", text, "draft", remedy)
        else:
            self.notices.remove(HELD)

    def _timing(self) -> str:
        clock = self.call.view.clock
        if clock.phase is not Phase.OPEN:
            return f"{self._noun.capitalize()}s are not being taken now."
        left = countdown_text(clock.left_ms(self._session.clock.now_ms()) or 0)
        state = "closes in" if clock.paused_at_ms is None else "is paused at"
        name = self.entry.position.presenter.round_name(clock.round_number)
        return f"{name.capitalize()} {state} {left}."

    def _confirm_selected(self) -> None:
        self.notices.remove(ADVICE)
        self.entry.confirm_selected()
        if not self.entry.selected_ids():
            text = "Select the rows that the caller wants to keep."
            self.notices.put_dismissible(ADVICE, "Nothing to confirm.", text, "draft")
        self.entry.setFocus()

    def _read_back(self) -> None:
        def script() -> Script:
            return self.entry.script(self._session.clock.now_ms())

        self.entry.finish_typing()
        if not self.entry.draft_count():
            text = "Type the caller’s prices first, or choose “Confirm as it stands”."
            self.notices.put_dismissible(ADVICE, "Nothing to read back.", text, "draft")
            return
        self.notices.remove(ADVICE)
        ReadBackDialog(
            self, self.call.view.person, "Enter", self._noun, script, self._timing, self._enter
        )

    def _enter(self, submission: Submission) -> None:
        self._own_ids.add(submission.id)
        self.entry.mark_sent(submission)
        self.call.enter(submission)

    def _read_for_approval(self, held: AwaitingApproval) -> None:
        def script() -> Script:
            gone = (
                "" if held in self.call.view.awaiting_approval else "It no longer awaits approval."
            )
            return Script(self.entry.spoken(held.submission), lambda: held.submission, None, gone)

        def approve(submission: Submission) -> None:
            self._own_ids.add(submission.id)
            self.call.approve(submission.id)

        ReadBackDialog(
            self, self.call.view.person, "Approve", self._noun, script, self._timing, approve
        )

    def _answered(self, submission_id: str, answer: Answer) -> None:
        self.entry.take_answer(submission_id, answer)
        self._held_id = submission_id if isinstance(answer, AwaitingApproval) else None
        self._seen_held = False
        if not isinstance(answer, Refused):
            for change in answer.submission.changes:
                self._changed.pop(change.cmu_id, None)
            self._show_changes()
        if isinstance(answer, Receipt):
            bids = [in_figures(bid) for bid in self.entry.spoken(answer.submission)]
            listed = (
                "; ".join(bids) if len(bids) <= _NAMED_AT_MOST else counted(len(bids), self._noun)
            )
            text = f"Placed at {time_text(answer.accepted_at_ms)}: {listed}."
            title = f"Read out: receipt number {answer.number}."
            self.outcome.put(OUTCOME, title, text, "good")
        elif isinstance(answer, AwaitingApproval):
            text = (
                "Tell the caller that a colleague must approve it before the deadline, online "
                "or by telephone with their own code."
            )
            self.outcome.put(OUTCOME, "It does not count yet.", text, "draft")
        else:
            text = f"Tell the caller: {answer.problems[0].message}"
            self.outcome.put(OUTCOME, "Not placed.", text, "bad")

    def _ask_to_end(self) -> None:
        if unfinished := self.unfinished():
            dialogs.ask(
                self, "End the call?", unfinished, "End it anyway", self.ended.emit, no="Stay"
            )
        else:
            self.ended.emit()
