"""Reads and writes auction files, and lists the auctions that ship with Exitbid."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from decimal import Decimal
from pathlib import Path
from typing import Any

from exitbid.files.encodings import decode
from exitbid.files.errors import Fault, FileError
from exitbid.files.numerals import parse_whole_number
from exitbid.files.sheets import read_bytes
from exitbid.files.spelling import either, key, near, suggestion
from exitbid.files.timetables import days_toml, parse_days
from exitbid_engine.amounts import mw_text, parse_capacity, parse_price, price_text
from exitbid_engine.gb.auction import Amendments, Auction, auction_problems
from exitbid_engine.problems import Problem, Refusal
from exitbid_resources import FOLDER

FORMAT = 1
"""A file that states no `format` is format 1."""

_SHIPPED = FOLDER / "auctions"
_MOST_BYTES = 100_000
_TOO_BIG = "It is over 100 kB, far more than an auction file needs. Choose a TOML auction file."
_FROM_A_WORD_PROCESSOR = str.maketrans("“”\xa0", '"" ')
_UNPRINTABLE = re.compile(r'["\\\x00-\x1f\x7f]')


def _refusal(message: str) -> Refusal:
    return Refusal(Problem("bad-parameter", message))


def _digits(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | Decimal | str):
        raise _refusal("Write a number.")
    return str(value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise _refusal('Write text in quotation marks, such as "2027/28".')
    return value


def _flag(value: object) -> bool:
    if str(value).lower() not in ("true", "false"):
        raise _refusal("Write true or false.")
    return str(value).lower() == "true"


def _whole_number(value: object) -> int:
    return parse_whole_number(_digits(value))


def _amendments(value: object) -> Amendments:
    for choice in Amendments:
        if isinstance(value, str) and key(value) == key(choice):
            return choice
    raise _refusal("Write " + either(f'"{choice}"' for choice in Amendments) + ".")


def _string(text: str) -> str:
    def escape(found: re.Match[str]) -> str:
        return f"\\{found[0]}" if found[0] in '"\\' else f"\\u{ord(found[0]):04x}"

    return f'"{_UNPRINTABLE.sub(escape, text)}"'


@dataclass(frozen=True, slots=True)
class _Key:
    attribute: str
    read: Callable[[object], object]
    write: Callable[[Any], str]


def _price(attribute: str) -> _Key:
    return _Key(attribute, lambda value: parse_price(_digits(value)), price_text)


def _capacity(attribute: str) -> _Key:
    return _Key(attribute, lambda value: parse_capacity(_digits(value)), mw_text)


_KEYS = {
    "name": _Key("name", _text, _string),
    "price_cap": _price("price_cap_pence"),
    "net_cone": _price("net_cone_pence"),
    "price_taker_threshold": _price("price_taker_threshold_pence"),
    "decrement": _price("decrement_pence"),
    "target_mw": _capacity("target_kw"),
    "volume_at_cap_mw": _capacity("volume_at_cap_kw"),
    "volume_at_zero_mw": _capacity("volume_at_zero_kw"),
    "excess_rounding_mw": _capacity("excess_rounding_kw"),
    "net_welfare": _Key("net_welfare", _flag, lambda flag: str(flag).lower()),
    "amendments": _Key("amendments", _amendments, _string),
    "longest_term_years": _Key("longest_term_years", _whole_number, str),
    "delivery_year": _Key("delivery_year", _text, _string),
    "base_period": _Key("base_period", _text, _string),
    "support_phone": _Key("support_phone", _text, _string),
}
_READ = _KEYS | {"days": _Key("timetable", parse_days, days_toml)}
_REQUIRED = {field.name for field in fields(Auction) if field.default is MISSING}


def shipped_auctions() -> dict[str, Auction]:
    """By name: the T-4s and then the T-1s, newest first."""
    return {name: _read(_SHIPPED / f"{name}.toml") for name in _shipped_names()}


def load_auction(name_or_path: str) -> Auction:
    """A shipped auction by its name, or else an auction file."""
    names, path = _shipped_names(), Path(name_or_path)
    if name_or_path.lower() in names:
        return _read(_SHIPPED / f"{name_or_path.lower()}.toml")
    if not path.suffix and len(path.parts) <= 1 and not path.is_file():
        message = f"There is no such auction. Name a TOML file, or {either(names)}."
        raise FileError(Fault(name_or_path, message))
    return _read(path)


def auction_toml(auction: Auction) -> str:
    lines = [f"format = {FORMAT}"]
    for name, entry in _KEYS.items():
        if (value := getattr(auction, entry.attribute)) is not None:
            lines.append(f"{name} = {entry.write(value)}")
    return "\n".join(lines) + "\n" + days_toml(auction.timetable)


def _shipped_names() -> list[str]:
    return sorted((path.stem for path in _SHIPPED.glob("*.toml")), reverse=True)


def _read(path: Path) -> Auction:
    file = str(path)
    text = re.sub(r"\r\n?", "\n", decode(file, read_bytes(path, _MOST_BYTES, _TOO_BIG)))
    document = _parse(file, text)
    values, problems = _values(document)
    if values.keys() >= _REQUIRED:
        auction = Auction(**values)
        for problem in auction_problems(auction):
            name = "days" if problem.field == "timetable" else problem.field or ""
            problems.append((name, problem.message))
        if not problems:
            return auction
    raise FileError(_fault(file, text, name, message) for name, message in problems)


def _parse(file: str, text: str) -> dict[str, object]:
    try:
        document = _load(text)
    except (ValueError, ArithmeticError, RecursionError) as error:
        line = re.search(r"at line ([0-9]+)", str(error))
        message = (
            f"It is not valid TOML: {error}. Write each line like price_cap = 75, with text "
            'in straight "quotation marks" and numbers without £ or commas.'
        )
        number = int(line[1]) if line else None
        raise FileError(Fault(file, message, number, row_word="line")) from error
    if str(document.pop("format", FORMAT)) != str(FORMAT):
        message = f"This Exitbid reads format {FORMAT}. If the file is newer, update Exitbid."
        raise FileError(_fault(file, text, "format", message))
    return document


def _load(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(text.translate(_FROM_A_WORD_PROCESSOR), parse_float=Decimal)


def _values(document: dict[str, object]) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """The auction's attributes, and each key at fault with its message."""
    values, problems = {}, []
    for name, value in document.items():
        if name not in _READ:
            remedy = suggestion(near(name, _READ, likeness=0.6)) or " Delete it."
            problems.append((name, f"This key is not known.{remedy}"))
            continue
        try:
            values[_READ[name].attribute] = _READ[name].read(value)
        except Refusal as refusal:
            problems += [(name, problem.message) for problem in refusal.problems]
    for name, entry in _KEYS.items():
        if entry.attribute in _REQUIRED and name not in document:
            problems.append((name, f"This key is missing. Add a line that starts {name} ="))
    return values, problems


def _fault(file: str, text: str, name: str, message: str) -> Fault:
    found = re.search(rf"""^[ \t\["']*{re.escape(name)}["']?[ \t]*[=\]]""", text, re.MULTILINE)
    line = text.count("\n", 0, found.start()) + 1 if found else None
    return Fault(file, message, line, name, row_word="line")
