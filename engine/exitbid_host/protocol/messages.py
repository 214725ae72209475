"""What a bidder and the host say to each other, in process and over the wire alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Generic, TypeAlias

from exitbid_engine.clock import Clock
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.bids import NO_BID
from exitbid_engine.problems import Problem
from exitbid_engine.stored import added
from exitbid_host.protocol.formats import A, ABid, AClearing, AnAuction, AnAward, AUnit, B, C, U, W

REHEARSAL_PREFIX = "rehearsal-"


def is_rehearsal(auction_id: str) -> bool:
    """The id says so because every receipt signs it. A new field would fail an older desktop."""
    return auction_id.startswith(REHEARSAL_PREFIX)


@dataclass(frozen=True, slots=True)
class BidChange(Generic[B]):
    """A new bid for one CMU, and the version that it replaces."""

    cmu_id: str
    replaces_version: int
    """The version of the standing bid that the sender saw; 0 before the CMU's first bid."""
    bid: ABid[B]
    acknowledgement: str | None = None
    """The sender's reason for going outside the company's own limits."""


@dataclass(frozen=True, slots=True)
class Submission(Generic[B]):
    """Bids sent together, all or nothing. The sender makes the id and stores it before sending."""

    id: str
    round_number: int
    changes: tuple[BidChange[B], ...]


class Channel(StrEnum):
    """How a bid reached the server."""

    ONLINE = "online"
    TELEPHONE = "telephone"


@dataclass(frozen=True, slots=True)
class Receipt(Generic[B]):
    """The server's word that a submission is committed. It says nothing of any other group."""

    auction_id: str
    number: int
    """Counts this group's receipts, from 1."""
    group: str
    person: str
    channel: Channel
    accepted_at_ms: int
    submission: Submission[B]
    entered_by: str | None = None
    """The auctioneer who took a telephone bid."""
    approved_by: str | None = None
    signature: str = ""


@dataclass(frozen=True, slots=True)
class Refused:
    """The final answer to a submission that changed nothing and never will."""

    problems: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class AwaitingApproval(Generic[B]):
    """A submission held for a second person.

    It does not count, and lapses when its round closes.
    """

    submission: Submission[B]
    person: str
    received_at_ms: int
    entered_by: str | None = None
    """The auctioneer who took it by telephone."""


Answer = Receipt | Refused | AwaitingApproval


@dataclass(frozen=True, slots=True)
class StandingBid(Generic[B]):
    """The bid that counts for a CMU now, with the receipt that placed it."""

    bid: ABid[B] = NO_BID  # type: ignore[assignment]
    version: int = 0
    receipt_number: int = 0


@dataclass(frozen=True, slots=True)
class Message:
    """A message between the auctioneer and bidders."""

    sent_at_ms: int
    sender: str
    text: str
    from_auctioneer: bool
    to_everyone: bool = False


class Standing(StrEnum):
    """How far a result can be relied on."""

    PROVISIONAL = "provisional"
    FINAL = "final"
    CANCELLED = "cancelled"
    ANNULLED = "annulled"


@dataclass(frozen=True, slots=True)
class GroupResult(Generic[C, W]):
    """The result, as one bidding group may know it."""

    standing: Standing
    clearing: AClearing[C] | None = None
    awards: tuple[AnAward[W], ...] = ()
    """This group's own awards."""
    reason: str = ""
    """Why the auction was cancelled, annulled or postponed."""

    @property
    def is_void(self) -> bool:
        """Whether the auctioneer cancelled or annulled the auction."""
        return self.standing in (Standing.CANCELLED, Standing.ANNULLED)

    @property
    def is_postponed(self) -> bool:
        """Whether the rules called it off. No other result that stands is given a reason."""
        return bool(self.reason) and not self.is_void


class Role(StrEnum):
    """What a person may do in an auction."""

    BIDDER = "bidder"
    AUCTIONEER = "auctioneer"
    MONITOR = "monitor"


@dataclass(frozen=True, slots=True)
class CodeSheet:
    """A person's Offline Verification Codes. The server hands them over once and keeps none."""

    number: int
    issued_at_ms: int
    codes: tuple[str, ...] = field(repr=False)
    """The codes in the order of their use."""


@dataclass(frozen=True, slots=True)
class SheetStatus:
    """How far a person's latest sheet of codes has been used."""

    number: int
    """Counts this person's sheets, from 1. Only the latest works."""
    next_code_number: int
    """The next code's number, from 1. Above `code_count` when the sheet is used up."""
    code_count: int
    """How many codes it has. 0 if it was issued after the backup now in use."""
    blocked: bool = False


@dataclass(frozen=True, slots=True)
class CodeReport:
    """What a desktop knows of its owner's codes, for a server that was restored from a backup."""

    sheet_number: int
    used: int
    codes: tuple[str, ...] = field(default=(), repr=False)
    """The sheet's codes, if the desktop holds them, so that one issued since the backup works."""


@dataclass(frozen=True, slots=True)
class CodeReportReply:
    """The server's answer to a `CodeReport`."""

    sheet: SheetStatus | None
    codes_work: bool
    """Whether the report's codes are that sheet's."""


@dataclass(frozen=True, slots=True)
class Colleague:
    """Another Authorised Individual of the same group."""

    name: str
    enrolled: bool


@dataclass(frozen=True, slots=True)
class Restoration:
    """A start from a backup. The server knows nothing of what was done between the two times."""

    backed_up_at_ms: int
    restored_at_ms: int


def as_telephoned(submission: Submission[B], restoration: Restoration | None) -> Submission[B]:
    """After a restoration a call skips versions, since a send may still name a lost bid's."""
    skipped = restoration.restored_at_ms if restoration else 0
    changes = (
        replace(c, replaces_version=c.replaces_version + skipped) for c in submission.changes
    )
    return replace(submission, changes=tuple(changes))


@dataclass(frozen=True, slots=True)
class BidderView(Generic[A, U, B, C, W]):
    """Everything that the rules let one bidding group know."""

    auction_id: str
    revision: int
    """Rises when this view changes, and only then: it must not count other groups' actions."""
    auction: AnAuction[A]
    group: str
    person: str
    cmus: tuple[AUnit[U], ...]
    bids: Mapping[str, StandingBid[B]]
    clock: Clock
    announcements: tuple[Announcement, ...]
    receipts: tuple[Receipt[B], ...] = ()
    awaiting_approval: tuple[AwaitingApproval[B], ...] = ()
    messages: tuple[Message, ...] = ()
    result: GroupResult[C, W] | None = None
    """The result. None until it is published, which may be some time after the last round."""
    requires_approval: bool = False
    colleagues: tuple[Colleague, ...] = ()
    """The group's other Authorised Individuals."""
    sheet: SheetStatus | None = None
    lottery_seed_hash: str = ""
    lottery_seed: str | None = None
    """The seed that breaks ties, once it is published with the results."""
    host_key: str = ""
    """The public key that signs receipts."""
    restoration: Restoration | None = added(None)
    """The latest restoration from a backup, if there has been one."""


AnyView: TypeAlias = BidderView[Any, Any, Any, Any, Any]


@dataclass(frozen=True, slots=True)
class Update:
    """The reply to a long poll: the server's time, and the view if it has changed."""

    host_time_ms: int
    view: BidderView | None
    """The new view. None when nothing has changed since the revision that was named."""
    trouble: Problem | None = added(None)
    """Why the server cannot write its journal, and so can take no bid, while that lasts."""


@dataclass(frozen=True, slots=True)
class PublicView(Generic[A, C]):
    """What anyone may know."""

    auction_id: str
    host_key: str
    host_time_ms: int
    auction: AnAuction[A]
    clock: Clock
    announcements: tuple[Announcement, ...]
    lottery_seed_hash: str
    lottery_seed: str | None
    result: GroupResult[C] | None
    """The published result, with no awards."""
    rehearsal: bool = added(False)
    """Whether the auction is practice."""


@dataclass(frozen=True, slots=True)
class Outage:
    """A time in a rehearsal when one person, or everyone, could not reach the server."""

    person: str | None
    """Whose line was cut. None is the server's own outage, for which the clock stood still."""
    group: str | None
    from_ms: int
    to_ms: int
    sends_lost: int = 0
    """That person's sends that were refused or withdrawn, from the cut until their next bid."""


@dataclass(frozen=True, slots=True)
class Debrief:
    """What happened in a rehearsal, for everyone to go through once it has a result."""

    views: tuple[BidderView, ...]
    """A bidder's own group, or for the desk every group that has people."""
    outages: tuple[Outage, ...]
