"""What a rehearsal stores of its drills: those that wait, the state of the line, and the log."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid.storage.documents import Store, load_document
from exitbid_engine.stored import added
from exitbid_host.protocol.messages import Submission

DOCUMENT = "drills"
_VERSION = 1


class DrillKind(StrEnum):
    """What a line in the drills' log records."""

    DRILL = "drill"
    """A drill begins. Its round gets a verdict."""
    STEP = "step"
    SLIP = "slip"
    """It cost time, or would have."""
    PLACED = "placed"
    MISSED = "missed"
    STOPPED = "stopped"
    """The bidder kept a mistaken send from counting."""
    LANDED = "landed"
    """A mistaken send counted."""
    STOOD = "stood"
    """A bid of that send had not been replaced by the close."""
    CLOSED = "closed"
    """The round is over, and all that it missed has been noted."""


@dataclass(frozen=True, slots=True)
class Moment:
    """One line in the drills' log: what happened, and how much of the round was left."""

    kind: DrillKind
    round_number: int
    at_ms: int
    left_ms: int
    """Of the round, by the server's deadline as it then stood."""
    text: str
    last_round: int = added(0)
    """Of a drill that lasts beyond its own round."""
    submission_id: str = added("")


@dataclass(frozen=True, slots=True)
class Cut:
    """An outage that a drill has begun."""

    round_number: int
    """The line comes back when this round closes, at the latest."""
    began_ms: int
    speed_before: int
    lasts_ms: int | None = None


@dataclass(frozen=True, slots=True)
class Surprise:
    """An outage that is still to come: its round, and how much of that round will be left."""

    round_number: int
    left_ms: int


@dataclass(frozen=True, slots=True)
class HeldSend:
    """A send that has left the desktop and has yet to reach the server."""

    submission: Submission
    lands_ms: int
    speed_before: int


@dataclass(frozen=True, slots=True)
class DrillRecord:
    """What a rehearsal stores of its drills: those that wait, any outage, and the log."""

    cut: Cut | None = None
    surprise: Surprise | None = None
    loses_receipt: bool = False
    colleague_bids: bool = False
    log: tuple[Moment, ...] = ()
    version: int = _VERSION
    holds_send: bool = added(False)
    held: HeldSend | None = added(None)


def load_drills(store: Store) -> DrillRecord:
    return load_document(store, DOCUMENT, DrillRecord, _VERSION) or DrillRecord()
