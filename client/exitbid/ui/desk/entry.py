"""A caller's bids at the desk: the bidder's own checks and wording, in any format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from exitbid.bidding.call import CallLine
from exitbid.bidding.position import AnyPosition, Position
from exitbid.bidding.review import review_of
from exitbid.bidding.work import Work
from exitbid_host.protocol import Answer, AnyView, Receipt, Refused, Submission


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
    """Shows one group's bids during a call, and holds what is typed for it.

    A format's own offers no import: a telephone bid is what the caller says, never a file.
    """

    changed = Signal()

    def __init__(self, view: AnyView) -> None:
        super().__init__()
        self.position: AnyPosition = Position(view, Work())
        self.position.changed.add(lambda _: self.changed.emit())

    def edit_actions(self) -> list[QAction | None]:
        raise NotImplementedError

    def finish_typing(self) -> None:
        raise NotImplementedError

    def draft_count(self) -> int:
        return len(self.position.drafts)

    def script(self, now_ms: int) -> Script:
        review = review_of(self.position, now_ms)
        bids = tuple(self._spoken(line.cmu.cmu_id, line.bid) for line in review.lines)
        obstacle = ""
        if review.closed:
            obstacle = review.closed.message
        elif review.left_out:
            # The caller would take a part for the whole.
            fault = review.left_out[0]
            obstacle = f"Correct or clear {fault.cmu_id} first. {fault.message}"
        elif not bids:
            obstacle = "Nothing differs from what stands."
        return Script(bids, partial(review.submission, {}), review, obstacle)

    def spoken(self, submission: Submission) -> tuple[CallLine, ...]:
        return tuple(self._spoken(change.cmu_id, change.bid) for change in submission.changes)

    def take_view(self, view: AnyView) -> None:
        self.position.take_view(view)

    def mark_sent(self, submission: Submission) -> None:
        self.position.put_in_outbox(submission)

    def take_answer(self, submission_id: str, answer: Answer) -> None:
        if isinstance(answer, Receipt):
            self.position.take_receipt(answer)
        elif isinstance(answer, Refused) and submission_id in self.position.outbox:
            self.position.take_refusal(submission_id, answer.problems)
        else:
            # From here the host's view says whether it waits, counts or has lapsed.
            self.position.outbox.pop(submission_id, None)

    def _spoken(self, cmu_id: str, bid: object) -> CallLine:
        facts, view = self.position.facts(cmu_id), self.position.view
        dialect, stands = facts.dialect, facts.standing.bid
        is_urgent = dialect.takes_effect_now(facts, stands, bid, view.clock.round_number)
        warnings = facts.reading.warnings if facts.reading and facts.reading.bid == bid else ()
        said = (
            f"{facts.changed_by} has just changed this {dialect.noun}." if facts.changed_by else "",
            *facts.sentences(bid),
            dialect.final_caution if is_urgent else "",
            *(warning.message for warning in warnings),
            f"It replaces {facts.text(stands)}." if facts.standing.version else "",
        )
        meaning = " ".join(filter(None, said))
        return CallLine(
            cmu_id, cmu_id, tuple(dialect.phrases(facts.cmu, bid, stands)), meaning, is_urgent
        )
