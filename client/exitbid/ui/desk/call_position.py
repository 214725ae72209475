"""A caller's position at the desk, where saying a price that already stands is a bid too."""

from collections.abc import Iterable
from dataclasses import replace

from exitbid.bidding.bid_table import BidRow, Edit, StyledText, Tone
from exitbid.bidding.local_state import Draft
from exitbid.bidding.position import Position
from exitbid.bidding.rows import UnitState


class CallPosition(Position):
    """It keeps a draft that changes nothing: its receipt shuts out every older send."""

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
