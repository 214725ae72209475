"""What the journal records: the engine's events, and the host's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exitbid_engine.clock import (
    CutShort,
    Extended,
    PaceChanged,
    Paused,
    Resumed,
    RoundOpened,
    Started,
)
from exitbid_engine.gb.design2013.state import ZoneRoundClosed
from exitbid_engine.gb.state import BidsPlaced, RoundClosed
from exitbid_engine.isem.state import GateClosed, OffersPlaced
from exitbid_engine.problems import Problem
from exitbid_host.auction_setup import AnySetup
from exitbid_host.protocol.codec import canonical, decode, plain
from exitbid_host.protocol.formats import EngineEvent
from exitbid_host.protocol.messages import AwaitingApproval, Receipt, Role, Standing


@dataclass(frozen=True, slots=True)
class Created:
    """The first event: the auction was made from this setup."""

    auction_id: str
    host_key: str
    lottery_seed_hash: str
    setup: AnySetup


@dataclass(frozen=True, slots=True)
class Accepted:
    """A submission was accepted, and its bids now stand."""

    receipt: Receipt


@dataclass(frozen=True, slots=True)
class Rejected:
    """A submission was refused for good."""

    group: str
    submission_id: str
    content_hash: str | None
    """The submission's hash. None when the id was abandoned before any content arrived."""
    problems: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class Held:
    """A submission was held for a second person's approval."""

    group: str
    waiting: AwaitingApproval


@dataclass(frozen=True, slots=True)
class ApprovalRuleSet:
    """The auctioneer set whether a group's bids need a second person's approval."""

    group: str
    required: bool


@dataclass(frozen=True, slots=True)
class MessageSent:
    """A message went from a group to the auctioneer, or the other way."""

    group: str | None
    """The group that sent it or is to get it. None is everyone."""
    sender: str
    text: str
    from_auctioneer: bool


@dataclass(frozen=True, slots=True)
class Declared:
    """The auctioneer published, finalised, cancelled or annulled the result."""

    standing: Standing
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Restored:
    """This journal is a backup, now in use. It ends every call and every wait for approval."""

    backup_id: str
    backed_up_at_ms: int


@dataclass(frozen=True, slots=True)
class PersonAdded:
    """A person was added after the auction was made."""

    person: str
    role: Role
    group: str | None


@dataclass(frozen=True, slots=True)
class Invited:
    """A person was given an invitation, which replaces any earlier one."""

    person: str
    token_hash: str
    expires_at_ms: int


@dataclass(frozen=True, slots=True)
class Enrolled:
    """A person used an invitation to enrol a desktop's key."""

    person: str
    desktop_key: str
    label: str


@dataclass(frozen=True, slots=True)
class Revoked:
    """A person, or one of their desktops, lost access."""

    person: str
    desktop_key: str | None
    """None revokes the person, with every desktop, invitation and code."""


@dataclass(frozen=True, slots=True)
class SheetIssued:
    """A person got a new sheet of codes, which replaces the last."""

    person: str
    code_hashes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class CodesReported:
    """After a restoration, a desktop said how far its owner's codes had got."""

    person: str
    sheet_number: int
    used: int
    code_hashes: tuple[str, ...]
    """The hashes of that sheet's codes. Empty if neither the backup nor the desktop has it."""


@dataclass(frozen=True, slots=True)
class WrongCode:
    """A caller gave a code that was not that person's next."""

    person: str


@dataclass(frozen=True, slots=True)
class SheetUnblocked:
    """The auctioneer lifted the block that wrong codes had put on a sheet."""

    person: str


@dataclass(frozen=True, slots=True)
class CallOpened:
    """A caller was identified by their next code, which is now spent."""

    person: str
    call_id: str
    auctioneer: str


@dataclass(frozen=True, slots=True)
class CallEnded:
    """A telephone call ended."""

    person: str
    call_id: str


@dataclass(frozen=True, slots=True)
class LineCut:
    """In a rehearsal, the server began to turn this person's desktops away, for a drill."""

    person: str


@dataclass(frozen=True, slots=True)
class LineRestored:
    """The drill that had cut this person's line ended."""

    person: str


PersonEvent = (
    Invited
    | Enrolled
    | Revoked
    | SheetIssued
    | CodesReported
    | WrongCode
    | SheetUnblocked
    | CallOpened
    | CallEnded
    | LineCut
    | LineRestored
)
Event = (
    EngineEvent
    | PersonEvent
    | Created
    | Accepted
    | Rejected
    | Held
    | ApprovalRuleSet
    | MessageSent
    | Declared
    | Restored
    | PersonAdded
)

KINDS: Mapping[str, type[Event]] = {
    "Started": Started,
    "RoundOpened": RoundOpened,
    "Paused": Paused,
    "Resumed": Resumed,
    "Extended": Extended,
    "BidsPlaced": BidsPlaced,
    "RoundClosed": RoundClosed,
    "ZoneRoundClosed": ZoneRoundClosed,
    "OffersPlaced": OffersPlaced,
    "GateClosed": GateClosed,
    "Created": Created,
    "Accepted": Accepted,
    "Rejected": Rejected,
    "Held": Held,
    "ApprovalRuleSet": ApprovalRuleSet,
    "MessageSent": MessageSent,
    "Declared": Declared,
    "Restored": Restored,
    "PersonAdded": PersonAdded,
    "Invited": Invited,
    "Enrolled": Enrolled,
    "Revoked": Revoked,
    "SheetIssued": SheetIssued,
    "CodesReported": CodesReported,
    "WrongCode": WrongCode,
    "SheetUnblocked": SheetUnblocked,
    "CallOpened": CallOpened,
    "CallEnded": CallEnded,
    "PaceChanged": PaceChanged,
    "CutShort": CutShort,
    "LineCut": LineCut,
    "LineRestored": LineRestored,
}
"""The name under which each event is stored and signed. A name never changes."""

_NAMES = {kind: name for name, kind in KINDS.items()}


@dataclass(frozen=True, slots=True)
class JournalEntry:
    """An event, with when it happened and who caused it."""

    at_ms: int
    by: str | None
    """Who did it. None is the host itself, or whoever runs it."""
    event: Event


def entry_body(entry: JournalEntry) -> bytes:
    kind, event = _NAMES[type(entry.event)], plain(entry.event)
    return canonical({"at_ms": entry.at_ms, "by": entry.by, "kind": kind, "event": event})


def read_entry(body: Any) -> JournalEntry:
    """From a parsed body. Raises ValueError on anything else."""
    match body:
        case {"at_ms": int(at_ms), "by": str() | None as by, "kind": str(kind), "event": event}:
            if kind in KINDS:
                return JournalEntry(at_ms, by, decode(KINDS[kind], canonical(event)))
    raise ValueError("It is not a journal entry.")
