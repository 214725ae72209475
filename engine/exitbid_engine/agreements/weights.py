"""The weighting factors that share a year's payment among its months."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.months import MONTH_NAMES, Month
from exitbid_engine.agreements.working import number
from exitbid_engine.problems import Problem, Refusal

_FEWEST_PLACES, _MOST_PLACES = 3, 10


@dataclass(frozen=True, slots=True)
class Weights:
    """The share of a year's payment that falls in each month."""

    shares: tuple[Fraction, ...]
    """The months' shares, January first, as published: not scaled to sum to exactly 1."""
    source: str = ""
    year: int | None = None
    """The Delivery Year that they were published for. In any other they are assumed."""
    typical: bool = False
    """They were published for no year, so they are assumed in all."""

    def share(self, month: Month) -> Fraction:
        return self.shares[month.number - 1]

    def assumed_in(self, delivery_year: int) -> bool:
        return self.typical or self.year not in (None, delivery_year)


def weights_from(
    factors: Mapping[int, Fraction], source: str = "", year: int | None = None
) -> Weights:
    """From factors by month number, as fractions or in per cent."""
    if missing := [name for n, name in enumerate(MONTH_NAMES, start=1) if n not in factors]:
        raise _refusal(f"There is no weighting factor for {', '.join(missing)}. Give all twelve.")
    values = [factors[n] for n in range(1, 13)]
    if negative := [name for name, value in zip(MONTH_NAMES, values, strict=True) if value < 0]:
        raise _refusal(f"The weighting factor for {', '.join(negative)} is below zero.")
    for whole in (1, 100):
        shares = tuple(Fraction(value) / whole for value in values)
        if abs(sum(shares, Fraction(-1))) <= _rounding(shares):
            return Weights(shares, source, year)
    summed = number(sum(values, Fraction(0)), at_most=_MOST_PLACES)
    raise _refusal(f"The weighting factors sum to {summed}. They must sum to 1 or to 100.")


def _rounding(shares: tuple[Fraction, ...]) -> Fraction:
    """Half of the last decimal place, for each month."""
    places = _FEWEST_PLACES
    while places < _MOST_PLACES and any(10**places % share.denominator for share in shares):
        places += 1
    return Fraction(len(shares), 2 * 10**places)


def _refusal(message: str) -> Refusal:
    return Refusal(Problem("bad-weights", message, field="weights"))
