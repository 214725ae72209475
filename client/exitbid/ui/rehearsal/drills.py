"""The Drills menu, the banner's controls for it, and what the screen says of a drill."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLayout, QMenu, QWidget

from exitbid.rehearsal.drills.director import (
    EXTENSION_MINUTES,
    LOST_RECEIPT_MS,
    OUTAGE_ROUNDS,
    Drills,
)
from exitbid.rehearsal.drills.record import DrillKind
from exitbid.rehearsal.drills.results import DrillResult, overall
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.widgets import STRETCH, action, button, label, row
from exitbid.ui.rehearsal.drill_debrief import TONES, DrillDebrief, verdict_tone
from exitbid.ui.shell import Shell

_CUT = "To practise a call, type a price in the table, then choose “Bid by telephone…”."
_SURPRISE = "The line will fail without warning. Have your codes printed."
_RECEIPT = f"Send a change. Its receipt will be lost for {LOST_RECEIPT_MS // 1000} seconds."
_MISTAKE = "Send a price that you do not mean. Then take it back, or telephone."
_COLLEAGUE = "Send a change. A colleague will get in just ahead of you."


class DrillControls(QMenu):
    """The Drills menu, with the banner's controls for a drill.

    Put `entries` in the menu bar and `banner_controls` in the banner.
    """

    def __init__(
        self, screen: QWidget, shell: Shell, notices: Notices, drills: Drills, noun: str
    ) -> None:
        super().__init__(screen)
        self._screen, self._shell, self._notices, self._drills = screen, shell, notices, drills
        self._is_over = False
        self._judged_round = 0
        self.cut = action(self, "&Cut the line now, to bid by telephone", self._cut)
        self.outage = action(self, f"Cut the line f&or {OUTAGE_ROUNDS} rounds", drills.begin_outage)
        self.outage.setVisible(drills.has_rounds)
        self.restore = action(self, "&Restore the line", drills.restore)
        self.surprise = self._switch(
            "Cut the line at a &surprise moment", drills.set_surprise, _SURPRISE
        )
        self.receipt = self._switch("&Lose the next receipt", drills.set_loses_receipt, _RECEIPT)
        self.mistake = self._switch("Hold up a &mistaken send", drills.set_holds_send, _MISTAKE)
        self.colleague = self._switch(
            f"&Have a colleague {noun} at the same time", drills.set_colleague_bids, _COLLEAGUE
        )
        self.extend = action(
            self, f"&Extend the deadline by {EXTENSION_MINUTES} minutes", self._extend
        )
        self.debrief = action(self, "Drill &debrief…", self.show_debrief)
        self.entries: list[QAction | None] = [
            self.cut,
            self.outage,
            self.surprise,
            self.restore,
            None,
            self.receipt,
            self.mistake,
            self.colleague,
            self.extend,
            None,
            self.debrief,
        ]
        for entry in self.entries:
            if entry:
                self.addAction(entry)
            else:
                self.addSeparator()
        self.button = button("Drills  ▾")
        self.button.setMenu(self)
        self.banner_controls = (self.restore, self.button)
        drills.changed.add(self._refresh)
        drills.round_judged.add(self._tell_verdict)
        drills.send_judged.add(self._tell_landing)
        self._refresh()

    def follow_auction(self, open_round: int | None, is_over: bool) -> None:
        """Call it when the round changes."""
        if open_round and open_round > self._judged_round + 1:
            self._notices.remove("drill")
        self._is_over = is_over
        self.button.setVisible(not is_over)
        self._refresh()

    def show_debrief(self) -> None:
        self._notices.remove("drill")
        DrillDebrief(self._screen, self._shell, self._drills.verdicts()).open()

    def summary(self) -> QLayout | None:
        """A line for the auction's own debrief, if there was a drill."""
        self._drills.tick()
        if not (drilled := self._drills.verdicts()):
            return None
        worst = max(drilled, key=lambda verdict: verdict.went_wrong)
        said = label(f"Drills: {overall(drilled)}", verdict_tone(worst), bold=True)
        return row(said, button("Drill debrief…", self.show_debrief, "link"), STRETCH)

    def _switch(self, text: str, set_to: Callable[[bool], object], advice: str) -> QAction:
        def switched() -> None:
            set_to(made.isChecked())
            if made.isChecked():
                self._shell.show_toast(advice)

        made = action(self, text, switched)
        made.setCheckable(True)
        return made

    def _cut(self) -> None:
        self._drills.cut()
        self._shell.show_toast(_CUT)

    def _extend(self) -> None:
        unheard = " This computer has not heard." if self._drills.record.cut else ""
        said = f"The auctioneer has extended the deadline by {EXTENSION_MINUTES} minutes.{unheard}"
        failed = partial(self._shell.show_error, "The deadline was not extended")
        self._drills.extend(partial(self._shell.show_toast, said), failed)

    def _refresh(self) -> None:
        record, in_round = self._drills.record, self._drills.in_round
        self.cut.setEnabled(in_round and not record.cut)
        self.outage.setEnabled(self.cut.isEnabled())
        self.restore.setVisible(record.cut is not None)
        self.extend.setEnabled(in_round)
        self.debrief.setEnabled(bool(record.log))
        for switch, is_on in (
            (self.surprise, record.surprise is not None),
            (self.receipt, record.loses_receipt),
            (self.mistake, record.holds_send),
            (self.colleague, record.colleague_bids),
        ):
            switch.setChecked(is_on)
            switch.setEnabled(not self._is_over)
        if record.cut or record.held:
            self._notices.remove("drill")

    def _tell_landing(self, kind: DrillKind, text: str) -> None:
        # With the line down a bidder would not know, so the debrief tells it.
        if not self._drills.record.cut:
            self._judged_round = self._drills.auction_clock.round_number
            advice = " Put it right before the close." if kind is DrillKind.LANDED else ""
            self._notices.put("drill", "Mistaken send.", text + advice, TONES[kind])

    def _tell_verdict(self, verdict: DrillResult) -> None:
        self._judged_round = verdict.rounds[-1]
        remedy = ("Drill debrief…", self.show_debrief)
        self._notices.put("drill", verdict.headline, verdict.summary, verdict_tone(verdict), remedy)
