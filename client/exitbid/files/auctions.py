"""Reads and writes auction files, and lists the auctions that ship with Exitbid."""

import re
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields, replace
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from exitbid.common.london import in_london
from exitbid.files import shipped
from exitbid.files.design2013 import OPTIONS, SET_BY_FORMULA, design2013_options
from exitbid.files.errors import Fault, FileError
from exitbid.files.factors import factor_text, read_factors
from exitbid.files.numerals import parse_whole_number
from exitbid.files.shipped import Outcome
from exitbid.files.spelling import auction_marks, either
from exitbid.files.timetables import days_toml, parse_days
from exitbid.files.toml_files import (
    TomlFile,
    choice,
    digits,
    flag,
    read_keys,
    read_toml,
    refusal,
    text,
)
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.agreements.entry import EntryRules
from exitbid_engine.amounts import mw_text, parse_capacity, parse_price, price_text
from exitbid_engine.gb.auction import FIGURES, Amendments, Auction, auction_problems
from exitbid_engine.gb.design2013.parameters import completed, parameter_problems
from exitbid_resources import FOLDER

FORMAT = 1
"""A file that states no `format` is format 1."""

SHIPPED_ISEM = FOLDER / "isem"
_DESIGN_2013_FOLDER = FOLDER / "proposals"
_IN_FORCE_ONLY = (
    "This auction follows the 2013 proposal. Plans, simulation, following and this set-up cover "
    "only the rules in force. Rehearse it from “Other auctions” on Home."
)
_IRISH = (
    "This is an I-SEM auction, and a GB one is needed here. Clear it with `exitbid isem clear`, "
    "or rehearse it from “Other auctions” on Home."
)
_YEAR = re.compile(r"\s*(20[0-9]{2})")
_TERMS = ("3", "9", "15")
_UNPRINTABLE = re.compile(r'["\\\x00-\x1f\x7f]')


def _whole_number(value: object) -> int:
    return parse_whole_number(digits(value))


def _string(words: str) -> str:
    def escape(found: re.Match[str]) -> str:
        return f"\\{found[0]}" if found[0] in '"\\' else f"\\u{ord(found[0]):04x}"

    return f'"{_UNPRINTABLE.sub(escape, words)}"'


def _figures(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(str(each) in FIGURES for each in value):
        raise refusal(f'Write a list like ["target_mw", "price_cap"], from {either(FIGURES)}.')
    return tuple(key for key in FIGURES if key in value)


def _figures_toml(keys: tuple[str, ...]) -> str:
    return f"[{', '.join(map(_string, keys))}]"


def _thresholds(value: object) -> tuple[tuple[int, int], ...]:
    if not isinstance(value, dict) or not value.keys() <= set(_TERMS):
        raise refusal("Write the £/kW for 3, 9 and 15 years like { 3 = 65, 9 = 205, 15 = 350 }.")
    return tuple(sorted((int(years), parse_price(digits(least))) for years, least in value.items()))


def _thresholds_toml(thresholds: tuple[tuple[int, int], ...]) -> str:
    return f"{{ {', '.join(f'{years} = {price_text(least)}' for years, least in thresholds)} }}"


def _without(document: dict[str, object], name: str) -> dict[str, object]:
    return {key: value for key, value in document.items() if key != name}


@dataclass(frozen=True, slots=True)
class _Key:
    attribute: str
    read: Callable[[object], object]
    write: Callable[[Any], str]


def _price(attribute: str) -> _Key:
    return _Key(attribute, lambda value: parse_price(digits(value)), price_text)


def _capacity(attribute: str) -> _Key:
    return _Key(attribute, lambda value: parse_capacity(digits(value)), mw_text)


_KEYS = {
    "name": _Key("name", text, _string),
    "price_cap": _price("price_cap_pence"),
    "net_cone": _price("net_cone_pence"),
    "price_taker_threshold": _price("price_taker_threshold_pence"),
    "decrement": _price("decrement_pence"),
    "target_mw": _capacity("target_kw"),
    "volume_at_cap_mw": _capacity("volume_at_cap_kw"),
    "volume_at_zero_mw": _capacity("volume_at_zero_kw"),
    "excess_rounding_mw": _capacity("excess_rounding_kw"),
    "net_welfare": _Key("net_welfare", flag, lambda flag: str(flag).lower()),
    "amendments": _Key("amendments", partial(choice, Amendments), _string),
    "longest_term_years": _Key("longest_term_years", _whole_number, str),
    "delivery_year": _Key("delivery_year", text, _string),
    "base_period": _Key("base_period", text, _string),
    "support_phone": _Key("support_phone", text, _string),
    "spending_thresholds": _Key("spending_thresholds", _thresholds, _thresholds_toml),
    "provisional": _Key("provisional", _figures, _figures_toml),
    "assumed": _Key("assumed", _figures, _figures_toml),
}
_READ = _KEYS | {"days": _Key("timetable", parse_days, days_toml)}
_NO_DEFAULT = {field.name for field in fields(Auction) if field.default is MISSING}
_REQUIRED = [name for name, entry in _KEYS.items() if entry.attribute in _NO_DEFAULT]


class Figures(NamedTuple):
    """All that an auction file holds."""

    auction: Auction
    factors: DeratingTable | None = None
    """The user's own de-rating factors, in place of the shipped ones."""


@dataclass(frozen=True, slots=True)
class ShippedAuction:
    """A real GB auction that ships with Exitbid, with all that is known of it."""

    key: str
    """Its name in a command: `t-4-2030-31`."""
    auction: Auction
    last_day: date | None
    expected: str | None
    """The month of an auction whose dates are not known: `March 2027`."""
    outcome: Outcome | None
    sources: tuple[str, ...]
    notes: tuple[str, ...]
    """Sentences on what is assumed or unusual."""

    @property
    def is_coming(self) -> bool:
        return self.outcome is None

    @property
    def when(self) -> str:
        """`Expected in March 2027`, or `Held on 10 March 2026`."""
        return when_text(self.auction)


def catalogue() -> dict[str, ShippedAuction]:
    """By key: the T-4s, the T-3 and then the T-1s, newest first."""
    return {key: shipped_auction(key) for key in shipped.playable_keys()}


def coming_auctions() -> list[ShippedAuction]:
    """In the order in which they are held: the T-1, and then the T-4."""
    return [shipped_auction(key) for key in shipped.playable_keys()[::-1] if _is_coming(key)]


def window_default() -> str:
    """The key of the auction that the window starts on: the newest T-4."""
    return shipped.playable_keys()[0]


@cache
def shipped_auction(key: str) -> ShippedAuction:
    about = shipped.about(key)
    return ShippedAuction(
        key=key,
        auction=_checked(TomlFile(key, "", _without(shipped.document(key), "format"))).auction,
        last_day=about.get("last_day"),
        expected=about.get("expected"),
        outcome=shipped.outcome(key),
        sources=tuple(about["sources"]),
        notes=tuple(about.get("notes", ())),
    )


def shipped_auctions() -> dict[str, Auction]:
    return {key: each.auction for key, each in catalogue().items()}


def key_of(auction: Auction) -> str | None:
    """The key under which an auction is, or would be, shipped. None with no Delivery Year."""
    stated = _YEAR.match(auction.delivery_year or "")
    return key_for(auction, int(stated[1])) if stated else None


def key_for(auction: Auction, year: int) -> str:
    longer = "t-3" if "T-3" in auction_marks(auction.name) else "t-4"
    return f"{'t-1' if auction.longest_term_years == 1 else longer}-{year}-{(year + 1) % 100:02}"


def shipped_like(auction: Auction) -> ShippedAuction | None:
    """The shipped auction of the same kind and Delivery Year, whatever its figures now are."""
    key = key_of(auction)
    return shipped_auction(key) if key in shipped.playable_keys() and not auction.proposal else None


def when_text(auction: Auction) -> str:
    """From what is published or, for a coming auction, the user's timetable. Else empty."""
    like = shipped_like(auction)
    if like and like.last_day and not like.is_coming:
        return f"Held on {like.last_day.day} {like.last_day:%B %Y}"
    if auction.timetable:
        first = in_london(auction.timetable[0].opens_ms)
        return f"Starts on {first.day} {first:%B %Y}"
    return f"Expected in {like.expected}" if like and like.expected else ""


def provisional_text(auction: Auction) -> str:
    """`Provisional: target. Assumed: Price Cap and decrement.` Empty if every figure is final."""
    sentences = []
    for word, keys in (("Provisional", auction.provisional), ("Assumed", auction.assumed)):
        if names := [name for key, name in FIGURES.items() if key in keys]:
            listed = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
            sentences.append(f"{word}: {listed}.")
    return " ".join(sentences)


def entry_rules_of(auction: Auction) -> EntryRules:
    """With the auction's own spending thresholds, or else the shipped ones."""
    rules = shipped.entry_rules(key_of(auction) or window_default())
    rules = replace(rules, one_year_only=auction.longest_term_years == 1)
    if not auction.spending_thresholds:
        return rules if key_of(auction) else replace(rules, assumed=True)
    return replace(
        rules,
        source=f"the figures entered for the {auction.name}",
        thresholds=auction.spending_thresholds,
        assumed="spending_thresholds" in (*auction.provisional, *auction.assumed),
    )


def derating_of(auction: Auction) -> tuple[DeratingTable, bool]:
    """The factors for an auction, and whether they are assumed from another."""
    key = key_of(auction)
    nearest = shipped.nearest_with("derating", key or window_default())
    return shipped.derating(nearest), nearest != key


def _is_coming(key: str) -> bool:
    return "outcome" not in shipped.about(key)


def load_auction(name_or_path: str, *, proposals: bool = False) -> Auction:
    """A shipped auction by its name, or else an auction file.

    An auction of the 2013 design is refused unless the caller says that it honours one.
    """
    return load_figures(name_or_path, proposals=proposals).auction


def load_figures(name_or_path: str, *, proposals: bool = False) -> Figures:
    figures = _checked(read_auction_file(_path_of(name_or_path, proposals)))
    if figures.auction.proposal and not proposals:
        raise FileError(Fault(name_or_path, _IN_FORCE_ONLY))
    return figures


def _path_of(name_or_path: str, proposals: bool) -> Path:
    names, path = shipped.playable_keys(), Path(name_or_path)
    design2013 = {each.stem: each for each in sorted(_DESIGN_2013_FOLDER.glob("proposal-*.toml"))}
    if name_or_path.lower() in names:
        return shipped.PLAYABLE / f"{name_or_path.lower()}.toml"
    if name_or_path.lower() in design2013:
        return design2013[name_or_path.lower()]
    if name_or_path.lower() in (each.name for each in SHIPPED_ISEM.iterdir()):
        raise FileError(Fault(name_or_path, _IRISH))
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        known = [*names, *design2013] if proposals else names
        message = f"There is no such auction. Name a TOML file, or {either(known)}."
        raise FileError(Fault(name_or_path, message))
    return path


def auction_toml(auction: Auction, factors: DeratingTable | None = None) -> str:
    """Of an auction under the rules in force."""
    lines = [f"format = {FORMAT}"]
    for name, entry in _KEYS.items():
        if (value := getattr(auction, entry.attribute)) not in (None, ()):
            lines.append(f"{name} = {entry.write(value)}")
    if factors:
        lines += ["", "[derating]", f"source = {_string(factors.source)}", "", "[derating.percent]"]
        for each in factors.factors:
            share = factor_text(each.share)
            lines.append(
                f"{_string(each.technology)} = {_string(share) if '%' in share else share}"
            )
    return "\n".join(lines) + "\n" + days_toml(auction.timetable)


def read_auction_file(path: Path) -> TomlFile:
    """An auction file of any design, before its keys are read."""
    return read_toml(path, "an auction file", "price_cap = 75", FORMAT)


def _checked(toml: TomlFile) -> Figures:
    if "demand" in toml.document and "decrement" not in toml.document:
        raise FileError(Fault(toml.file, _IRISH))
    readers = {name: entry.read for name, entry in _READ.items()} | {"derating": read_factors}
    excused = {
        key for option, keys in SET_BY_FORMULA.items() if _is_on(toml, option) for key in keys
    }
    required = [name for name in _REQUIRED if name not in excused]
    values, faults = read_keys(_without(toml.document, "about"), readers | OPTIONS, required)
    if all(name in values for name in required):
        auction = _auction(values)
        for problem in (parameter_problems if auction.proposal else auction_problems)(auction):
            name = "days" if problem.field == "timetable" else problem.field or ""
            faults.append((name, problem.message))
        if not faults:
            return Figures(auction, values.get("derating"))
    raise toml.error(faults)


def _is_on(toml: TomlFile, option: str) -> bool:
    return str(toml.document.get(option)).lower() == "true"


def _auction(values: dict[str, Any]) -> Auction:
    """A figure that the file states is kept, so that one against its formula is refused."""
    stated = {_READ[name].attribute: value for name, value in values.items() if name in _READ}
    unstated: dict[str, Any] = dict.fromkeys(_NO_DEFAULT, 0)
    auction = Auction(**unstated | stated, proposal=design2013_options(values))
    if auction.proposal is None:
        return auction
    del stated["name"]
    return replace(completed(auction), **stated)
