"""How a round ends, and the little of that which bidders are told."""

from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.amounts import round_half_up
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.demand import demand_kw
from exitbid_engine.gb.design2013_stages import Stage
from exitbid_engine.stored import added


@dataclass(frozen=True, slots=True)
class RoundOutcome:
    """The position at a round's floor. It is secret: bidders get an `Announcement`."""

    round: Round
    remaining_kw: int
    demand_kw: int
    announced_excess_kw: int | None
    """The excess that is announced after this round. None for the Clearing Round."""

    @property
    def clears(self) -> bool:
        return self.announced_excess_kw is None


@dataclass(frozen=True, slots=True)
class Announcement:
    """What is made public before a round."""

    round: Round
    demand_at_floor_kw: int
    excess_kw: int | None
    """The excess at the round's start, rounded: 0 is below one step. None before round 1."""
    stage: Stage | None = added(None)
    """What the 2013 design adds. None under the rules in force."""


def round_outcome(auction: Auction, closed: Round, remaining_kw: int) -> RoundOutcome:
    wanted_kw = demand_kw(auction, closed.floor_pence)
    if remaining_kw <= wanted_kw:
        return RoundOutcome(closed, remaining_kw, wanted_kw, None)
    excess_kw = rounded_kw(auction, remaining_kw - wanted_kw)
    return RoundOutcome(closed, remaining_kw, wanted_kw, excess_kw)


def rounded_kw(auction: Auction, capacity_kw: int) -> int:
    """As coarsely as bidders are told it."""
    step_kw = auction.excess_rounding_kw
    return round_half_up(Fraction(capacity_kw, step_kw)) * step_kw


def announce(auction: Auction, round_number: int, excess_kw: int | None) -> Announcement:
    coming = auction.round(round_number)
    return Announcement(coming, demand_kw(auction, coming.floor_pence), excess_kw)


def supply_band(auction: Auction, announcement: Announcement) -> tuple[int, int] | None:
    """The least and the most kW that can remain at the round's cap, given its announcement."""
    if announcement.excess_kw is None:
        return None
    wanted_kw = demand_kw(auction, announcement.round.cap_pence)
    step_kw = auction.excess_rounding_kw
    least_kw = announcement.excess_kw - step_kw // 2
    return wanted_kw + max(1, least_kw), wanted_kw + least_kw + step_kw - 1
