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


@dataclass(frozen=True, slots=True, kw_only=True)
class PriceNames:
    """All that one of a bid's prices is called, wherever it is stored, read, shown or said."""

    attribute: str
    """Its field of `Bid`."""
    name: str
    """In a sentence, and on the telephone."""
    heading: str
    """Over its column in the window, in History and in print."""
    before_price: str
    """As in `exit £35.00`, in the review and on a receipt."""
    on_button: str
    """On the button that copies it."""
    check_heading: str
    """Over its column in `exitbid check`."""
    verify_heading: str
    """Over its column in `exitbid verify`."""
    file_headings: tuple[str, ...]
    """What else a file may head its column."""
    file_words: str
    """A pattern for the market's other ways of saying it, in whole words."""
    file_hint: str
    """Words for which a heading may mean it, and is then asked about and not passed over."""


PRICE_FIELDS = {
    PriceField.EXIT: PriceNames(
        attribute="exit_pence",
        name="Exit Bid",
        heading="Exit £",
        before_price="exit",
        on_button="exit",
        check_heading="Exit",
        verify_heading="Exit",
        file_headings=("Exit Bid", "Exit Bid price"),
        file_words="exit(?: bid)?(?: price| at)?",
        file_hint="prices?|exit|bids?|gbp|kw|offer|walk ?away|reserve|reservation|floor|strike",
    ),
    PriceField.ONE_YEAR: PriceNames(
        attribute="one_year_pence",
        name="one-year price",
        heading="1 year at £",
        before_price="1 year at",
        on_button="1-year",
        check_heading="One year",
        verify_heading="One-year",
        file_headings=("1 year price",),
        file_words="(?:price )?(?:1 year|dba|duration bid(?: amendment)?)"
        "(?: (?:exit|bid|price|at|dba))*",
        file_hint="1 year|dba|amend\\w*|(?:duration|term|short).* (?:price|bid|gbp|kw)",
    ),
    PriceField.PRE_REFURB: PriceNames(
        attribute="pre_refurb_pence",
        name="pre-refurbishment price",
        heading="Pre-refurb £",
        before_price="pre-refurb",
        on_button="pre-refurb",
        check_heading="Pre-refurbishment",
        verify_heading="Pre-refurb",
        file_headings=("pre-refurbishment price",),
        file_words="prerefurb(?: (?:exit|bid|price|at|gbp|switch))+",
        file_hint="(?:pre)?refurb\\w*|switch",
    ),
}
"""The one table of a bid's prices, in the order of `PriceField`."""


@dataclass(frozen=True, slots=True)
class Bid:
    """A CMU's whole bid. A price that is None has not been given."""

    exit_pence: int | None = None
    """The lowest price at which the CMU stays. £0 is the same as no bid."""
    one_year_pence: int | None = None
    """At this price and below, the term is 1 year."""
    pre_refurb_pence: int | None = None
    """The lowest price at which the CMU stays refurbished."""
    years: int | None = added(None)
    """The term that it asks for, where the 2013 design has one chosen in each round."""

    def price(self, field: PriceField) -> int | None:
        price_pence: int | None = getattr(self, PRICE_FIELDS[field].attribute)
        return price_pence

    def with_price(self, field: PriceField, price_pence: int | None) -> "Bid":
        return replace(self, **{PRICE_FIELDS[field].attribute: price_pence})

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
    """What a CMU offers at one price: its capacity, term and whether it is refurbished."""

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
