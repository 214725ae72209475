"""A Capacity Market Unit, as it enters the auction."""

from dataclasses import dataclass
from enum import StrEnum

from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Problem
from exitbid_engine.stored import added

LONGEST_TERM_YEARS = 15


class Kind(StrEnum):
    """The class of a CMU, which decides what it may bid."""

    EXISTING = "existing"
    NEW_BUILD = "new-build"
    REFURBISHING = "refurbishing"
    DSR = "dsr"
    INTERCONNECTOR = "interconnector"

    @property
    def price_maker_by_default(self) -> bool:
        return self in (Kind.NEW_BUILD, Kind.REFURBISHING, Kind.DSR)


class PreRefurbStatus(StrEnum):
    """What a refurbishing CMU is without its refurbishment: Price Taker, Price Maker or out."""

    TAKER = "taker"
    MAKER = "maker"
    OPT_OUT = "opt-out"


@dataclass(frozen=True, slots=True)
class Cmu:
    """A Capacity Market Unit, as it prequalified for the auction."""

    cmu_id: str
    capacity_kw: int
    """Its de-rated capacity; for a refurbishing CMU, after refurbishment."""
    kind: Kind = Kind.EXISTING
    price_maker: bool = False
    years: int = 1
    """The term at the Price Cap. `opening_term` applies the auction's own limit."""
    pre_refurb_kw: int | None = None
    pre_refurb_status: PreRefurbStatus | None = None
    company: str = ""
    parent_company: str = ""
    name: str = ""
    technology: str = ""
    lottery: int | None = None
    """Its number for breaking ties. With None, one is drawn from the auction's seed."""
    zone: str | None = added(None)
    """The innermost zone that it is in, which counts only in an auction with zones."""

    @property
    def can_switch(self) -> bool:
        """Whether it may fall back to its pre-refurbishment capacity."""
        return self.pre_refurb_status in (PreRefurbStatus.TAKER, PreRefurbStatus.MAKER)

    @property
    def exits_as_price_taker(self) -> bool:
        if self.kind is Kind.REFURBISHING:
            return self.pre_refurb_status is PreRefurbStatus.TAKER
        return not self.price_maker


def opening_term(auction: Auction, cmu: Cmu) -> int:
    return min(cmu.years, auction.longest_term_years or cmu.years)


def cmu_problems(cmu: Cmu) -> list[Problem]:
    """Every reason that a CMU cannot enter, each with its column in a CMU table."""
    refurbishing = cmu.kind is Kind.REFURBISHING
    rules = [
        ("cmu_id", bool(cmu.cmu_id), "A CMU needs an id."),
        ("capacity_mw", cmu.capacity_kw > 0, "The capacity must be above 0 MW."),
        (
            "years",
            1 <= cmu.years <= LONGEST_TERM_YEARS,
            f"The term must be from 1 to {LONGEST_TERM_YEARS} years.",
        ),
        (
            "pre_refurb_status",
            refurbishing == (cmu.pre_refurb_status is not None),
            "A refurbishing CMU, and no other kind, has a pre-refurbishment status: "
            "taker, maker or opt-out.",
        ),
        (
            "pre_refurb_mw",
            refurbishing or cmu.pre_refurb_kw is None,
            "Only a refurbishing CMU has a pre-refurbishment capacity.",
        ),
        (
            "pre_refurb_mw",
            not (refurbishing and cmu.can_switch) or (cmu.pre_refurb_kw or 0) > 0,
            "A refurbishing CMU needs a pre-refurbishment capacity above 0 MW, "
            "unless that part has opted out.",
        ),
    ]
    return [Problem("bad-cmu", text, cmu.cmu_id, key) for key, holds, text in rules if not holds]
