"""A caller's bids at the desk: the bidder's own checks and wording, in any format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import BidRow, Edit, StyledText, Tone
from exitbid.bidding.local_state import Draft, LocalState
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import UnitState
from exitbid.bidding.review import review_of
from exitbid.contingency.call import CallLine
from exitbid.formats.registry import presenter_of
from exitbid_host.protocol.messages import (
    Answer,
    AnyView,
    Receipt,
    Refused,
    Submission,
    as_telephoned,
)


class CallPosition(Position):
    """A caller's position, where saying a price that already stands is a bid too.

    It keeps a draft that changes nothing: its receipt shuts out every older send.
    """

    def confirm(self, cmu_ids: Iterable[str]) -> None:
        """Drafts these bids exactly as they stand, in place of whatever was typed for them."""
        standing = {cmu_id: self.standing(cmu_id) for cmu_id in cmu_ids}
        self._drafts.change(
            {
                cmu_id: Draft(dict(self.presenter.texts(each.bid)), each.version)
                for cmu_id, each in standing.items()
            }
        )
        self._refresh(standing)

    def unit_state(self, cmu_id: str) -> UnitState:
        unit_state = super().unit_state(cmu_id)
        # A call replaces what awaits approval, so its draft need not wait.
        return replace(unit_state, awaiting_approval=None) if unit_state.draft else unit_state

    def row(self, cmu_id: str) -> BidRow:
        row, reading = super().row(cmu_id), self.readings.get(cmu_id)
        is_plain_draft = row.state.tone is Tone.DRAFT
        if not (is_plain_draft and reading and reading.bid == self.standing(cmu_id).bid):
            return row
        stands = self.unit_state(cmu_id).text(reading.bid)
        return replace(
            row,
            state=StyledText("To confirm", Tone.DRAFT),
            detail=StyledText("Unchanged. Read it back", Tone.DRAFT),
            explanation=StyledText(
                f"What stands: {stands}. Once it is read back and entered it has a new receipt, "
                "and no older send can replace it."
            ),
        )

    def _edited(self, draft: Draft | None, edit: Edit) -> Draft | None:
        edited = super()._edited(draft, edit)
        if edited is None or edit.text.strip():
            return edited
        # Emptying a cell that held nothing is how a slip is cleared, and confirms nothing.
        return super()._without_unchanged(edit.cmu_id, edited)

    def _without_unchanged(self, cmu_id: str, draft: Draft) -> Draft | None:
        return draft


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
        self.position = CallPosition(view, LocalState(), presenter_of(view.auction))
        self.position.changed.add(lambda _: self.changed.emit())

    def edit_actions(self) -> list[QAction | None]:
        raise NotImplementedError

    def finish_typing(self) -> None:
        raise NotImplementedError

    def selected_ids(self) -> list[str]:
        raise NotImplementedError

    def confirm_selected(self) -> None:
        self.finish_typing()
        self.position.confirm(self.selected_ids())

    def draft_count(self) -> int:
        return len(self.position.drafts)

    def script(self, now_ms: int) -> Script:
        review = review_of(self.position, now_ms)
        bids = tuple(
            self._spoken(line.cmu.cmu_id, line.bid, self._cancelled_by(line.cmu.cmu_id))
            for line in review.lines
        )
        obstacle = ""
        if review.closed:
            obstacle = review.closed.message
        elif review.left_out:
            # The caller would take a part for the whole.
            fault = review.left_out[0]
            obstacle = f"Correct or clear {fault.cmu_id} first. {fault.message}"
        elif not bids:
            obstacle = "There is nothing to enter."
        return Script(
            bids,
            lambda: as_telephoned(review.submission({}), self.position.view.restoration),
            review,
            obstacle,
        )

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
            # From here the server's view says whether it waits, counts or has lapsed.
            self.position.outbox.pop(submission_id, None)

    def _cancelled_by(self, cmu_id: str) -> str:
        """What a telephone bid for this CMU would do to the sends that await approval."""
        said = []
        for held in self.position.view.awaiting_approval:
            bids = {change.cmu_id: change.bid for change in held.submission.changes}
            if cmu_id in bids:
                listed = self.position.listed(bids)
                said.append(f"It cancels all that {held.person} sent for approval ({listed}).")
        return " ".join(said)

    def _spoken(self, cmu_id: str, bid: object, caution: str = "") -> CallLine:
        unit_state, view = self.position.unit_state(cmu_id), self.position.view
        presenter, stands = unit_state.presenter, unit_state.standing.bid
        is_urgent = presenter.takes_effect_now(unit_state, stands, bid, view.clock.round_number)
        warnings = (
            unit_state.reading.warnings
            if unit_state.reading and unit_state.reading.bid == bid
            else ()
        )
        if bid == stands:
            effect = "This confirms what stands. No older send can then replace it."
        else:
            effect = (
                f"It replaces {unit_state.text(stands)}." if unit_state.standing.version else ""
            )
        said = (
            f"{unit_state.changed_by} has just changed this {presenter.noun}."
            if unit_state.changed_by
            else "",
            *unit_state.sentences(bid),
            presenter.final_caution if is_urgent else "",
            *(warning.message for warning in warnings),
            effect,
            caution,
        )
        meaning = " ".join(filter(None, said))
        return CallLine(
            cmu_id,
            cmu_id,
            tuple(presenter.phrases(unit_state.cmu, bid, stands)),
            meaning,
            is_urgent,
        )
