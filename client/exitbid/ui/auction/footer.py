"""The bar that says what is waiting to be sent, and sends it."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from exitbid.bidding.position import AnyPosition
from exitbid.bidding.presenter import open_round
from exitbid.common.london import time_text
from exitbid.common.text import counted
from exitbid.ui.auction.waiting import waiting
from exitbid.ui.kit.widgets import OneLine, action_button, label, row


class Footer(QFrame):
    """The bar that counts the drafts and sends, with buttons to discard and to review."""

    def __init__(self, discard: QAction, review: QAction, prompt: str) -> None:
        super().__init__()
        self._prompt = prompt
        self.setProperty("kind", "footer")
        self.summary, self.last_receipt = label(bold=True), OneLine("", "muted")
        self.review = action_button(review, "primary")
        layout = row(self.summary, 6, self.last_receipt, action_button(discard), self.review)
        layout.setStretchFactor(self.last_receipt, 1)
        layout.setContentsMargins(18, 8, 16, 8)
        self.setLayout(layout)

    def show_position(self, position: AnyPosition, typing_for: str | None) -> None:
        """`typing_for` is the unit whose bid is in an open editor."""
        view = position.expected
        faulty = sum(1 for reading in position.readings.values() if reading.errors)
        ready, (doubtful, held) = len(position.readings) - faulty, waiting(position)
        coming = position.presenter.round_name(view.clock.round_number)
        when = "" if open_round(view) else f" when {coming} opens"
        parts = (
            "1 being typed" if typing_for and typing_for not in position.drafts else "",
            f"{counted(ready, 'change')} to send{when}" if ready else "",
            f"{faulty:,} to correct" if faulty else "",
            f"{doubtful:,} with no receipt yet" if doubtful else "",
            f"{held:,} awaiting approval" if held else "",
        )
        self.summary.setText((", ".join(filter(None, parts)) or "Nothing to send") + ".")
        if view.receipts:
            last = view.receipts[-1]
            self.last_receipt.setText(f"Last receipt {time_text(last.accepted_at_ms)}")
        else:
            self.last_receipt.setText("" if any(parts) else self._prompt)
