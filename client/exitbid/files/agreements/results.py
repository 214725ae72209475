"""Turns an auction's awards into agreements, and finds the one that a unit is settled against."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from exitbid.common.london import in_london
from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Book, Holding
from exitbid.files.auctions import key_for
from exitbid_engine.agreements.agreement import Agreement, Holder, Terms
from exitbid_engine.agreements.months import parse_year
from exitbid_engine.agreements.payments import payment_schedule
from exitbid_engine.agreements.periods import HalfHours
from exitbid_engine.agreements.statement import MeteredUnit
from exitbid_engine.agreements.working import day_text
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Problem, Refusal


def rates_name(auction: Auction, delivery_year: int | None = None) -> str:
    """The name under which its rates are, or would be, shipped: `t-4-2027-28`."""
    return key_for(auction, _first_year(auction, delivery_year))


def terms_of(auction: Auction, delivery_year: int | None = None) -> Terms:
    """An auction that is not shipped takes the latest fees and caps, marked as assumed."""
    name = rates_name(auction, delivery_year)
    if name in rates.auction_names():
        terms = rates.auction_terms(name)
    else:
        terms = rates.with_usual_base(latest_terms(), name)
    if auction.base_period:
        is_open = "base_period" in (*auction.provisional, *auction.assumed)
        terms = replace(terms, base_year=parse_year(auction.base_period), base_assumed=is_open)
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


def metered_units(book: Book, chosen: Holding, found: Sequence[HalfHours]) -> list[MeteredUnit]:
    """Data with no CMU id is the chosen agreement's. A CMU may be one that took a transfer."""
    units, basis = [], book.basis()
    for data in found:
        holding = _holding_of(book, chosen, data) if data.cmu_id else chosen
        schedule = holding.divided(basis).of(data.cmu_id or holding.agreement.cmu_id)
        units.append(MeteredUnit(data, schedule, holding.agreement, holding.transfers))
    return units


def sample_units(book: Book, found: Sequence[HalfHours]) -> list[MeteredUnit]:
    """The sample files go with the sample agreement, whatever the user holds."""
    agreements = [replace(sample_holding().agreement, cmu_id=data.cmu_id) for data in found]
    return [
        MeteredUnit(data, payment_schedule(agreement, book.basis()), agreement)
        for data, agreement in zip(found, agreements, strict=True)
    ]


def _holding_of(book: Book, chosen: Holding, data: HalfHours) -> Holding:
    day = data.days[-1]
    fitting = [
        each
        for each in book.holdings
        if each.origin == chosen.origin
        and data.cmu_id in (each.agreement.cmu_id, *(t.to_cmu_id for t in each.transfers))
        and each.agreement.first_day <= day <= each.agreement.last_day
    ]
    if chosen in fitting:
        return chosen
    if len(fitting) == 1:
        return fitting[0]
    fault = "several agreements" if fitting else "no agreement"
    remedy = "Choose one of them." if fitting else "Add one, or take its rows out of the file."
    message = f"CMU {quoted(data.cmu_id)} has {fault} on {day_text(day)}. {remedy}"
    raise Refusal(Problem("no-agreement", message, data.cmu_id))
