"""Prices and capacities, to and from text. Nothing typed is rounded, clamped or stripped."""

import re
from fractions import Fraction

from exitbid_engine.problems import Problem, Refusal

# A comma before one or two digits cannot be a thousands separator, so it is a decimal mark.
_PRICE = re.compile(r"(?:£\s*)?(?=\.?[0-9])([0-9]{0,12})(?:\.([0-9]*)|,([0-9]{1,2}))?")
_CAPACITY = re.compile(r"(?=\.?[0-9])([0-9]{0,9})(?:\.([0-9]{0,3})0{0,12})?")
_GROUPED = re.compile(r"(?:£\s*)?[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_QUOTED_CHARACTERS = 30

PER_KW_HINT = "Prices are per kW, not per MW."


def parse_price(text: str) -> int:
    """Pence, from pounds written as `25`, `£25.50` or `4,50`."""
    text = text.strip()
    match = _PRICE.fullmatch(text)
    if match is None:
        hint = f" {PER_KW_HINT}" if _GROUPED.fullmatch(text) else ""
        message = f"{quoted(text)} is not a price. Write pounds and pence, such as 24.50.{hint}"
        raise Refusal(Problem("not-a-price", message, brief="Not a price: write it like 24.50"))
    pence = match[2] or match[3] or ""
    if len(pence) > 2:
        message = f"{quoted(text)} has more than two decimals. Prices are in whole pence."
        raise Refusal(Problem("too-many-decimals", message, brief="Two decimals at most"))
    return int(match[1] or 0) * 100 + int(pence.ljust(2, "0"))


def parse_capacity(text: str) -> int:
    """kW, from MW written with a decimal point and no separators."""
    match = _CAPACITY.fullmatch(text.strip())
    if match is None:
        message = f"{quoted(text)} is not a capacity. Write MW with up to three decimals."
        raise Refusal(Problem("not-a-capacity", message))
    return int(match[1] or 0) * 1000 + int((match[2] or "").ljust(3, "0"))


def quoted(text: str) -> str:
    """Somebody's text, short enough to stand in a message."""
    cut = text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "…"
    return f"“{cut}”"


def round_half_up(value: Fraction) -> int:
    return (2 * value.numerator + value.denominator) // (2 * value.denominator)


def price_text(price_pence: int) -> str:
    """`65.00`: for files, JSON and table cells."""
    return _decimal(price_pence, places=2, separator="")


def mw_text(capacity_kw: int) -> str:
    """`42830.829`: for files and JSON."""
    return _decimal(capacity_kw, places=3, separator="")


def pounds(pence: int) -> str:
    """`£1,234.50`: for people."""
    return ("−£" if pence < 0 else "£") + _decimal(abs(pence), places=2, separator=",")


def megawatts(capacity_kw: int, *, unit: bool = True) -> str:
    """`42,830.829 MW`: for people."""
    return _decimal(capacity_kw, places=3, separator=",") + (" MW" if unit else "")


def _decimal(value: int, places: int, separator: str) -> str:
    whole, part = divmod(abs(value), 10**places)
    return f"{'-' if value < 0 else ''}{whole:{separator}d}.{part:0{places}d}"
