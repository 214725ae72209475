"""What a rehearsal stores of its drills: those that wait, the state of the line, and the log."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid.bidding.documents import load_document
from exitbid.bidding.store import Store

DOCUMENT = "drills"
_VERSION = 1


class Kind(StrEnum):
    DRILL = "drill"
    """A drill begins. Its round gets a verdict."""
    STEP = "step"
    SLIP = "slip"
    """It cost time, or would have."""
    PLACED = "placed"
    MISSED = "missed"
    CLOSED = "closed"
    """The round is over, and all that it missed has been noted."""


@dataclass(frozen=True, slots=True)
class Moment:
    kind: Kind
    round_number: int
    at_ms: int
    left_ms: int
    """Of the round, by the host's deadline as it then stood."""
    text: str


@dataclass(frozen=True, slots=True)
class Cut:
    round_number: int
    """The line comes back when this round closes, at the latest."""
    began_ms: int
    speed_before: int
    lasts_ms: int | None = None


@dataclass(frozen=True, slots=True)
class Surprise:
    round_number: int
    left_ms: int


@dataclass(frozen=True, slots=True)
class DrillRecord:
    cut: Cut | None = None
    surprise: Surprise | None = None
    loses_receipt: bool = False
    colleague_bids: bool = False
    log: tuple[Moment, ...] = ()
    version: int = _VERSION


def load_drills(store: Store) -> DrillRecord:
    return load_document(store, DOCUMENT, DrillRecord, _VERSION) or DrillRecord()
