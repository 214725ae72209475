"""An identified caller's page: the group's bids, the read-back and the receipt."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from exitbid.bidding.meaning import countdown_text, counted
from exitbid.london import time_text
from exitbid.ui import dialogs, theme
from exitbid.ui.desk.call import OpenCall
from exitbid.ui.desk.entry import BidEntry, Script
from exitbid.ui.desk.link import Link
from exitbid.ui.desk.read_back import ReadBackDialog, in_figures
from exitbid.ui.notices import Notices
from exitbid.ui.widgets import OneLine, action, action_button, button, column, row
from exitbid_engine.clock import Phase
from exitbid_host.protocol import Answer, AwaitingApproval, Receipt, Submission

OUTCOME, HELD = "outcome", "held"

_NAMED_AT_MOST = 4


class CallPage(QWidget):
    ended = Signal()

    def __init__(self, link: Link, call: OpenCall, entry: BidEntry) -> None:
        super().__init__()
        self._link, self.call, self.entry = link, call, entry
        self._noun = entry.position.dialect.noun
        self.who = OneLine(
            f"On the line: {call.view.person}, for {call.view.group}. Code accepted."
        )
        self.who.setFont(theme.font(theme.LARGE, bold=True))
        self.notices = Notices()
        self._held_id: str | None = None
        self._seen_held = False
        self.read_back = action(self, "&Read back…", self._read_back, "Ctrl+Return", "Ctrl+Enter")
        self.addAction(self.read_back)
        self.end = button("End the call", self._ask_to_end)
        bar = row(self.who, self.end, action_button(self.read_back, "primary"))
        bar.setStretchFactor(self.who, 1)
        layout = column(bar, self.notices, entry, gap=6)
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
        for control in (self.read_back, self.end):
            control.setEnabled(not call.is_sending)
        if call.is_in_doubt:
            text = "It may or may not count. Keep the caller on the line: the host is being asked."
            self.notices.put(OUTCOME, "No answer yet.", text, "bad")
        elif call.is_sending:
            self.notices.put(OUTCOME, "Entering…", "It does not count until there is a receipt.")
        self._follow_own_held()
        self._offer_approval()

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
            self.notices.put(OUTCOME, "Not placed.", text, "bad")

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
        left = countdown_text(clock.left_ms(self._link.clock.now_ms()) or 0)
        state = "closes in" if clock.paused_at_ms is None else "is paused at"
        name = self.entry.position.dialect.round_name(clock.round_number)
        return f"{name.capitalize()} {state} {left}."

    def _read_back(self) -> None:
        def script() -> Script:
            return self.entry.script(self._link.clock.now_ms())

        self.entry.finish_typing()
        if not self.entry.draft_count():
            text = "Type the caller’s prices first."
            self.notices.put_dismissible("advice", "Nothing to read back.", text, "draft")
            return
        self.notices.remove("advice")
        ReadBackDialog(
            self, self.call.view.person, "Enter", self._noun, script, self._timing, self._enter
        )

    def _enter(self, submission: Submission) -> None:
        self.entry.mark_sent(submission)
        self.call.enter(submission)

    def _read_for_approval(self, held: AwaitingApproval) -> None:
        def script() -> Script:
            gone = (
                "" if held in self.call.view.awaiting_approval else "It no longer awaits approval."
            )
            return Script(self.entry.spoken(held.submission), lambda: held.submission, None, gone)

        def approve(submission: Submission) -> None:
            self.call.approve(submission.id)

        ReadBackDialog(
            self, self.call.view.person, "Approve", self._noun, script, self._timing, approve
        )

    def _answered(self, submission_id: str, answer: Answer) -> None:
        self.entry.take_answer(submission_id, answer)
        self._held_id = submission_id if isinstance(answer, AwaitingApproval) else None
        self._seen_held = False
        if isinstance(answer, Receipt):
            bids = [in_figures(bid) for bid in self.entry.spoken(answer.submission)]
            listed = (
                "; ".join(bids) if len(bids) <= _NAMED_AT_MOST else counted(len(bids), self._noun)
            )
            text = f"Placed at {time_text(answer.accepted_at_ms)}: {listed}."
            self.notices.put(OUTCOME, f"Read out: receipt number {answer.number}.", text, "good")
        elif isinstance(answer, AwaitingApproval):
            text = (
                "Tell the caller that a colleague must approve it before the deadline, online "
                "or by telephone with their own code."
            )
            self.notices.put(OUTCOME, "It does not count yet.", text, "draft")
        else:
            text = f"Tell the caller: {answer.problems[0].message}"
            self.notices.put(OUTCOME, "Not placed.", text, "bad")

    def _ask_to_end(self) -> None:
        if unfinished := self.unfinished():
            dialogs.ask(
                self, "End the call?", unfinished, "End it anyway", self.ended.emit, no="Stay"
            )
        else:
            self.ended.emit()
