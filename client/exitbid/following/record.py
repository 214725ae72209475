"""All that is kept of a followed auction. Every fact in it is the user's word."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.planning.plan import Plan, Rivals, new_key
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.limits import BreachReason
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added
from exitbid_engine.timetable import Window

VERSION = 1


@dataclass(frozen=True, slots=True)
class Mistyped:
    """Text that was typed for a price and refused, with the reason."""

    text: str
    problem: Problem


@dataclass(frozen=True, slots=True)
class IntendedBid:
    """The bid that the user means to enter for a CMU.

    The last prices that passed the checks, and what has been typed over them and refused.
    """

    bid: Bid
    mistyped: Mapping[str, Mistyped] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Entered:
    """What the user says that the official site holds for a CMU."""

    bid: Bid
    how: str
    at_ms: int
    before: Bid = NO_BID
    """What it held before, for a tick that is taken back."""


@dataclass(frozen=True, slots=True)
class Timing:
    """Corrections to the published timetable, and to the desktop's clock."""

    windows: Mapping[int, Window] = field(default_factory=dict)
    paused_at_ms: int | None = None
    offset_ms: int = 0


@dataclass(frozen=True, slots=True)
class Ending:
    """How the auction ended, as the user entered it: the Clearing Round, the price and any ties."""

    round_number: int
    price_pence: int | None = None
    """None until it is published, some hours after the round."""
    cleared: bool = True
    ties_won: Mapping[str, bool] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Note:
    """A timed line in the history of a followed auction."""

    at_ms: int
    text: str


@dataclass(frozen=True, slots=True)
class FollowedAuction:
    """The stored record of a followed auction: its plan, and all that the user has entered."""

    auction: Auction
    company: str
    plan: PlanSnapshot
    """As it was when the following began."""
    rivals: Rivals = field(default_factory=Rivals)
    revised: Mapping[str, IntendedBid] = field(default_factory=dict)
    entered: Mapping[str, Entered] = field(default_factory=dict)
    reasons: Mapping[str, BreachReason] = field(default_factory=dict)
    excess_kw: Mapping[int, int] = field(default_factory=dict)
    """By the round before which it was announced."""
    timing: Timing = Timing()
    ending: Ending | None = None
    notes: tuple[Note, ...] = ()
    key: str = field(default_factory=new_key)
    version: int = VERSION
    auction_key: str = added("")
    """The company's auction that it follows."""


def begin(plan: Plan, auction: Auction) -> FollowedAuction:
    """The plan is checked again, since it may have been made on earlier parameters."""
    if not auction.timetable:
        message = f"{auction.name} has no timetable, so there is no clock to follow. Add one."
        raise Refusal(Problem("no-timetable", message))
    plan = replace(plan, auction=auction)
    reasons = {each.cmu.cmu_id: each.given for each in plan.checked() if each.reason}
    return FollowedAuction(
        auction,
        plan.company,
        plan.snapshot(),
        plan.rivals,
        reasons=reasons,
        auction_key=plan.auction_key,
    )
