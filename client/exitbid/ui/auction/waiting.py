"""Counts the bids that have left this desktop and do not count yet, by what they wait for."""

from typing import NamedTuple

from exitbid.bidding.position import AnyPosition
from exitbid.common.text import counted


class Waiting(NamedTuple):
    """How many sent bids wait for a receipt, and how many for approval."""

    for_receipt: int
    for_approval: int

    def phrases(self, noun: str) -> list[str]:
        kinds = (
            (self.for_receipt, f"{noun} has no receipt yet", f"{noun}s have no receipt yet"),
            (self.for_approval, f"{noun} awaits approval", f"{noun}s await approval"),
        )
        return [counted(*kind) for kind in kinds if kind[0]]


def waiting(position: AnyPosition) -> Waiting:
    unit_state = [position.unit_state(cmu_id) for cmu_id in position.unconfirmed]
    held = sum(each.unconfirmed == each.awaiting_approval for each in unit_state)
    return Waiting(len(unit_state) - held, held)
