"""What a bidder can work out from the Clearing Round and the price, and what it cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from exitbid.common.report import Report, Value, money, mw
from exitbid.common.text import counted
from exitbid.following.items import Item
from exitbid.following.record import Ending, FollowedAuction
from exitbid.formats.gb.bid_text import description, prices_text
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid, offer_at
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Problem, Refusal


class ExpectedOutcome(StrEnum):
    """Whether a CMU can expect an agreement, or why that is not known."""

    WINS = "Agreement expected"
    LOSES = "No agreement expected"
    TIED = "Tied: not known"
    UNPRICED = "Depends on the price"
    UNTICKED = "Not ticked: not known"


@dataclass(frozen=True, slots=True)
class Expected:
    """What one CMU can expect from the result, and why."""

    cmu: Cmu
    verdict: ExpectedOutcome
    why: str
    award: Award | None = None
    """Only if there is no doubt."""
    has_tie: bool = False


def check_ending(record: FollowedAuction, ending: Ending, rounds_closed: int) -> None:
    number, price_pence = ending.round_number, ending.price_pence
    last, went_on = record.auction.round(number), max(record.excess_kw, default=1)
    if number > rounds_closed:
        message = f"Round {number} has not closed by this clock. If it has, correct the clock."
    elif went_on > number:
        message = (
            f"You entered an excess before round {went_on}, so the auction went on past round "
            f"{number}. If that was a slip, remove it on the Checklist tab."
        )
    elif not ending.cleared and last.floor_pence:
        message = "An auction fails to clear only when its last round has closed."
    elif price_pence is not None and not last.floor_pence <= price_pence <= last.cap_pence:
        message = (
            f"Round {number} clears from {pounds(last.floor_pence)} to {pounds(last.cap_pence)}, "
            f"and so not at {pounds(price_pence)}. Check the round and the price."
        )
    else:
        return
    raise Refusal(Problem("bad-ending", message))


def ending_text(ending: Ending) -> str:
    if not ending.cleared:
        return "It did not clear"
    price = "" if ending.price_pence is None else f" at {pounds(ending.price_pence)}"
    return f"Cleared{price} in round {ending.round_number}"


def possible_awards(auction: Auction, cmu: Cmu, bid: Bid, ending: Ending) -> list[Award | None]:
    """One, or the two extremes: at the higher price or with the tie won, and then the other."""
    last, price_pence = auction.round(ending.round_number), ending.price_pence
    if not ending.cleared:
        return [None]
    if price_pence is None:
        prices = [last.cap_pence, last.floor_pence]
    elif last.covers(price_pence) and price_pence in (bid.exit_pence, bid.pre_refurb_pence):
        prices = [price_pence, price_pence - 1]
    else:
        # A bid at the floor itself belongs to the next round, so it is in no tie.
        prices = [price_pence]
    offers = dict.fromkeys(offer_at(auction, cmu, bid, price, last) for price in prices)
    return [offer and Award(cmu.cmu_id, *offer) for offer in offers]


def expect(item: Item, ending: Ending) -> Expected:
    cmu, bid = item.cmu, item.on_site
    awards = possible_awards(item.auction, cmu, bid, ending)
    if_entered = possible_awards(item.auction, cmu, item.bid, ending)
    if if_entered != awards:
        why = (
            f"If you keyed in {prices_text(item.bid)}: {_either(if_entered)}. "
            f"If not: {_either(awards)}."
        )
        return Expected(cmu, ExpectedOutcome.UNTICKED, why)
    if len(awards) == 1:
        return _certain(cmu, awards[0], _why(item.auction, bid, ending, awards[0]))
    if ending.price_pence is None:
        why = f"It has a price in the Clearing Round: {_either(awards)}."
        return Expected(cmu, ExpectedOutcome.UNPRICED, why)
    if (is_won := ending.ties_won.get(cmu.cmu_id)) is not None:
        why = f"You noted that it {'won' if is_won else 'lost'} its tie at the clearing price."
        return _certain(cmu, awards[0 if is_won else 1], why, has_tie=True)
    why = f"It bid the clearing price, so its rank among rivals decides: {_either(awards)}."
    return Expected(cmu, ExpectedOutcome.TIED, why, has_tie=True)


def results_report(found: Sequence[Expected], price_pence: int | None) -> Report:
    """Those in doubt come first."""
    rows: list[tuple[Value, ...]] = []
    for each in sorted(
        found, key=lambda each: each.verdict in (ExpectedOutcome.WINS, ExpectedOutcome.LOSES)
    ):
        terms: tuple[Value, ...] = (None, None, None)
        if award := each.award:
            annual = None if price_pence is None else money(award.annual_pence(price_pence))
            terms = (mw(award.capacity_kw), award.years, annual)
        rows.append((each.cmu.cmu_id, description(each.cmu), each.verdict.value, *terms, each.why))
    header = ("CMU", "Name", "Result", "MW", "Years", "£ a year", "Why")
    return Report("Expected results", header, rows)


def _certain(cmu: Cmu, award: Award | None, why: str, *, has_tie: bool = False) -> Expected:
    return Expected(
        cmu, ExpectedOutcome.WINS if award else ExpectedOutcome.LOSES, why, award, has_tie
    )


def _either(awards: Sequence[Award | None]) -> str:
    return ", or ".join(
        f"{megawatts(each.capacity_kw)} for {counted(each.years, 'year')}" if each else "nothing"
        for each in awards
    )


def _why(auction: Auction, bid: Bid, ending: Ending, award: Award | None) -> str:
    if not ending.cleared:
        return "The auction did not clear, so nobody gets an agreement."
    price, floor_pence = pounds(bid.exit_pence or 0), auction.round(ending.round_number).floor_pence
    if award is None:
        return f"Its Exit Bid of {price} is above the clearing price."
    if not bid.exit_pence:
        why = "No Exit Bid is ticked, so it stayed in."
    elif bid.exit_pence == floor_pence:
        why = f"Its Exit Bid of {price} was for the next round, so it was still in."
    else:
        why = f"Its Exit Bid of {price} is below the clearing price."
    return why + (" It had switched to pre-refurbishment." if award.pre_refurb else "")
