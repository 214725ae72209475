"""Reads the excess that is announced before a round, and doubts one that rises."""

import re
from collections.abc import Mapping

from exitbid.following.typed import parse_volume
from exitbid.formats.gb.bid_text import excess_text, round_capacity_text
from exitbid_engine.gb.announcements import announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Problem, Refusal

_BELOW = re.compile(r"\s*(?:<|below|under|less than)", re.IGNORECASE)
_MOST_TIMES_DEMAND = 10


def excess_unit(auction: Auction) -> str:
    """The unit in which it is announced, and so that of a bare number."""
    return round_capacity_text(auction.excess_rounding_kw)[-2:]


def parse_excess(auction: Auction, text: str) -> int:
    step_kw, unit, below = auction.excess_rounding_kw, excess_unit(auction), _BELOW.match(text)
    step = round_capacity_text(step_kw)
    excess_kw = parse_volume(text[below.end() if below else 0 :], unit)
    if below and excess_kw == step_kw:
        return 0
    if excess_kw > _MOST_TIMES_DEMAND * auction.volume_at_zero_kw:
        message = f"{round_capacity_text(excess_kw)} is far too much. A bare number is in {unit}."
    elif below or excess_kw % step_kw:
        message = f"The excess is announced in steps of {step}. For less than that, type 0."
    else:
        return excess_kw
    raise Refusal(Problem("bad-excess", message))


def excess_words(auction: Auction, excess_kw: int) -> str:
    text = excess_text(auction, announce(auction, 1, excess_kw)) or ""
    return text[:1].lower() + text[1:]


def doubt(
    auction: Auction, known: Mapping[int, int], round_number: int, excess_kw: int
) -> str | None:
    """Why this figure is unlikely beside the others. A switch can add capacity, so it may be so."""
    tried = {**known, round_number: excess_kw}
    for other in sorted(known, key=lambda number: abs(number - round_number)):
        first, second = sorted((other, round_number))
        if tried[second] > tried[first]:
            before, after = (excess_words(auction, tried[each]) for each in (first, second))
            return (
                f"That makes it {before} before round {first} and {after} before round {second}. "
                "Capacity leaves and demand grows as the price falls, so the excess hardly ever "
                "rises. Check both figures on the official site."
            )
    return None
