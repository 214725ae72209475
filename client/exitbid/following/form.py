"""An auction's published parameters and timetable as typed, with each fault at its field."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from exitbid.files.auctions import entry_rules_of, shipped_like
from exitbid.files.numerals import parse_whole_number
from exitbid.following.typed import TypedWindow, parse_volume, parse_window
from exitbid_engine.agreements.entry import LOW_CARBON_YEARS
from exitbid_engine.amounts import mw_text, parse_price, price_text
from exitbid_engine.gb.auction import FIGURES, Auction, auction_problems
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Timetable, Window, timetable_problems


@dataclass(frozen=True, slots=True)
class FormField:
    """One parameter on the auction form, and how its text is read and written."""

    title: str
    attribute: str
    read: Callable[[str], object] = str
    write: Callable[[Any], str] = str
    unit: str = ""
    is_optional: bool = False


def _price(title: str, attribute: str) -> FormField:
    return FormField(title, attribute, parse_price, price_text, "£ per kW per year")


def _volume(title: str, attribute: str) -> FormField:
    def write(capacity_kw: int) -> str:
        """In GW, as the guidelines print it, unless that would hide a small figure."""
        number, unit = mw_text(capacity_kw), "MW"
        if capacity_kw >= 1_000_000 and capacity_kw % 1000 == 0:
            number, unit = mw_text(capacity_kw // 1000), "GW"
        return f"{number.rstrip('0').rstrip('.')} {unit}"

    return FormField(title, attribute, parse_volume, write, "MW, or write GW")


FIELDS = {
    "name": FormField("Name", "name"),
    "delivery_year": FormField("Delivery year", "delivery_year", is_optional=True),
    "price_cap": _price("Price Cap", "price_cap_pence"),
    "net_cone": _price("Net CONE", "net_cone_pence"),
    "price_taker_threshold": _price("Price Taker Threshold", "price_taker_threshold_pence"),
    "decrement": _price("Decrement", "decrement_pence"),
    "volume_at_cap_mw": _volume("Volume at the cap", "volume_at_cap_kw"),
    "target_mw": _volume("Target", "target_kw"),
    "volume_at_zero_mw": _volume("Volume at £0", "volume_at_zero_kw"),
    "excess_rounding_mw": _volume("Excess rounded to", "excess_rounding_kw"),
    "longest_term_years": FormField(
        "Longest term", "longest_term_years", parse_whole_number, str, "years: 1 in a T-1", True
    ),
    "base_period": FormField("Base period", "base_period", is_optional=True),
    "support_phone": FormField("Support telephone", "support_phone", is_optional=True),
}
"""By their keys in an auction file, which are also the engine's names for them."""

SPENDING = "spending_thresholds"
SPENDING_YEARS = (3, LOW_CARBON_YEARS, 15)

_DEPENDS_ON = {
    "net_cone": "price_cap",
    "price_taker_threshold": "price_cap",
    "decrement": "price_cap",
    "volume_at_cap_mw": "target_mw",
    "volume_at_zero_mw": "target_mw",
}


def texts_of(auction: Auction) -> dict[str, str]:
    values = {name: getattr(auction, field.attribute) for name, field in FIELDS.items()}
    return {name: "" if v is None else FIELDS[name].write(v) for name, v in values.items()}


def read_parameters(base: Auction, texts: Mapping[str, str]) -> tuple[Auction, dict[str, str]]:
    """The auction with no timetable, and the faults by field. With any fault it is not for use."""
    values: dict[str, Any] = {}
    faults: dict[str, str] = {}
    for name, field in FIELDS.items():
        text = " ".join(texts[name].split())
        try:
            values[field.attribute] = None if field.is_optional and not text else field.read(text)
        except Refusal as refusal:
            faults[name] = str(refusal) if text else "This is needed."
    auction, unread = replace(base, timetable=(), **values), set(faults)
    for problem in auction_problems(auction):
        if _DEPENDS_ON.get(problem.field or "") not in unread:
            faults.setdefault(problem.field or "", problem.message)
    return auction, faults


def spending_texts(auction: Auction) -> dict[int, str]:
    least = dict(entry_rules_of(auction).thresholds)
    texts = {years: price_text(pence).removesuffix(".00") for years, pence in least.items()}
    return {years: texts.get(years, "") for years in SPENDING_YEARS}


def read_spending(
    auction: Auction, texts: Mapping[int, str], is_final: bool
) -> tuple[Auction, dict[int, str]]:
    """The faults are by term. Shipped thresholds that are left alone stay out of the auction."""
    bare = replace(auction, spending_thresholds=())
    if auction.longest_term_years == 1:
        return bare, {}
    least, faults = [], {}
    for years, text in texts.items():
        try:
            if text.strip() or years != LOW_CARBON_YEARS:
                least.append((years, parse_price(text)))
        except Refusal as refusal:
            faults[years] = f"{years} years: {refusal if text.strip() else 'this is needed.'}"
    typed = replace(auction, spending_thresholds=tuple(least))
    for problem in auction_problems(typed):
        if problem.field == SPENDING and not faults:
            faults[SPENDING_YEARS[-1]] = problem.message
    is_own = is_final or auction.spending_thresholds
    return typed if is_own or tuple(least) != entry_rules_of(bare).thresholds else bare, faults


def open_figures(auction: Auction) -> dict[str, str]:
    """The figures that are not final here or as shipped, each `provisional` or `assumed`."""
    like = shipped_like(auction)
    marks: dict[str, str] = {}
    for each in (like.auction, auction) if like else (auction,):
        marks |= dict.fromkeys(each.provisional, "provisional")
        marks |= dict.fromkeys(each.assumed, "assumed")
    return marks


def confirmed(auction: Auction, marks: Mapping[str, str], final: Collection[str]) -> Auction:
    """With all of `marks` that are not `final`. Changing a figure does not make it final."""
    left = [name for name in FIGURES if name in marks and name not in final]
    return replace(
        auction,
        provisional=tuple(name for name in left if marks[name] == "provisional"),
        assumed=tuple(name for name in left if marks[name] == "assumed"),
    )


def caution(name: str, text: str) -> str:
    """The guidelines print volumes in GW, so a small bare number was probably meant in GW."""
    if FIELDS[name].read is parse_volume and re.fullmatch(r"[1-9][0-9]?(\.[0-9]*)?", text.strip()):
        return f"This is {text.strip()} MW. Write GW after it if you mean gigawatts."
    return ""


def read_timetable(rounds: Sequence[TypedWindow]) -> tuple[Timetable, dict[int, str]]:
    """The faults are by round. A blank date is the one above, and all blank is no timetable."""
    if not any(text.strip() for each in rounds for text in each):
        return (), {}
    windows: list[Window] = []
    faults: dict[int, str] = {}
    day = ""
    for number, typed in enumerate(rounds, 1):
        day = typed.day.strip() or day
        try:
            windows.append(parse_window(typed._replace(day=day)))
        except Refusal as refusal:
            faults[number] = str(refusal)
    if not faults:
        for problem in timetable_problems(tuple(windows), len(rounds)):
            # Each of these opens with "Round N".
            faults.setdefault(int(problem.message.split()[1]), problem.message)
    return tuple(windows), faults
