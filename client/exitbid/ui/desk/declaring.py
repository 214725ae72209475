"""Asks before a result is published, made final, cancelled or annulled."""

from functools import partial

from PySide6.QtWidgets import QWidget

from exitbid.ui.desk.parts import DeskDialog
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.kit.widgets import label, text_field
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import Standing
from exitbid_host.protocol.texts import require_text

VERBS = {
    Standing.PROVISIONAL: "Publish provisional results",
    Standing.FINAL: "Make the results final",
    Standing.CANCELLED: "Cancel the auction",
    Standing.ANNULLED: "Annul the auction",
}
_EFFECTS = {
    Standing.PROVISIONAL: "Each group is told the price and its own awards, and the lottery seed "
    "is published. The results can still be annulled.",
    Standing.FINAL: "Bidders are told that their results are final. After this the auction "
    "cannot be annulled.",
    Standing.CANCELLED: "Bidding stops at once, and nobody gets an agreement.",
    Standing.ANNULLED: "The result is set aside, and nobody gets an agreement.",
}


class DeclareDialog(DeskDialog):
    """Asks before a result is published, made final, cancelled or annulled."""

    def __init__(self, parent: QWidget, session: DeskSession, standing: Standing) -> None:
        super().__init__(parent, session, f"{VERBS[standing]}?", VERBS[standing])
        self._standing = standing
        self._needs_reason = standing in (Standing.CANCELLED, Standing.ANNULLED)
        self.reason = text_field("Reason", "The reason, which every bidder will see")
        self.reason.textChanged.connect(self.recheck)
        effect = label(f"{_EFFECTS[standing]} This cannot be undone.", wrap=True)
        self.show_form(effect, *([self.reason] if self._needs_reason else []))
        if self._needs_reason:
            self.reason.setFocus()

    def check(self, overview: Overview) -> None:
        if self._standing not in overview.next_standings:
            message = "The auction has moved on since you opened this. Go back and see."
            raise Refusal(Problem("out-of-order", message))
        if self._needs_reason:
            if not self.reason.text().strip():
                raise Refusal(Problem("no-reason", "Give a reason to go on."))
            require_text(self.reason.text(), "The reason")

    def submit(self) -> None:
        declare = partial(self.session.client.declare, self._standing, self.reason.text().strip())
        self.send("The declaration", declare)
