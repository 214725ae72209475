"""Reads and writes auction files, and lists the auctions that ship with Exitbid."""

import re
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from exitbid.files.design2013 import OPTIONS, SET_BY_FORMULA, design2013_options
from exitbid.files.errors import Fault, FileError
from exitbid.files.numerals import parse_whole_number
from exitbid.files.spelling import either
from exitbid.files.timetables import days_toml, parse_days
from exitbid.files.toml_files import TomlFile, choice, digits, flag, read_keys, read_toml, text
from exitbid_engine.amounts import mw_text, parse_capacity, parse_price, price_text
from exitbid_engine.gb.auction import Amendments, Auction, auction_problems
from exitbid_engine.gb.design2013.parameters import completed, parameter_problems
from exitbid_resources import FOLDER

FORMAT = 1
"""A file that states no `format` is format 1."""

SHIPPED_ISEM = FOLDER / "isem"
_SHIPPED = FOLDER / "auctions"
_DESIGN_2013_FOLDER = FOLDER / "proposals"
_IN_FORCE_ONLY = (
    "This auction follows the 2013 proposal. Plans, simulation, following and this set-up cover "
    "only the rules in force. Rehearse it from “The 2013 proposals” on the start screen."
)
_IRISH = (
    "This is an I-SEM auction, and a GB one is needed here. Clear it with `exitbid isem clear`, "
    "or rehearse it from “Ireland’s sealed bid” on the start screen."
)
_UNPRINTABLE = re.compile(r'["\\\x00-\x1f\x7f]')


def _whole_number(value: object) -> int:
    return parse_whole_number(digits(value))


def _string(words: str) -> str:
    def escape(found: re.Match[str]) -> str:
        return f"\\{found[0]}" if found[0] in '"\\' else f"\\u{ord(found[0]):04x}"

    return f'"{_UNPRINTABLE.sub(escape, words)}"'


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
}
_READ = _KEYS | {"days": _Key("timetable", parse_days, days_toml)}
_NO_DEFAULT = {field.name for field in fields(Auction) if field.default is MISSING}
_REQUIRED = [name for name, entry in _KEYS.items() if entry.attribute in _NO_DEFAULT]


def shipped_auctions() -> dict[str, Auction]:
    """By name: the T-4s and then the T-1s, newest first."""
    return {name: _read(_SHIPPED / f"{name}.toml") for name in _shipped_names()}


def load_auction(name_or_path: str, *, proposals: bool = False) -> Auction:
    """A shipped auction by its name, or else an auction file.

    An auction of the 2013 design is refused unless the caller says that it honours one.
    """
    auction = _read(_path_of(name_or_path, proposals))
    if auction.proposal and not proposals:
        raise FileError(Fault(name_or_path, _IN_FORCE_ONLY))
    return auction


def _path_of(name_or_path: str, proposals: bool) -> Path:
    names, path = _shipped_names(), Path(name_or_path)
    design2013 = {each.stem: each for each in sorted(_DESIGN_2013_FOLDER.glob("proposal-*.toml"))}
    if name_or_path.lower() in names:
        return _SHIPPED / f"{name_or_path.lower()}.toml"
    if name_or_path.lower() in design2013:
        return design2013[name_or_path.lower()]
    if name_or_path.lower() in (each.name for each in SHIPPED_ISEM.iterdir()):
        raise FileError(Fault(name_or_path, _IRISH))
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        known = [*names, *design2013] if proposals else names
        message = f"There is no such auction. Name a TOML file, or {either(known)}."
        raise FileError(Fault(name_or_path, message))
    return path


def auction_toml(auction: Auction) -> str:
    """Of an auction under the rules in force."""
    lines = [f"format = {FORMAT}"]
    for name, entry in _KEYS.items():
        if (value := getattr(auction, entry.attribute)) is not None:
            lines.append(f"{name} = {entry.write(value)}")
    return "\n".join(lines) + "\n" + days_toml(auction.timetable)


def _shipped_names() -> list[str]:
    return sorted((path.stem for path in _SHIPPED.glob("*.toml")), reverse=True)


def read_auction_file(path: Path) -> TomlFile:
    """An auction file of any design, before its keys are read."""
    return read_toml(path, "an auction file", "price_cap = 75", FORMAT)


def _read(path: Path) -> Auction:
    toml = read_auction_file(path)
    if "demand" in toml.document and "decrement" not in toml.document:
        raise FileError(Fault(toml.file, _IRISH))
    readers = {name: entry.read for name, entry in _READ.items()}
    excused = {
        key for option, keys in SET_BY_FORMULA.items() if _is_on(toml, option) for key in keys
    }
    required = [name for name in _REQUIRED if name not in excused]
    values, faults = read_keys(toml.document, readers | OPTIONS, required)
    if all(name in values for name in required):
        auction = _auction(values)
        for problem in (parameter_problems if auction.proposal else auction_problems)(auction):
            name = "days" if problem.field == "timetable" else problem.field or ""
            faults.append((name, problem.message))
        if not faults:
            return auction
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
