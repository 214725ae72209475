"""Counts what is waiting to be sent or to count, and the bar that says so and sends it."""

from typing import NamedTuple

from PySide6.QtGui import QAction

from exitbid.bidding.estimate import marked
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import open_round
from exitbid.bidding.rows import too_late_by_estimate
from exitbid.common.london import time_text
from exitbid.common.text import counted
from exitbid.ui.kit.tabbed_screen import Footer
from exitbid.ui.kit.widgets import action_button


class Waiting(NamedTuple):
    """How many bids have left this desktop and do not count yet, by what they wait for."""

    for_receipt: int
    for_confirmation: int
    """Telephoned, with a receipt's number that was read out and that the server has not shown."""
    for_approval: int

    def phrases(self, noun: str) -> list[str]:
        kinds = (
            (self.for_receipt, f"{noun} has no receipt yet", f"{noun}s have no receipt yet"),
            (
                self.for_confirmation,
                f"telephoned {noun} is not yet confirmed",
                f"telephoned {noun}s are not yet confirmed",
            ),
            (self.for_approval, f"{noun} awaits approval", f"{noun}s await approval"),
        )
        return [counted(*kind) for kind in kinds if kind[0]]


def waiting(position: Position) -> Waiting:
    units = [position.unit_state(cmu_id) for cmu_id in position.unconfirmed]
    unheld = [each for each in units if each.unconfirmed != each.awaiting_approval]
    read_out = sum(bool(each.telephoned and each.telephoned.receipt_numbers) for each in unheld)
    return Waiting(
        for_receipt=len(unheld) - read_out,
        for_confirmation=read_out,
        for_approval=len(units) - len(unheld),
    )


class SendFooter(Footer):
    """Counts the drafts and the bids that do not count yet, beside Discard and Review."""

    def __init__(self, discard: QAction, review: QAction, prompt: str) -> None:
        super().__init__(action_button(discard))
        self._prompt = prompt
        self.review = action_button(review, "primary")
        self.add(self.review)

    def show_position(self, position: Position, typing_for: str | None) -> None:
        """`typing_for` is the unit whose bid is in an open editor."""
        view = position.expected
        late = sum(
            too_late_by_estimate(position.unit_state(key), each.bid)
            for key, each in (position.readings.items() if position.estimate else ())
            if not each.errors
        )
        faulty = len(position.faulty)
        ready = len(position.readings) - faulty - late
        doubtful, telephoned, held = waiting(position)
        coming = position.presenter.round_name(view.clock.round_number)
        when = "" if open_round(view) else f" when {coming} opens"
        parts = (
            "1 being typed" if typing_for and typing_for not in position.drafts else "",
            f"{counted(ready, 'change')} to send{when}" if ready else "",
            marked(f"{late:,} too late") if late else "",
            f"{faulty:,} to correct" if faulty else "",
            f"{doubtful:,} with no receipt yet" if doubtful else "",
            f"{telephoned:,} telephoned but not yet confirmed" if telephoned else "",
            f"{held:,} awaiting approval" if held else "",
        )
        self.summary.setText((", ".join(filter(None, parts)) or "Nothing to send") + ".")
        if view.receipts:
            last = view.receipts[-1]
            self.note.setText(f"Last receipt {time_text(last.accepted_at_ms)}")
        else:
            self.note.setText("" if any(parts) else self._prompt)
