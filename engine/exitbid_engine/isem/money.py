"""Euro and sterling: to and from text, and from one to the other."""

import re
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.amounts import parse_price, pounds, quoted, round_half_up
from exitbid_engine.problems import Problem, Refusal

RATE_SCALE = 1_000_000
"""An exchange rate is held as millionths of a pound to the euro."""

_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_RATE = re.compile(r"([0-9]{1,3})(?:\.([0-9]{1,6}))?")


class Currency(StrEnum):
    """The currency in which a unit offers and is paid."""

    EURO = "EUR"
    STERLING = "GBP"

    @property
    def symbol(self) -> str:
        return "€" if self is Currency.EURO else "£"

    @property
    def word(self) -> str:
        return self.name.lower()


def money(hundredths: int, currency: Currency = Currency.EURO) -> str:
    """`€41,060.00`: for people."""
    return pounds(hundredths).replace("£", currency.symbol)


def parse_money(text: str, currency: Currency = Currency.EURO) -> int:
    """Cents or pence, from `41060`, `€41,060.50` or `4,50`. The other currency is refused."""
    text = text.strip()
    if any(other.symbol in text for other in Currency if other is not currency):
        message = f"{quoted(text)} is in the wrong currency. Write this price in {currency.word}."
        raise Refusal(Problem("wrong-currency", message, brief=f"Write it in {currency.word}"))
    figure = text.removeprefix(currency.symbol).lstrip()
    if _GROUPED.fullmatch(figure):
        figure = figure.replace(",", "")
    try:
        return parse_price(figure)
    except Refusal as refusal:
        code = refusal.problems[0].code
    message = (
        f"{quoted(text)} is not a price. Write {currency.word} per MW per year, "
        "with two decimals at most, such as 41060.50."
    )
    raise Refusal(Problem(code, message, brief="Not a price: write it like 41060.50"))


def parse_rate(text: str) -> int:
    """Millionths of a pound to the euro, from `0.88`."""
    match = _RATE.fullmatch(text.strip())
    if match is None:
        message = (
            f"{quoted(text)} is not an exchange rate. "
            "Write pounds to the euro with up to six decimals, such as 0.88."
        )
        raise Refusal(Problem("not-a-rate", message))
    return int(match[1]) * RATE_SCALE + int((match[2] or "").ljust(6, "0"))


def to_cents(pence: int, rate_millionths: int) -> int:
    """Rounded half up to the cent."""
    return round_half_up(Fraction(pence * RATE_SCALE, rate_millionths))


def to_pence(cents: int, rate_millionths: int) -> int:
    """Rounded half up to the penny. While a pound is worth more than a euro, undoes `to_cents`."""
    return round_half_up(Fraction(cents * rate_millionths, RATE_SCALE))


def most_pence_within(cap_cents: int, rate_millionths: int) -> int:
    """A cap in sterling: the highest price that `to_cents` does not take above it."""
    return ((2 * cap_cents + 1) * rate_millionths - 1) // (2 * RATE_SCALE)
