"""An auction's result, with the working that explains it."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from fractions import Fraction

from exitbid_engine.gb.announcements import RoundOutcome
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.design2013_stages import ZoneClearing, ZoneOutcome
from exitbid_engine.stored import added


class Method(StrEnum):
    """The rule that chose the clearing point."""

    EXACT_MATCH = "exact-match"
    NET_WELFARE = "net-welfare"
    WITHIN_DEMAND = "within-demand"
    SHORT_SUPPLY = "short-supply"


@dataclass(frozen=True, slots=True)
class Step:
    """An exit, or a switch to pre-refurbishment, priced within the Clearing Round."""

    cmu_id: str
    is_switch: bool
    price_pence: int
    size_kw: int
    """What adding it back adds. A switch's may be zero or negative."""
    offered_kw: int
    years: int
    lottery: int


@dataclass(frozen=True, slots=True)
class Explanation:
    """The working of a clearing: the ranking, and the choice between the points by the curve."""

    ranking: tuple[Step, ...]
    added_back: int
    """How many steps, from the top of the ranking, won."""
    cleared: Point
    low: Point | None = None
    high: Point | None = None
    """The points on either side of the curve. None for an exact match or short supply."""
    benefit_pence: Fraction | None = None
    cost_pence: int | None = None
    """The two sides of the net welfare test, a year. None where it was not applied."""


@dataclass(frozen=True, slots=True)
class Award:
    """The capacity agreement that one CMU won."""

    cmu_id: str
    capacity_kw: int
    years: int
    pre_refurb: bool
    zone_price_pence: int | None = added(None)
    """Its zone's price, where the 2013 design left the zone with one of its own."""

    def paid_pence(self, clearing_pence: int) -> int:
        return clearing_pence if self.zone_price_pence is None else self.zone_price_pence

    def annual_pence(self, price_pence: int) -> int:
        """A year's payment, before indexation."""
        return self.capacity_kw * self.paid_pence(price_pence)


@dataclass(frozen=True, slots=True)
class Clearing:
    """The public part of a result."""

    round_number: int
    method: Method
    price_pence: int
    capacity_kw: int
    zones: tuple[ZoneClearing, ...] = added(())
    target_kw: int | None = added(None)
    """The target, where the 2013 design withheld it until now."""


@dataclass(frozen=True, slots=True)
class Result:
    """An auction's whole result: its rounds, clearing, awards and working."""

    rounds: tuple[RoundOutcome, ...]
    clearing: Clearing | None = None
    """The clearing. None when supply still exceeds demand at £0, and nobody gets an agreement."""
    awards: tuple[Award, ...] = ()
    """The agreements won, in order of CMU id."""
    explanation: Explanation | None = None
    zone_rounds: tuple[ZoneOutcome, ...] = added(())
    postponed: bool = added(False)
    """Whether the 2013 design postponed the auction for too little supply."""


class Fate(Enum):
    """Why a CMU won or lost."""

    NOT_CLEARED = auto()
    NO_EXIT_BID = auto()
    EXIT_NOT_REACHED = auto()
    ADDED_BACK = auto()
    LEFT_EARLIER = auto()
    PRICED_OUT = auto()
    LOST_TIE = auto()


def fate(auction: Auction, bid: Bid, clearing: Clearing | None, won: bool) -> Fate:
    """Needs only what a bidder knows: its own bid and award, and the public result."""
    if clearing is None:
        return Fate.NOT_CLEARED
    if not bid.exit_pence:
        return Fate.NO_EXIT_BID
    last = auction.round(clearing.round_number)
    if won:
        return Fate.ADDED_BACK if last.covers(bid.exit_pence) else Fate.EXIT_NOT_REACHED
    if bid.is_out_at(last.cap_pence):
        return Fate.LEFT_EARLIER
    return Fate.PRICED_OUT if bid.is_out_at(clearing.price_pence) else Fate.LOST_TIE
