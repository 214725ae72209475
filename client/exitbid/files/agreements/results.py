"""Turns an auction and its awards into agreements, with the terms shipped for that auction."""

from dataclasses import replace
from datetime import date

from exitbid.common.london import in_london
from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Holding
from exitbid_engine.agreements.agreement import Agreement, Holder, Terms
from exitbid_engine.agreements.months import parse_year, year_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Problem, Refusal


def rates_name(auction: Auction, delivery_year: int | None = None) -> str:
    """The name under which its rates are, or would be, shipped: `t-4-2027-28`."""
    kind = "t-1" if auction.longest_term_years == 1 else "t-4"
    return f"{kind}-{year_text(_first_year(auction, delivery_year)).replace('/', '-')}"


def terms_of(auction: Auction, delivery_year: int | None = None) -> Terms:
    """An auction that is not shipped takes the latest fees and caps, marked as assumed."""
    name = rates_name(auction, delivery_year)
    if name in rates.auction_names():
        terms = rates.auction_terms(name)
    else:
        terms = rates.with_usual_base(latest_terms(), name)
    if auction.base_period:
        terms = replace(terms, base_year=parse_year(auction.base_period), base_assumed=False)
    return replace(terms, auction=auction.name)


def latest_terms() -> Terms:
    """The latest auction's fees and caps, to assume for another."""
    terms = rates.auction_terms(rates.auction_names()[-1])
    return replace(terms, auction="", base_year=None, base_assumed=False, assumed=True)


def agreement_of(
    auction: Auction,
    award: Award,
    price_pence: int,
    company: str = "",
    delivery_year: int | None = None,
) -> Agreement:
    """`delivery_year` is needed only if the auction does not state one."""
    return Agreement(
        award.cmu_id,
        award.capacity_kw,
        price_pence,
        _first_year(auction, delivery_year),
        award.years,
        terms_of(auction, delivery_year),
        Holder(company),
    )


def sample_holding() -> Holding:
    """Invented, and the agreement that the sample half-hourly files belong to."""
    terms = rates.auction_terms("t-1-2023-24")
    return Holding(Agreement("UNIT-1", 10_000, 6500, 2023, terms=terms), "SAMPLE")


def start_of(auction: Auction) -> date | None:
    return in_london(auction.timetable[0].opens_ms).date() if auction.timetable else None


def _first_year(auction: Auction, delivery_year: int | None) -> int:
    if auction.delivery_year:
        return parse_year(auction.delivery_year)
    if delivery_year is None:
        message = "This auction does not state its Delivery Year. Choose one."
        raise Refusal(Problem("no-delivery-year", message, field="delivery_year"))
    return delivery_year
