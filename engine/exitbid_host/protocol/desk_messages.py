"""What the auctioneer's desk and the host say to each other."""

from dataclasses import dataclass, field
from typing import Generic

from exitbid_engine.problems import Problem
from exitbid_engine.stored import added
from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.protocol.formats import A, AClearing, AnAward, C, W
from exitbid_host.protocol.messages import (
    BidderView,
    Message,
    PublicView,
    Restoration,
    Role,
    SheetStatus,
    Standing,
)

INVITATION_VERSION = 1
REHEARSAL_MARK = " (REHEARSAL)"
"""Ends the auction's name in an invitation, where a desktop that knows no rehearsals shows it."""


@dataclass(frozen=True, slots=True)
class Invitation:
    """What a person needs to join an auction.

    A secret until it is used: whoever holds it can enrol as that person.
    """

    address: str
    certificate_pem: str | None
    host_key: str
    auction_id: str
    auction_name: str
    person: str
    role: Role
    group: str | None
    expires_at_ms: int
    token: str = field(repr=False)
    version: int = INVITATION_VERSION


@dataclass(frozen=True, slots=True)
class StartPlan:
    """A timetable laid from now, or the auction's own."""

    first_round_in_ms: int = MINUTE_MS
    round_ms: int = 30 * MINUTE_MS
    recess_ms: int = 15 * MINUTE_MS
    published: bool = False
    """Keeps the timetable in the auction's file, which must not have begun."""


@dataclass(frozen=True, slots=True)
class DesktopSummary:
    """An enrolled desktop, as the auctioneer sees it."""

    key: str
    label: str
    enrolled_at_ms: int
    revoked: bool


@dataclass(frozen=True, slots=True)
class PersonSummary:
    """A person, as the auctioneer sees them."""

    name: str
    role: Role
    group: str | None
    revoked: bool
    connected: bool
    last_seen_ms: int | None
    """When the person last called. None if not since the server started."""
    invitation_expires_ms: int | None
    """When the person's unused invitation expires, if there is one."""
    desktops: tuple[DesktopSummary, ...]
    sheet: SheetStatus | None
    codes_unchecked: bool = added(False)
    """The server was restored, and no desktop of this person has said which codes were spent."""
    line_cut: bool = added(False)
    """A rehearsal's drill is keeping this person's desktops from the server."""


@dataclass(frozen=True, slots=True)
class GroupSummary:
    """A bidding group as the auctioneer sees it, without its bids."""

    name: str
    companies: tuple[str, ...]
    cmu_count: int
    capacity_kw: int
    requires_approval: bool
    warning: str | None


@dataclass(frozen=True, slots=True)
class DeskMessage:
    """A message, as the auctioneer sees it."""

    group: str | None
    """The group that sent it or got it. None went to everyone."""
    message: Message


@dataclass(frozen=True, slots=True)
class Winner(Generic[W]):
    """An award, with the group that won it."""

    group: str | None
    """The group that won it. None is a simulated rival."""
    award: AnAward[W]


@dataclass(frozen=True, slots=True)
class CallSummary:
    """An open telephone call, and who is calling."""

    id: str
    person: str


@dataclass(frozen=True, slots=True)
class Overview(Generic[A, C, W]):
    """What the desk shows. It holds no bids: an auctioneer sees a group's only during a call."""

    public: PublicView[A, C]
    person: str
    role: Role
    groups: tuple[GroupSummary, ...]
    people: tuple[PersonSummary, ...]
    messages: tuple[DeskMessage, ...]
    calls: tuple[CallSummary, ...]
    """This auctioneer's open calls."""
    next_standings: tuple[Standing, ...]
    """What `declare` would accept now."""
    clearing: AClearing[C] | None
    winners: tuple[Winner[W], ...]
    """Every winner. These and `clearing` are here from the last close, published or not."""
    paused_by_outage: bool
    """The host stopped the clock itself, having been out of service."""
    restoration: Restoration | None = added(None)
    """The latest restoration, until the auctioneer next starts, resumes or declares."""
    trouble: Problem | None = added(None)
    """Why the server cannot write its journal, for as long as it cannot."""


@dataclass(frozen=True, slots=True)
class Call:
    """A caller who has given a good code, and what that caller's own window would show."""

    id: str
    view: BidderView
