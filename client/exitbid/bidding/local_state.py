"""What a desktop stores of its own part in an auction: all that the server has not confirmed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from exitbid.storage.documents import Store, load_document
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.limits import Limits
from exitbid_engine.problems import Problem
from exitbid_engine.stored import added
from exitbid_host.protocol.formats import ABid, B
from exitbid_host.protocol.messages import Receipt, Submission

LOCAL_STATE_DOCUMENT = "work"
_VERSION = 1


@dataclass(frozen=True, slots=True)
class Draft:
    """What has been typed for one unit and not yet sent."""

    texts: Mapping[str, str]
    """Only the fields that differ from the standing bid, as typed."""
    base_version: int
    """The standing bid's version when drafting began."""
    returned: Problem | None = None
    """Why a send came back."""


@dataclass(frozen=True, slots=True)
class Outgoing:
    """A submission that the server has neither accepted nor refused, as far as we know."""

    submission: Submission
    drafts: Mapping[str, Draft]
    telephoned_since: tuple[str, ...] = ()
    """Those of its CMUs that a later call has replaced."""
    released: bool = True
    """False until its save is known to have worked. A save that fails can still reach the disk,
    and what the user was told was not sent must not go out at the next start."""
    taken_back: bool = added(False)
    typed_over: bool = added(False)
    """The user has since typed for one of its CMUs, so it is not sent again by itself."""
    replaces_lost_bid: bool = added(False)
    """A restored server may give that bid's version to a later bid, which this would overwrite."""

    @property
    def bids(self) -> dict[str, Any]:
        return {change.cmu_id: change.bid for change in self.submission.changes}

    @property
    def not_telephoned(self) -> list[str]:
        return [cmu_id for cmu_id in self.drafts if cmu_id not in self.telephoned_since]

    @property
    def is_withdrawn(self) -> bool:
        """The user no longer wants it to count."""
        return self.taken_back or self.replaced_by_telephone

    @property
    def replaced_by_telephone(self) -> bool:
        return bool(self.telephoned_since)


@dataclass(frozen=True, slots=True)
class Telephoned(Generic[B]):
    """A bid that the user says was placed by telephone."""

    bid: ABid[B]
    contradicted: bool = False
    """The server has answered since the call, and holds something else."""
    receipt_numbers: str = added("")
    """As the auctioneer read them out."""


@dataclass(frozen=True, slots=True)
class PlanSnapshot:
    """The plan that this auction's bids are compared with."""

    name: str
    cmus: tuple[Cmu, ...]
    bids: Mapping[str, Bid]
    limits: Mapping[str, Limits]


@dataclass(frozen=True, slots=True)
class Attempt:
    """A line of the log that shows what this desktop tried, and when."""

    desktop_time_ms: int
    host_time_ms: int
    event: str
    detail: str = ""
    submission_id: str = ""


@dataclass(frozen=True, slots=True)
class LocalState:
    """What this desktop stores of one auction: its drafts, outbox, receipts and log."""

    version: int = _VERSION
    drafts: Mapping[str, Draft] = field(default_factory=dict)
    outbox: tuple[Outgoing, ...] = ()
    receipts: tuple[Receipt, ...] = ()
    """Those behind the standing bids, since the next start may have only an older view."""
    telephoned: Mapping[str, Telephoned] = field(default_factory=dict)
    guide: PlanSnapshot | None = None
    """The plan that the bidder follows, under the name that stored documents give it."""
    log: tuple[Attempt, ...] = ()
    disowned: tuple[Receipt, ...] = ()
    """Signed by the server and since gone from its record. They are the bidder's proof."""


def load_local_state(store: Store) -> LocalState:
    return load_document(store, LOCAL_STATE_DOCUMENT, LocalState, _VERSION) or LocalState()
