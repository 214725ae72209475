"""The HTTP protocol's operations and how a request is signed, for server and client alike."""

from dataclasses import dataclass, field
from types import NoneType
from typing import Generic, TypeVar

from exitbid_engine.problems import Problem
from exitbid_host.protocol.desk_messages import Call, Invitation, Overview, StartPlan
from exitbid_host.protocol.messages import (
    Answer,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    Debrief,
    PublicView,
    Role,
    Standing,
    Submission,
    Update,
)
from exitbid_host.protocol.signing import digest

VERSION = 1
LARGEST_REQUEST_BYTES = 2_000_000
LONG_POLL_S = 10.0

KEY = "Exitbid-Key"
TICKET = "Exitbid-Ticket"
NONCE = "Exitbid-Nonce"
SIGNATURE = "Exitbid-Signature"

STALE_TICKET = Problem("stale-ticket", "Sign the request again with the ticket in this reply.")
TOO_LARGE = Problem("too-large", "A request can hold 2 MB. Send fewer bids at a time.")

Ask = TypeVar("Ask")
Reply = TypeVar("Reply")


@dataclass(frozen=True, slots=True)
class Operation(Generic[Ask, Reply]):
    """One call of the protocol: its path, who may make it, and the types that go each way."""

    name: str
    summary: str
    roles: tuple[Role, ...]
    """Who may call it. Empty if it needs no enrolment."""
    ask: type[Ask]
    reply: type[Reply]
    """The reply's type. `bytes` is a file, passed on as it is."""

    @property
    def method(self) -> str:
        return "GET" if self.ask is NoneType else "POST"

    @property
    def path(self) -> str:
        return f"/v{VERSION}/{self.name}"


def signed_data(auction_id: str, ticket: str, nonce: str, path: str, body: bytes) -> bytes:
    return "\n".join((auction_id, ticket, nonce, path, digest(body))).encode()


@dataclass(frozen=True, slots=True)
class Failure:
    """The body of every reply that is not 200."""

    problems: tuple[Problem, ...]
    final: bool = False
    """The submission is refused for good."""


@dataclass(frozen=True, slots=True)
class EmptyReply:
    """An empty object, for a request or reply with nothing to say."""


@dataclass(frozen=True, slots=True)
class AnswerReply:
    """The server's answer to a submission."""

    answer: Answer


@dataclass(frozen=True, slots=True)
class LookUpReply:
    """What became of a submission. The answer is null if the server has not met its id."""

    answer: Answer | None


@dataclass(frozen=True, slots=True)
class EnrolRequest:
    """A request to enrol the key that signs it, with an invitation's token."""

    person: str
    token: str = field(repr=False)
    label: str


@dataclass(frozen=True, slots=True)
class WatchRequest:
    """A request for the view, once it is newer than a revision."""

    after_revision: int | None


@dataclass(frozen=True, slots=True)
class IdRequest:
    """A request that names one submission or call."""

    id: str


@dataclass(frozen=True, slots=True)
class DeclineRequest:
    """A request to decline a submission that awaits approval."""

    id: str
    reason: str


@dataclass(frozen=True, slots=True)
class MessageRequest:
    """A bidder's message to the auctioneer."""

    text: str


@dataclass(frozen=True, slots=True)
class DeskMessageRequest:
    """The auctioneer's message to one group or, with none named, to everyone."""

    text: str
    group: str | None


@dataclass(frozen=True, slots=True)
class AddPersonRequest:
    """A request to add a person to the auction."""

    person: str
    role: Role
    group: str | None


@dataclass(frozen=True, slots=True)
class InviteRequest:
    """A request for a person's invitation, good for a length of time."""

    person: str
    life_ms: int


@dataclass(frozen=True, slots=True)
class RevokeRequest:
    """A request to revoke one desktop or, with none named, the person."""

    person: str
    desktop_key: str | None


@dataclass(frozen=True, slots=True)
class ApprovalRuleRequest:
    """A request to set whether a group's bids need approval."""

    group: str
    required: bool


@dataclass(frozen=True, slots=True)
class ExtendRequest:
    """A request to lengthen the current round or recess."""

    by_ms: int
    due_ms: int
    """The deadline to move. A late or repeated request names one that has gone."""


@dataclass(frozen=True, slots=True)
class PaceRequest:
    """A request to set the length of the rounds that have not opened, and of their recesses."""

    round_ms: int
    recess_ms: int


@dataclass(frozen=True, slots=True)
class EndNowRequest:
    """A request to end a rehearsal's current round or recess."""

    due_ms: int
    """The deadline to bring forward. A late or repeated request names one that has gone."""


@dataclass(frozen=True, slots=True)
class LineRequest:
    """A request to cut or restore a bidder's line, in a rehearsal."""

    person: str
    cut: bool


@dataclass(frozen=True, slots=True)
class DeclareRequest:
    """A request to publish, finalise, cancel or annul the result."""

    standing: Standing
    reason: str


@dataclass(frozen=True, slots=True)
class OpenCallRequest:
    """A request to identify a caller by a verification code."""

    person: str
    code: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class CallBidsRequest:
    """A caller's bids, as the auctioneer entered them."""

    call_id: str
    submission: Submission


@dataclass(frozen=True, slots=True)
class CallApprovalRequest:
    """A caller's approval of a colleague's submission."""

    call_id: str
    submission_id: str


@dataclass(frozen=True, slots=True)
class PersonRequest:
    """A request that names one person."""

    person: str


_BIDDER = (Role.BIDDER,)
_DESK = (Role.AUCTIONEER,)
_READERS = (Role.AUCTIONEER, Role.MONITOR)

PUBLIC = Operation("public", "The clock and the announcements", (), NoneType, PublicView)
ENROL = Operation("enrol", "Enrol the key that signs this request", (), EnrolRequest, EmptyReply)
DEBRIEF = Operation("debrief", "A rehearsal's bids and outages", tuple(Role), NoneType, Debrief)

WATCH = Operation("bidder/watch", "Wait for the view to change", _BIDDER, WatchRequest, Update)
SUBMIT = Operation("bidder/submit", "Place bids, all or none", _BIDDER, Submission, AnswerReply)
LOOK_UP = Operation(
    "bidder/look-up", "What became of a submission", _BIDDER, IdRequest, LookUpReply
)
ABANDON = Operation(
    "bidder/abandon", "Refuse an id, unless accepted", _BIDDER, IdRequest, AnswerReply
)
APPROVE = Operation("bidder/approve", "Approve a colleague's bids", _BIDDER, IdRequest, AnswerReply)
DECLINE = Operation("bidder/decline", "Decline waiting bids", _BIDDER, DeclineRequest, AnswerReply)
SAY = Operation("bidder/message", "Write to the auctioneer", _BIDDER, MessageRequest, EmptyReply)
NEW_SHEET = Operation("bidder/codes", "Replace the sheet of codes", _BIDDER, EmptyReply, CodeSheet)
REPORT_CODES = Operation(
    "bidder/report-codes",
    "Tell a restored server of spent codes",
    _BIDDER,
    CodeReport,
    CodeReportReply,
)
GROUP_RECORD = Operation("bidder/record", "The group's signed record", _BIDDER, NoneType, bytes)

OVERVIEW = Operation("desk/overview", "People, messages, results", _READERS, NoneType, Overview)
FULL_RECORD = Operation("desk/record", "The whole audit record", _READERS, NoneType, bytes)
ADD_PERSON = Operation("desk/add-person", "Add a person", _DESK, AddPersonRequest, EmptyReply)
INVITE = Operation("desk/invite", "Make an invitation", _DESK, InviteRequest, Invitation)
REVOKE = Operation("desk/revoke", "Revoke a person or a desktop", _DESK, RevokeRequest, EmptyReply)
SET_APPROVAL = Operation(
    "desk/approval", "Require approval, or not", _DESK, ApprovalRuleRequest, EmptyReply
)
START = Operation("desk/start", "Start the timetable", _DESK, StartPlan, EmptyReply)
PAUSE = Operation("desk/pause", "Stop the clock", _DESK, EmptyReply, EmptyReply)
RESUME = Operation("desk/resume", "Restart the clock", _DESK, EmptyReply, EmptyReply)
EXTEND = Operation("desk/extend", "Lengthen the round or recess", _DESK, ExtendRequest, EmptyReply)
SET_PACE = Operation("desk/pace", "Retime the rounds to come", _DESK, PaceRequest, EmptyReply)
END_NOW = Operation(
    "desk/end-now", "In a rehearsal, end the round or recess", _DESK, EndNowRequest, EmptyReply
)
SET_LINE = Operation(
    "desk/line", "In a rehearsal, cut or restore a line", _DESK, LineRequest, EmptyReply
)
DECLARE = Operation(
    "desk/declare", "Publish, finalise, cancel, annul", _DESK, DeclareRequest, EmptyReply
)
TELL = Operation(
    "desk/message", "Write to a group or to all", _DESK, DeskMessageRequest, EmptyReply
)
OPEN_CALL = Operation("desk/call/open", "Check a caller's code", _DESK, OpenCallRequest, Call)
SEE_CALL = Operation("desk/call/view", "The caller's view, afresh", _DESK, IdRequest, Call)
ENTER_BIDS = Operation(
    "desk/call/submit", "Place a caller's bids", _DESK, CallBidsRequest, AnswerReply
)
CALL_APPROVE = Operation(
    "desk/call/approve", "A caller approves", _DESK, CallApprovalRequest, AnswerReply
)
END_CALL = Operation("desk/call/end", "End a call", _DESK, IdRequest, EmptyReply)
UNBLOCK = Operation("desk/unblock", "Lift the block on a sheet", _DESK, PersonRequest, EmptyReply)
