"""Checks a bid against the rules: the Price Cap, a Price Taker's limit, and what is final.

The window, the commands and the server all call `check_bid`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from exitbid_engine.amounts import PER_KW_HINT, pounds, price_text
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import NO_BID, PRICE_FIELDS, TERM, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu, Kind, opening_term
from exitbid_engine.problems import Problem

# Nobody means £1,000 a kW or more; that is a price per MW.
_LOOKS_PER_MW_PENCE = 100_000

_Reason = tuple[str, str, str]
"""Code, message and brief."""


@dataclass(frozen=True, slots=True)
class CheckResult:
    """What a check of a bid found: errors refuse it, and warnings do not."""

    errors: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()


Verdict = CheckResult
"""Its name in the first release, which programs that use `exitbid.api` may import."""


def check_bid(
    auction: Auction, cmu: Cmu, bid: Bid, round_number: int = 1, standing: Bid = NO_BID
) -> CheckResult:
    """Checks a bid that would replace `standing` in that round."""
    found = [
        why_locked(auction, cmu, field, round_number, standing)
        or price_problem(auction, cmu, field, bid.price(field), auction.round(round_number))
        for field in PriceField
        if bid.price(field) != standing.price(field)
    ]
    if bid.years is not None:
        found.append(term_not_chosen(cmu))
    return verdict(cmu, bid, filter(None, found))


def verdict(cmu: Cmu, bid: Bid, errors: Iterable[Problem]) -> CheckResult:
    """Only a bid with no error has warnings."""
    found = tuple(errors)
    return CheckResult(found) if found else CheckResult(warnings=tuple(_warnings(cmu, bid)))


def price_problem(
    auction: Auction, cmu: Cmu, field: PriceField, price_pence: int | None, current: Round
) -> Problem | None:
    if price_pence is None:
        return None
    reason = _price_fault(auction, cmu, field, price_pence, current)
    return reason and _problem(reason, cmu, field)


def term_not_chosen(cmu: Cmu) -> Problem:
    message = "A bid in this auction states no term. A one-year price is the way to shorten it."
    return Problem("term-not-chosen", message, cmu.cmu_id, TERM, "A bid states no term")


def why_locked(
    auction: Auction, cmu: Cmu, field: PriceField, round_number: int = 1, standing: Bid = NO_BID
) -> Problem | None:
    """Why no value at all may be put in that field now; None if one may."""
    reason = _inapplicable(auction, cmu, field) or _final(auction, field, round_number, standing)
    return reason and _problem(reason, cmu, field)


def applies(auction: Auction, cmu: Cmu, field: PriceField) -> bool:
    return _inapplicable(auction, cmu, field) is None


def highest_price(auction: Auction, cmu: Cmu, field: PriceField) -> int:
    """The most that may be bid in that field in round 1."""
    if field is PriceField.EXIT and cmu.exits_as_price_taker:
        return auction.price_taker_threshold_pence
    return auction.price_cap_pence - (1 if field is PriceField.ONE_YEAR else 0)


def _problem(reason: _Reason, cmu: Cmu, field: PriceField) -> Problem:
    code, message, brief = reason
    return Problem(code, message, cmu.cmu_id, field.value, brief)


def _inapplicable(auction: Auction, cmu: Cmu, field: PriceField) -> _Reason | None:
    if field is PriceField.ONE_YEAR and opening_term(auction, cmu) == 1:
        message = "The term is already 1 year. Only a longer term takes a one-year price."
        return "term-is-one-year", message, "The term is already 1 year"
    if field is PriceField.PRE_REFURB and cmu.kind is not Kind.REFURBISHING:
        message = "Only a refurbishing CMU takes a pre-refurbishment price."
        return "not-refurbishing", message, "Not a refurbishing CMU"
    if field is PriceField.PRE_REFURB and not cmu.can_switch:
        message = "The pre-refurbishment part has opted out. This CMU can exit, but not switch."
        return "pre-refurb-opted-out", message, "Pre-refurbishment opted out"
    return None


def _final(auction: Auction, field: PriceField, round_number: int, standing: Bid) -> _Reason | None:
    cap_pence = auction.round(round_number).cap_pence
    if standing.is_out_at(cap_pence):
        left = auction.round_number_of(standing.exit_pence or 0)
        message = f"This CMU left in round {left}, and an exit cannot be undone."
        return "already-left", message, f"Left in round {left}"
    price_pence = standing.price(field) or 0
    if price_pence > cap_pence:
        closed = auction.round_number_of(price_pence)
        message = (
            f"The {PRICE_FIELDS[field].name} of {pounds(price_pence)} became final "
            f"when round {closed} closed. Only prices in this round or a later one can change."
        )
        return "price-final", message, f"Final since round {closed}"
    return None


def _price_fault(
    auction: Auction, cmu: Cmu, field: PriceField, price_pence: int, current: Round
) -> _Reason | None:
    if price_pence < 0:
        return "below-zero", "A price must be £0.00 or more.", "0.00 or more"
    highest_pence = highest_price(auction, cmu, field)
    if price_pence <= min(highest_pence, current.cap_pence):
        return None
    limit = min(highest_pence, current.cap_pence)
    if current.cap_pence < highest_pence:
        code, who = "above-round-cap", f"Round {current.number}"
        rule = f"The clock has passed that price. In round {current.number}, bid"
    elif field is PriceField.ONE_YEAR:
        code, who = "one-year-not-below-cap", "One-year price"
        rule = "A one-year price must be below the Price Cap. Bid"
    elif field is PriceField.EXIT and cmu.exits_as_price_taker:
        code, who = "above-price-taker-threshold", "Price Takers"
        rule = "A Price Taker cannot exit above the Price Taker Threshold. Bid"
        if cmu.kind is Kind.REFURBISHING:
            rule = "The pre-refurbishment part is a Price Taker, which limits the exit. Bid"
    else:
        code, who = "above-price-cap", "Price Cap"
        rule = "No price may be above the Price Cap. Bid"
    message = f"{pounds(price_pence)} is too high. {rule} {pounds(limit)} or less."
    if price_pence >= _LOOKS_PER_MW_PENCE:
        return code, f"{message} {PER_KW_HINT}", PER_KW_HINT.rstrip(".")
    return code, message, f"{who}: {price_text(limit)} or less"


def _warnings(cmu: Cmu, bid: Bid) -> Iterator[Problem]:
    # Never errors: a refusal here could block a changed exit in a round's last seconds.
    for field in (PriceField.ONE_YEAR, PriceField.PRE_REFURB):
        price_pence = bid.price(field)
        if price_pence is not None and not bid.can_take_effect(field):
            name = PRICE_FIELDS[field].name
            message = (
                f"The {name} of {pounds(price_pence)} can never take effect: "
                f"the CMU stays only down to {pounds(bid.exit_pence or 0)}."
            )
            yield _problem(("never-takes-effect", message, f"The {name} has no effect"), cmu, field)
