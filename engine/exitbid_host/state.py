"""All that the host knows: the fold of its journal."""

from dataclasses import dataclass, field, replace
from typing import Any, assert_never

from exitbid_engine.clock import CutShort, PaceChanged, Paused, Phase, Resumed, Started
from exitbid_engine.format import Format
from exitbid_engine.problems import Problem
from exitbid_host.journal import events
from exitbid_host.journal.events import Created, JournalEntry
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.formats import Closed, EngineEvent, Placed, State, format_of
from exitbid_host.protocol.messages import (
    Answer,
    AwaitingApproval,
    Message,
    Receipt,
    Refused,
    Restoration,
    Role,
    SheetStatus,
    Standing,
    StandingBid,
    Submission,
)
from exitbid_host.protocol.signing import digest

MOST_WRONG_CODES = 5

_LAPSED = Problem(
    "approval-lapsed",
    "Nobody approved this submission before its round closed, so it did not count.",
    brief="Not approved in time",
)
_SENDER_REVOKED = Problem(
    "sender-revoked",
    "The sender's access was revoked before this submission was approved.",
    brief="Its sender was revoked",
)
_RESTORED = Problem(
    "server-restored",
    "The server was restored from a backup while this awaited approval. Send it again if you "
    "still want it.",
    brief="The server was restored",
)
_REVISIONS_A_MS = 1_000


def content_hash(submission: Submission) -> str:
    return digest(encode(submission))


@dataclass(slots=True)
class Desktop:
    """A computer whose key a person has enrolled."""

    label: str
    enrolled_at_ms: int
    token_hash: str
    """The hash of the invitation that it used, so that it may ask again if the reply was lost."""
    revoked: bool = False


@dataclass(slots=True)
class IssuedCodes:
    """The server's record of one sheet of verification codes: their hashes, and their use."""

    code_hashes: tuple[str, ...]
    used: int = 0
    wrong: int = 0


@dataclass(frozen=True, slots=True)
class OpenCall:
    """A telephone call in progress, whose caller has given a good code."""

    id: str
    auctioneer: str
    opened_at_ms: int


@dataclass(slots=True)
class Person:
    """What the journal says of one person: desktops, invitation, codes and telephone call."""

    name: str
    role: Role
    group: str | None = None
    revoked: bool = False
    invitation: events.Invited | None = None
    """The invitation that is not yet used. A new one replaces it."""
    desktops: dict[str, Desktop] = field(default_factory=dict)
    sheets: list[IssuedCodes] = field(default_factory=list)
    call: OpenCall | None = None
    changes: int = 0
    """Counts what changed this person's view alone."""
    sheet_predates_restoration: bool = False
    """No sheet has been issued since the latest restoration, so a desktop may know better."""
    codes_unchecked: bool = False
    """A code that was spent or cancelled since the backup may work again."""
    line_cut: bool = False
    replaced_tokens: set[str] = field(default_factory=set)
    """The hashes of invitations that a newer one cancelled."""

    @property
    def enrolled(self) -> bool:
        return not self.revoked and any(not each.revoked for each in self.desktops.values())

    @property
    def sheet_status(self) -> SheetStatus | None:
        if not self.sheets:
            return None
        sheet = self.sheets[-1]
        blocked = sheet.wrong >= MOST_WRONG_CODES
        return SheetStatus(len(self.sheets), sheet.used + 1, len(sheet.code_hashes), blocked)

    def apply(self, event: events.PersonEvent, at_ms: int) -> None:
        before = self.sheet_status
        match event:
            case events.Invited():
                if self.invitation:
                    self.replaced_tokens.add(self.invitation.token_hash)
                self.invitation = event
            case events.Enrolled(_, key, label):
                token_hash = self.invitation.token_hash if self.invitation else ""
                self.desktops[key] = Desktop(label, at_ms, token_hash)
                self.invitation = None
            case events.Revoked(_, key):
                self._revoke(key)
            case events.SheetIssued(_, code_hashes):
                self.sheets.append(IssuedCodes(code_hashes))
                self.sheet_predates_restoration = self.codes_unchecked = False
            case events.CodesReported(_, sheet_number, used, code_hashes):
                self.sheets += [IssuedCodes(()) for _ in range(sheet_number - len(self.sheets))]
                self.sheets[-1].code_hashes, self.sheets[-1].used = code_hashes, used
                self.codes_unchecked = False
            case events.WrongCode():
                self.sheets[-1].wrong += 1
            case events.SheetUnblocked():
                self.sheets[-1].wrong = 0
            case events.CallOpened(_, call_id, auctioneer):
                self.sheets[-1].used += 1
                self.call = OpenCall(call_id, auctioneer, at_ms)
            case events.CallEnded():
                self.call = None
            case events.LineCut() | events.LineRestored():
                self.line_cut = isinstance(event, events.LineCut)
            case _:
                assert_never(event)
        self.changes += self.sheet_status != before

    def restore(self) -> None:
        self.call = None
        self.sheet_predates_restoration = True
        self.codes_unchecked = bool(self.sheets)

    def _revoke(self, desktop_key: str | None) -> None:
        if desktop_key is None:
            self.revoked, self.invitation, self.call = True, None, None
        else:
            self.desktops[desktop_key].revoked = True


@dataclass(slots=True)
class Group:
    """A bidding group: its CMUs, people, standing bids, and the answer to each submission."""

    name: str
    cmus: dict[str, Any]
    """Its CMUs by id, as the group may see them."""
    requires_approval: bool
    people: list[Person] = field(default_factory=list, repr=False)
    bids: dict[str, StandingBid] = field(default_factory=dict)
    receipts: list[Receipt] = field(default_factory=list)
    waiting: dict[str, AwaitingApproval] = field(default_factory=dict)
    answers: dict[str, Answer] = field(default_factory=dict)
    content_hashes: dict[str, str | None] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    changes: int = 0

    @property
    def active_people(self) -> list[Person]:
        return [person for person in self.people if not person.revoked]

    def settle(self, submission_id: str, answer: Answer, content: str | None) -> None:
        self.answers[submission_id] = answer
        self.content_hashes[submission_id] = content
        was_waiting = self.waiting.pop(submission_id, None)
        if isinstance(answer, AwaitingApproval):
            self.waiting[submission_id] = answer
        self.changes += was_waiting is not None or not isinstance(answer, Refused)

    def accept(self, receipt: Receipt) -> None:
        self.receipts.append(receipt)
        for change in receipt.submission.changes:
            version = change.replaces_version + 1
            self.bids[change.cmu_id] = StandingBid(change.bid, version, receipt.number)
        self.settle(receipt.submission.id, receipt, content_hash(receipt.submission))

    def drop_waiting(self, problem: Problem, person: str | None = None) -> None:
        for submission_id, waiting in list(self.waiting.items()):
            if person in (None, waiting.person):
                self.settle(submission_id, Refused((problem,)), self.content_hashes[submission_id])


@dataclass(slots=True)
class HostState:
    """The engine's state, with the server's own people, groups and messages."""

    created: Created
    rules: Format
    state: State
    last_entry_ms: int
    groups: dict[str, Group] = field(default_factory=dict)
    people: dict[str, Person] = field(default_factory=dict)
    desktop_owners: dict[str, Person] = field(default_factory=dict)
    messages: list[tuple[str | None, Message]] = field(default_factory=list)
    """Every message, with its group. None is everyone."""
    declared: events.Declared | None = None
    public_changes: int = 0
    paused_by_outage: bool = False
    restorations: dict[str, Restoration] = field(default_factory=dict)
    """Each restoration by its backup's id, the latest last."""
    restoration_is_news: bool = False
    """The auctioneer has not started, resumed or declared anything since."""
    has_unapproved_confirmation: bool = False
    """Whether a group that requires approval has confirmed its bids by telephone without one.

    The rules of a version 1 record do not allow for it.
    """
    has_later_events: bool = False
    """Whether the journal has a kind of event that a version 1 record cannot hold."""

    @classmethod
    def begin(cls, first: JournalEntry) -> "HostState":
        if not isinstance(first.event, Created):
            raise ValueError("The first entry does not create an auction.")
        setup = first.event.setup
        cmus = {cmu.cmu_id: cmu for cmu in setup.cmus}
        rules = format_of(setup.auction)
        state = rules.begin(setup.auction, cmus, setup.lottery_seed or "")
        host_state = cls(first.event, rules, state, first.at_ms)
        for name in setup.auctioneers:
            host_state._add(Person(name, Role.AUCTIONEER))
        for name in setup.monitors:
            host_state._add(Person(name, Role.MONITOR))
        for group in setup.groups:
            own = {cmu_id: rules.disclosed(cmus[cmu_id]) for cmu_id in group.cmu_ids}
            host_state.groups[group.name] = Group(group.name, own, group.requires_approval)
            for name in group.people:
                host_state._add(Person(name, Role.BIDDER, group.name))
        return host_state

    @property
    def restoration(self) -> Restoration | None:
        return next(reversed(self.restorations.values()), None)

    @property
    def is_rehearsal(self) -> bool:
        return self.created.setup.rehearsal

    def is_cut_off(self, person: Person) -> bool:
        """A drill ends with the bidding, so that everyone hears the result."""
        return person.line_cut and self.state.clock.phase is not Phase.ENDED

    def needs_approval(self, group: Group, submission: Submission, entered_by: str | None) -> bool:
        """A call that only confirms what stands changes no bid, so it needs no second person."""
        nothing = StandingBid(self.rules.no_bid)
        is_confirmation = entered_by is not None and all(
            change.bid == group.bids.get(change.cmu_id, nothing).bid
            for change in submission.changes
        )
        return group.requires_approval and not is_confirmation

    def group_of(self, person: Person) -> Group:
        return self.groups[person.group or ""]

    def revision(self, person: Person) -> int:
        return self.public_changes + self.group_of(person).changes + person.changes

    def apply(self, entry: JournalEntry) -> str | None:
        """Returns the only group that it concerns, or None if it may concern everyone."""
        self.last_entry_ms = entry.at_ms
        self.has_later_events |= isinstance(entry.event, PaceChanged | CutShort | events.LineCut)
        match event := entry.event:
            case events.Accepted(receipt):
                bids = {change.cmu_id: change.bid for change in receipt.submission.changes}
                self.state = self.rules.apply(self.state, self.rules.placed(bids))
                self.groups[receipt.group].accept(receipt)
                if self.groups[receipt.group].requires_approval and receipt.approved_by is None:
                    self.has_unapproved_confirmation = True
                return receipt.group
            case events.Rejected(group, submission_id, content, problems):
                self.groups[group].settle(submission_id, Refused(problems), content)
                return group
            case events.Held(group, waiting):
                submission = waiting.submission
                self.groups[group].settle(submission.id, waiting, content_hash(submission))
                return group
            case events.ApprovalRuleSet(group, required):
                self.groups[group].requires_approval = required
                self.groups[group].changes += 1
                return group
            case events.MessageSent():
                self._deliver(event, entry.at_ms)
                return event.group
            case events.PersonAdded(name, role, group):
                self._add(Person(name, role, group))
                return group
            case events.Declared():
                self._declare(event)
            case events.Restored():
                self._restore(event, entry.at_ms)
            case Created():
                raise ValueError("An auction is created once.")
            case _ if isinstance(event, EngineEvent):
                self._advance(event)
                if isinstance(event, Paused | Resumed):
                    self.paused_by_outage = isinstance(event, Paused) and entry.by is None
            case _:
                return self._change_person(event, entry.at_ms)
        return None

    def _add(self, person: Person) -> None:
        self.people[person.name] = person
        if person.group is not None:
            self.groups[person.group].people.append(person)
            self.groups[person.group].changes += 1

    def _change_person(self, event: events.PersonEvent, at_ms: int) -> str | None:
        person = self.people[event.person]
        seen_by_colleagues = person.enrolled, person.revoked
        person.apply(event, at_ms)
        if isinstance(event, events.Enrolled):
            self.desktop_owners[event.desktop_key] = person
        if person.group is not None and seen_by_colleagues != (person.enrolled, person.revoked):
            group = self.group_of(person)
            group.changes += 1
            if person.revoked:
                group.drop_waiting(_SENDER_REVOKED, person.name)
            else:
                person.changes -= 1  # One's own enrolment is not in one's own view.
        return person.group

    def _deliver(self, sent: events.MessageSent, at_ms: int) -> None:
        message = Message(at_ms, sent.sender, sent.text, sent.from_auctioneer, sent.group is None)
        self.messages.append((sent.group, message))
        for group in self.groups.values() if sent.group is None else [self.groups[sent.group]]:
            group.messages.append(message)
            group.changes += 1

    def _advance(self, event: EngineEvent) -> None:
        self.state = self.rules.apply(self.state, event)
        self.public_changes += not isinstance(event, Placed)
        if isinstance(event, Started | Resumed):
            self.restoration_is_news = False
        if isinstance(event, Closed):
            self._lapse_approvals()
            if self.state.result is not None and not self.created.setup.holds_results:
                self.declared = events.Declared(Standing.PROVISIONAL)

    def _declare(self, declared: events.Declared) -> None:
        self.declared, self.restoration_is_news = declared, False
        self.public_changes += 1
        if declared.standing is Standing.CANCELLED:
            clock = replace(self.state.clock, phase=Phase.ENDED, paused_at_ms=None)
            self.state = replace(self.state, clock=clock)
            self.paused_by_outage = False
            self._lapse_approvals()

    def _restore(self, restored: events.Restored, at_ms: int) -> None:
        self.restorations[restored.backup_id] = Restoration(restored.backed_up_at_ms, at_ms)
        self.restoration_is_news, self.paused_by_outage = True, False
        # Desktops know revisions that the backup never reached. Only the time is surely beyond.
        self.public_changes = max(self.public_changes + 1, at_ms * _REVISIONS_A_MS)
        for group in self.groups.values():
            # Its sender may have taken it back since, or a call may have replaced it.
            group.drop_waiting(_RESTORED)
        for person in self.people.values():
            person.restore()

    def _lapse_approvals(self) -> None:
        for group in self.groups.values():
            group.drop_waiting(_LAPSED)
