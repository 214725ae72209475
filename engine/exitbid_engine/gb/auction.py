"""An auction's published parameters, and the rounds that follow from them."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.design2013_options import Design2013Options
from exitbid_engine.problems import Problem
from exitbid_engine.stored import added
from exitbid_engine.timetable import Timetable, timetable_problems

MOST_ROUNDS = 200
FIGURES = {
    "target_mw": "target",
    "volume_at_cap_mw": "volume at the Price Cap",
    "volume_at_zero_mw": "volume at £0",
    "price_cap": "Price Cap",
    "net_cone": "Net CONE",
    "price_taker_threshold": "Price Taker Threshold",
    "decrement": "decrement",
    "excess_rounding_mw": "rounding of the excess",
    "base_period": "base period",
    "spending_thresholds": "spending thresholds",
}
"""What can be provisional or assumed: each key of an auction file, with its name in a sentence."""


class Amendments(StrEnum):
    """When a one-year price inside the Clearing Round counts."""

    BY_PRICE = "by-price"
    AFTER_ROUND = "after-round"


@dataclass(frozen=True, slots=True)
class Round:
    """A round's range of prices: above its floor, up to and including its cap."""

    number: int
    cap_pence: int
    floor_pence: int

    def covers(self, price_pence: int) -> bool:
        return self.floor_pence < price_pence <= self.cap_pence


@dataclass(frozen=True, slots=True)
class Auction:
    """A Great Britain auction's published parameters."""

    name: str
    price_cap_pence: int
    net_cone_pence: int
    price_taker_threshold_pence: int
    decrement_pence: int
    target_kw: int
    volume_at_cap_kw: int
    volume_at_zero_kw: int
    excess_rounding_kw: int = 1_000_000
    net_welfare: bool = True
    """Whether the net welfare test chooses the clearing point. Rule 5.9.4A turns it off."""
    amendments: Amendments = Amendments.BY_PRICE
    longest_term_years: int | None = None
    """The longest term that the auction awards, which is 1 in a T-1."""
    timetable: Timetable = ()
    delivery_year: str | None = None
    base_period: str | None = None
    support_phone: str | None = None
    proposal: Design2013Options | None = added(None)
    """The parts of the 2013 design that it runs under. None is the rules in force."""
    provisional: tuple[str, ...] = added(())
    """The figures that are published but not final, by their keys in `FIGURES`."""
    assumed: tuple[str, ...] = added(())
    """The figures that are not published, and are taken from another year."""
    spending_thresholds: tuple[tuple[int, int], ...] = added(())
    """Longer terms as (years, least pence per de-rated kW). If empty, the shipped ones apply."""

    @property
    def is_provisional(self) -> bool:
        return bool(self.provisional or self.assumed)

    @property
    def title(self) -> str:
        """The name as it is shown: it says so if any figure is not final."""
        return f"{self.name} (provisional figures)" if self.is_provisional else self.name

    @property
    def round_count(self) -> int:
        """The most that can be held."""
        return self.round_number_of(1) * (self.proposal.most_clocks if self.proposal else 1)

    @property
    def rounds(self) -> tuple[Round, ...]:
        """Of one clock, from the Price Cap to £0."""
        return tuple(self.round(number) for number in range(1, self.round_number_of(1) + 1))

    def round(self, number: int) -> Round:
        cap_pence = self.price_cap_pence - (number - 1) * self.decrement_pence
        return Round(number, cap_pence, max(0, cap_pence - self.decrement_pence))

    def step_of(self, held: Round) -> int:
        """How far down its clock a round is. That is its number, unless zones came before it."""
        return self.round_number_of(held.floor_pence + 1)

    def round_number_of(self, price_pence: int) -> int:
        """The round that covers a price above £0."""
        return (self.price_cap_pence - price_pence) // self.decrement_pence + 1


def auction_problems(auction: Auction) -> list[Problem]:
    """Every reason that these parameters make no auction, each with its key in an auction file."""
    cap_pence, cap = auction.price_cap_pence, pounds(auction.price_cap_pence)
    target = megawatts(auction.target_kw)
    has_rounds = auction.decrement_pence > 0 and cap_pence > 0
    rules = [
        ("name", bool(auction.name.strip()), "The auction needs a name."),
        ("price_cap", cap_pence > 0, "The Price Cap must be above £0."),
        (
            "net_cone",
            0 < auction.net_cone_pence < cap_pence,
            f"Net CONE must be above £0 and below the Price Cap, {cap}.",
        ),
        (
            "price_taker_threshold",
            0 <= auction.price_taker_threshold_pence <= cap_pence,
            f"The Price Taker Threshold must be from £0 up to the Price Cap, {cap}.",
        ),
        ("decrement", auction.decrement_pence > 0, "The decrement must be above £0."),
        (
            "decrement",
            not has_rounds or auction.round_count <= MOST_ROUNDS,
            f"The decrement must reach £0 from the Price Cap in at most {MOST_ROUNDS} rounds.",
        ),
        ("target_mw", auction.target_kw > 0, "The target must be above 0 MW."),
        (
            "volume_at_cap_mw",
            0 <= auction.volume_at_cap_kw <= auction.target_kw,
            f"The volume at the Price Cap must be from 0 MW up to the target, {target}.",
        ),
        (
            "volume_at_zero_mw",
            auction.volume_at_zero_kw >= auction.target_kw,
            f"The volume at £0 must be at least the target, {target}.",
        ),
        (
            "excess_rounding_mw",
            auction.excess_rounding_kw > 0,
            "The excess must be rounded to a step above 0 MW.",
        ),
        (
            "longest_term_years",
            auction.longest_term_years is None or auction.longest_term_years >= 1,
            "The longest term must be at least 1 year.",
        ),
        (
            "spending_thresholds",
            _rise_with_term(auction.spending_thresholds),
            "A longer term must need at least as much spending as a shorter one.",
        ),
    ]
    problems = [
        Problem("bad-parameter", text, field=key) for key, holds, text in rules if not holds
    ]
    if auction.timetable and has_rounds:
        problems += timetable_problems(auction.timetable, auction.round_count)
    return problems


def _rise_with_term(thresholds: tuple[tuple[int, int], ...]) -> bool:
    amounts = [least for _, least in sorted(thresholds)]
    return amounts == sorted(amounts)
