"""The seam between an auction's format and everything that runs one."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from exitbid_engine.amounts import quoted
from exitbid_engine.clock import Clock
from exitbid_engine.problems import Problem


class Format(ABC):
    """The rules of one kind of auction. A subclass names its own types in place of `Any`.

    A state has `auction`, `clock`, `lottery_seed`, `announcements` and `result`. A unit has
    `cmu_id` and `company`, and an award has `cmu_id`. A bid is the whole of one unit's.
    """

    no_bid: ClassVar[Any]
    """The bid of a unit that has made none."""
    has_rounds: ClassVar[bool]
    """False where bids are taken once, at a single gate."""

    @abstractmethod
    def runs(self, auction: object) -> bool:
        """Whether these are the parameters of an auction of this format."""

    @abstractmethod
    def entry_problems(self, auction: Any, units: Sequence[Any], /) -> Sequence[Problem]:
        """Why the auction cannot be held with these units."""

    @abstractmethod
    def capacity_kw(self, unit: Any, /) -> int:
        """The most that a unit can offer."""

    # Bidding

    @abstractmethod
    def bid_problems(
        self,
        auction: Any,
        unit: Any,
        bid: Any,
        round_number: int,
        standing: Any,
        announcements: Sequence[Any],
        /,
    ) -> Sequence[Problem]:
        """Why a bid cannot replace the one that stands, given the announcements so far."""

    @abstractmethod
    def why_closed(self, clock: Clock, now_ms: int, round_number: int, /) -> Problem | None:
        """Why a bid for a round cannot be taken at an instant."""

    @abstractmethod
    def placed(self, bids: Mapping[str, Any], /) -> Any:
        """The event that records bids which have passed their checks."""

    @abstractmethod
    def place_bids(
        self, state: Any, now_ms: int, round_number: int, bids: Mapping[str, Any], /
    ) -> Any:
        """That event, for bids at an instant in a round. Raises `Refusal`."""

    # The state

    @abstractmethod
    def begin(self, auction: Any, units: Mapping[str, Any], lottery_seed: str, /) -> Any:
        """The state before the first event."""

    @abstractmethod
    def next_due(self, state: Any, now_ms: int, /) -> Any:
        """The timetable's next event, if its time has come."""

    @abstractmethod
    def apply(self, state: Any, event: Any, /) -> Any:
        """The state after an event."""

    # Who may know what

    @abstractmethod
    def disclosed(self, unit: Any, /) -> Any:
        """A unit as its owner may see it."""

    def published(self, auction: Any, /) -> Any:
        """The parameters as bidders and the public may know them."""
        return auction

    def told(self, state: Any, cmu_ids: Collection[str], /) -> tuple[Any, ...]:
        """A state's announcements, as the owner of those units may know them."""
        return tuple(state.announcements)

    @abstractmethod
    def clearing(self, result: Any, /) -> Any:
        """The public part of a result."""

    def desk_clearing(self, result: Any, /) -> Any:
        """The same, with what only the auctioneer may know."""
        return self.clearing(result)

    @abstractmethod
    def winners(self, result: Any, /) -> Sequence[Any]:
        """The awards of a result that are agreements."""

    def why_no_award(self, result: Any, /) -> str:
        """What the public is told of a result that the rules themselves called off."""
        return ""


def unknown_cmu(cmu_id: str) -> Problem:
    message = f"{quoted(cmu_id)} is not in the list of CMUs. Bid only for a listed CMU."
    return Problem("unknown-cmu", message, cmu_id, "cmu_id", "Unknown CMU")
