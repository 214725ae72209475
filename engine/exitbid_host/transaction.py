"""One caller's moment alone with the auction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.journal.events import Event, JournalEntry
from exitbid_host.protocol.messages import Role
from exitbid_host.protocol.signing import Signer
from exitbid_host.state import HostState, Person

REVOKED = Problem("revoked", "The auctioneer has revoked this access. Ask for a new invitation.")
WRONG_ROLE = Problem("wrong-role", "Your role in this auction does not allow that.")


class Denied(Refusal):
    """A refusal because the caller may not do this at all, whatever was asked."""


@dataclass(frozen=True, slots=True)
class Transaction:
    """One caller's exclusive use of the auction.

    The time stands still during it, so a check and its entry cannot straddle a deadline.
    """

    host_state: HostState
    now_ms: int
    by: str | None
    signer: Signer
    code_key: str
    commit: Callable[[Sequence[JournalEntry]], None]
    trouble: Problem | None = None
    """Why nothing can be recorded, in a transaction that only reads."""

    def record(self, *events: Event) -> None:
        """Commits them together, and only then changes the state."""
        self.commit([JournalEntry(self.now_ms, self.by, event) for event in events])

    def caller(self, *roles: Role) -> Person:
        person = self.host_state.people.get(self.by or "")
        if person is None or person.role not in roles:
            raise Denied(WRONG_ROLE)
        if person.revoked:
            raise Denied(REVOKED)
        return person
