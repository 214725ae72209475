"""What the journal says of one person: desktops, invitation, codes and telephone call."""

from dataclasses import dataclass, field
from typing import assert_never

from exitbid_host.journal import events
from exitbid_host.protocol.messages import Role, SheetStatus

MOST_WRONG_CODES = 5


@dataclass(slots=True)
class Desktop:
    label: str
    enrolled_at_ms: int
    token_hash: str
    """Of the invitation that it used, so that it may ask again if the reply was lost."""
    revoked: bool = False


@dataclass(slots=True)
class IssuedCodes:
    code_hashes: tuple[str, ...]
    used: int = 0
    wrong: int = 0


@dataclass(frozen=True, slots=True)
class OpenCall:
    id: str
    auctioneer: str
    opened_at_ms: int


@dataclass(slots=True)
class Person:
    name: str
    role: Role
    group: str | None = None
    revoked: bool = False
    invitation: events.Invited | None = None
    """Not yet used. A new one replaces it."""
    desktops: dict[str, Desktop] = field(default_factory=dict)
    sheets: list[IssuedCodes] = field(default_factory=list)
    call: OpenCall | None = None
    changes: int = 0
    """Counts what changed this person's view alone."""
    sheet_predates_restoration: bool = False
    """No sheet has been issued since the latest restoration, so a desktop may know better."""
    codes_unchecked: bool = False
    """A code that was spent or cancelled since the backup may work again."""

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
