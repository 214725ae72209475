"""What the telephone needs of an auction format's bid-entry widget."""

from collections.abc import Callable
from dataclasses import dataclass, field

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from exitbid.bidding.call import CallLine
from exitbid_host.protocol import Answer, BidderView, Submission


@dataclass(frozen=True, slots=True)
class Script:
    """What is read back to the caller. If it changes, it must be read again."""

    bids: tuple[CallLine, ...]
    submission: Callable[[], Submission] = field(compare=False)
    basis: object = None
    """Whatever else the reading depends on."""
    obstacle: str = ""
    """Why it cannot be entered now."""


class BidEntry(QWidget):
    """Shows one group's bids during a call, and holds what is typed for it."""

    changed = Signal()

    def edit_actions(self) -> list[QAction | None]:
        raise NotImplementedError

    def draft_count(self) -> int:
        raise NotImplementedError

    def finish_typing(self) -> None:
        raise NotImplementedError

    def script(self, now_ms: int) -> Script:
        """Of the drafts."""
        raise NotImplementedError

    def spoken(self, submission: Submission) -> tuple[CallLine, ...]:
        raise NotImplementedError

    def take_view(self, view: BidderView) -> None:
        raise NotImplementedError

    def mark_sent(self, submission: Submission) -> None:
        raise NotImplementedError

    def take_answer(self, submission_id: str, answer: Answer) -> None:
        raise NotImplementedError
