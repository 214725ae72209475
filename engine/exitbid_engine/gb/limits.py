"""A company's own bounds on a CMU's exit price. The auction does not enforce them.

The auction's limits, such as a Price Taker's, are in `checks.py`.
"""

from dataclasses import dataclass

from exitbid_engine.amounts import pounds, price_text
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.problems import Problem


@dataclass(frozen=True, slots=True)
class Limits:
    """The lowest and highest exit price that a company allows itself for a CMU."""

    lowest_pence: int | None = None
    highest_pence: int | None = None


@dataclass(frozen=True, slots=True)
class BreachReason:
    """Why an exit price is outside the company's limits."""

    exit_pence: int | None
    text: str

    def text_for(self, bid: Bid) -> str:
        """Empty for another exit price, which needs its own reason."""
        return self.text if bid.exit_pence == self.exit_pence else ""


NO_LIMITS = Limits()
NO_REASON = BreachReason(None, "")


def breach(cmu_id: str, limits: Limits, bid: Bid) -> Problem | None:
    """No Exit Bid is an exit price of £0, so it breaches any lowest price."""
    exit_pence = bid.exit_pence or 0
    if limits.lowest_pence is not None and exit_pence < limits.lowest_pence:
        side, end, limit_pence = "below", "lowest", limits.lowest_pence
    elif limits.highest_pence is not None and exit_pence > limits.highest_pence:
        side, end, limit_pence = "above", "highest", limits.highest_pence
    else:
        return None
    said = f"An exit at {pounds(exit_pence)}" if exit_pence else "Having no Exit Bid"
    return Problem(
        f"{side}-own-limit",
        f"{said} is {side} your company's {end} exit price, {pounds(limit_pence)}.",
        cmu_id,
        PriceField.EXIT.value,
        f"{side.capitalize()} your limit of {price_text(limit_pence)}",
    )
