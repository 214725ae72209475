"""The seam between an auction's format and everything that runs one."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from exitbid_engine.amounts import quoted
from exitbid_engine.clock import Clock
from exitbid_engine.problems import Problem

A = TypeVar("A")
U = TypeVar("U")
B = TypeVar("B")
S = TypeVar("S")


@dataclass(frozen=True, slots=True)
class Format(Generic[A, U, B, S]):
    """Over an auction's parameters `A`, a unit `U`, a unit's whole bid `B`, and a state `S`.

    A state has `auction`, `clock`, `lottery_seed`, `announcements` and `result`. A unit has
    `cmu_id` and `company`, and an award has `cmu_id`.
    """

    no_bid: B
    entry_problems: Callable[[A, Sequence[U]], Sequence[Problem]]
    disclosed: Callable[[U], U]
    """A unit as its owner may see it."""
    capacity_kw: Callable[[U], int]
    bid_problems: Callable[[A, U, B, int, B, Sequence[Any]], Sequence[Problem]]
    """Of a bid in a round, over the bid that stands, given the announcements so far."""
    why_closed: Callable[[Clock, int, int], Problem | None]
    """Why a bid for a round cannot be taken at an instant."""
    begin: Callable[[A, Mapping[str, U], str], S]
    placed: Callable[[Mapping[str, B]], Any]
    """The event that records bids which have passed their checks."""
    place_bids: Callable[[S, int, int, Mapping[str, B]], Any]
    """That event, for bids at an instant in a round. Raises `Refusal`."""
    next_due: Callable[[S, int], Any]
    """The timetable's next event, if its time has come."""
    apply: Callable[[S, Any], S]
    clearing: Callable[[Any], Any]
    """The public part of a result."""
    desk_clearing: Callable[[Any], Any]
    """The same, with what only the auctioneer may know."""
    winners: Callable[[Any], Sequence[Any]]
    """The awards of a result that are agreements."""
    published: Callable[[A], A] = lambda auction: auction
    """The parameters as bidders and the public may know them."""
    told: Callable[[Any, Collection[str]], tuple[Any, ...]] = lambda state, _: state.announcements
    """A state's announcements, as the owner of those units may know them."""
    why_no_award: Callable[[Any], str] = lambda _: ""
    """What the public is told of a result that the rules themselves called off."""


def unknown_cmu(cmu_id: str) -> Problem:
    message = f"{quoted(cmu_id)} is not in the list of CMUs. Bid only for a listed CMU."
    return Problem("unknown-cmu", message, cmu_id, "cmu_id", "Unknown CMU")
