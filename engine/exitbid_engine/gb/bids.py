"""A CMU's three prices, and what it offers under them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from exitbid_engine.gb.auction import Amendments, Auction, Round
from exitbid_engine.gb.cmus import Cmu, opening_term
from exitbid_engine.stored import added

TERM = "chosen_term"
"""The column of `Bid.years` in a bid table."""


class PriceField(StrEnum):
    """The three prices, by their columns in a bid table."""

    EXIT = "exit_price"
    ONE_YEAR = "one_year_price"
    PRE_REFURB = "pre_refurb_price"


_ATTRIBUTES = {
    PriceField.EXIT: "exit_pence",
    PriceField.ONE_YEAR: "one_year_pence",
    PriceField.PRE_REFURB: "pre_refurb_pence",
}


@dataclass(frozen=True, slots=True)
class Bid:
    exit_pence: int | None = None
    """The lowest price at which the CMU stays. £0 is the same as no bid."""
    one_year_pence: int | None = None
    """At this price and below, the term is 1 year."""
    pre_refurb_pence: int | None = None
    """The lowest price at which the CMU stays refurbished."""
    years: int | None = added(None)
    """The term that it asks for, under the proposal that has one chosen in each round."""

    def price(self, field: PriceField) -> int | None:
        price_pence: int | None = getattr(self, _ATTRIBUTES[field])
        return price_pence

    def with_price(self, field: PriceField, price_pence: int | None) -> "Bid":
        return replace(self, **{_ATTRIBUTES[field]: price_pence})

    def is_out_at(self, price_pence: int) -> bool:
        return price_pence < (self.exit_pence or 0)

    def is_switched_at(self, price_pence: int) -> bool:
        return price_pence < (self.pre_refurb_pence or 0)

    def can_take_effect(self, field: PriceField) -> bool:
        """False for a price that is absent, or that the CMU leaves before it reaches."""
        price_pence = self.price(field)
        if price_pence is None:
            return False
        if field is PriceField.EXIT:
            return price_pence > 0
        if field is PriceField.ONE_YEAR:
            return price_pence >= (self.exit_pence or 0)
        return price_pence > (self.exit_pence or 0)


NO_BID = Bid()


class Offer(NamedTuple):
    capacity_kw: int
    years: int
    pre_refurb: bool


def capacity_at(cmu: Cmu, bid: Bid, price_pence: int) -> int:
    if bid.is_out_at(price_pence):
        return 0
    return (cmu.pre_refurb_kw or 0) if bid.is_switched_at(price_pence) else cmu.capacity_kw


def supply_kw(cmus: Iterable[Cmu], bids: Mapping[str, Bid], price_pence: int) -> int:
    return sum(capacity_at(cmu, bids.get(cmu.cmu_id, NO_BID), price_pence) for cmu in cmus)


def refurbished_term(auction: Auction, cmu: Cmu, bid: Bid, price_pence: int, during: Round) -> int:
    """The term at a price, if `during` is the Clearing Round and the CMU has not switched."""
    if bid.one_year_pence is not None:
        if auction.amendments is Amendments.BY_PRICE:
            amended = price_pence <= bid.one_year_pence
        else:
            amended = bid.one_year_pence > during.cap_pence
        if amended:
            return 1
    return opening_term(auction, cmu)


def offer_at(auction: Auction, cmu: Cmu, bid: Bid, price_pence: int, during: Round) -> Offer | None:
    """What the CMU offers at a price of that round. None when it is out."""
    if bid.is_out_at(price_pence):
        return None
    if bid.is_switched_at(price_pence):
        return Offer(cmu.pre_refurb_kw or 0, 1, True)
    return Offer(cmu.capacity_kw, refurbished_term(auction, cmu, bid, price_pence, during), False)


def effect_round(auction: Auction, bid: Bid, field: PriceField) -> int | None:
    """The first round in which a price can take effect. None if it never can."""
    price_pence = bid.price(field)
    if price_pence is None or not bid.can_take_effect(field):
        return None
    if field is PriceField.ONE_YEAR and auction.amendments is Amendments.BY_PRICE:
        # It counts if the auction clears at that very price, which may be a round's floor.
        return auction.round_number_of(price_pence + 1)
    return auction.round_number_of(price_pence) if price_pence else None
