"""The rivals' assumptions, to and from a TOML file."""

import re
import tomllib
from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any

from exitbid.files.atomic import write_atomically
from exitbid.files.encodings import decode
from exitbid.files.errors import Fault, FileError, os_fault
from exitbid.files.sheets import read_bytes
from exitbid.files.spelling import either, key, near, suggestion
from exitbid.rehearsal.assumptions import (
    Assumptions,
    Market,
    MarketRow,
    RivalRow,
    Role,
    assumption_problems,
)
from exitbid.rehearsal.technologies import Technology
from exitbid_engine.amounts import parse_price, price_text
from exitbid_engine.problems import Problem, Refusal
from exitbid_resources import FOLDER

FORMAT = 1
SHIPPED = FOLDER / "assumptions.toml"

_MOST_BYTES = 100_000
_TOO_BIG = "It is over 100 kB, far more than assumptions need. Choose a TOML assumptions file."


def read_assumptions(path: Path) -> Assumptions:
    """Raises `FileError` with every fault."""
    file = str(path)
    document = _parse(file, decode(file, read_bytes(path, _MOST_BYTES, _TOO_BIG)))
    try:
        assumptions: Assumptions = _record(Assumptions, _TOP_KEYS, document)
        if problems := assumption_problems(assumptions):
            raise Refusal(problems)
    except Refusal as refusal:
        raise FileError(Fault(file, p.message, column=p.field) for p in refusal.problems) from None
    return assumptions


def write_assumptions(path: Path, assumptions: Assumptions) -> None:
    try:
        write_atomically(path, assumptions_toml(assumptions).encode())
    except OSError as error:
        raise FileError(os_fault(path, error, writing=True)) from error


def assumptions_toml(assumptions: Assumptions) -> str:
    """Opens with the shipped file's explanation of each key."""
    explanation = SHIPPED.read_text("utf-8").partition("\n\n")[0]
    return "\n".join([explanation, "", f"format = {FORMAT}", *_pairs(assumptions), ""])


def _parse(file: str, text: str) -> dict[str, object]:
    try:
        document = tomllib.loads(re.sub(r"\r\n?", "\n", text), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        remedy = 'Put text in straight "quotation marks", and write numbers without £ or %.'
        raise FileError(Fault(file, f"It is not valid TOML: {error}. {remedy}")) from error
    if str(document.pop("format", FORMAT)) != str(FORMAT):
        message = f"This Exitbid reads assumptions of format {FORMAT}. Update it for a newer file."
        raise FileError(Fault(file, message, column="format"))
    return document


def _refusal(message: str) -> Refusal:
    return Refusal(Problem("bad-assumption", message))


def _percent(value: object) -> int:
    if isinstance(value, str) and (typed := re.fullmatch(r"\s*([0-9]{1,3})\s*%?", value)):
        return int(typed[1])
    if type(value) is not int:
        raise _refusal("Write a whole number of per cent, such as 30.")
    return value


def _price(value: object) -> int:
    if type(value) not in (int, Decimal, str):
        raise _refusal("Write a price in pounds, such as 24.50.")
    return parse_price(str(value))


def _choice(choices: type[StrEnum], value: object) -> StrEnum:
    for choice in choices:
        if isinstance(value, str) and key(value) == key(choice):
            return choice
    raise _refusal("Write " + either(f'"{choice}"' for choice in choices) + ".")


_Keys = Mapping[str, Callable[[object], object]]
"""How to read each key. Its attribute has the same name, with `_pence` after a price's."""


def _record(shape: Callable[..., Any], keys: _Keys, table: Mapping[str, object]) -> Any:
    values, faults = {}, []
    for name, value in table.items():
        if name not in keys:
            remedy = suggestion(near(name, keys, likeness=0.6)) or " Delete it."
            faults.append((name, f"This key is not known.{remedy}"))
            continue
        try:
            values[_attribute(keys, name)] = keys[name](value)
        except Refusal as refusal:
            faults += [(f"{name}{p.field or ''}", p.message) for p in refusal.problems]
    missing = [name for name in keys if name not in table and name != "share_percent"]
    faults += [(name, "This key is missing. Add it.") for name in missing]
    if faults:
        raise Refusal(Problem("bad-assumption", text, field=name) for name, text in faults)
    return shape(**values)


def _rows(shape: Callable[..., Any], keys: _Keys, value: object) -> tuple[Any, ...]:
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        raise _refusal("Write a list of rows, each between { and }.")
    rows, problems = [], []
    for number, row in enumerate(value, 1):
        try:
            rows.append(_record(shape, keys, row))
        except Refusal as refusal:
            problems += [
                Problem(p.code, p.message, field=f" row {number}, {p.field}")
                for p in refusal.problems
            ]
    if problems:
        raise Refusal(problems)
    return tuple(rows)


def _attribute(keys: _Keys, name: str) -> str:
    return f"{name}_pence" if keys[name] is _price else name


def _pairs(record: Assumptions | MarketRow | RivalRow) -> list[str]:
    keys, pairs = _KEYS[type(record)], []
    for name in keys:
        value = getattr(record, _attribute(keys, name))
        if isinstance(value, tuple):
            rows = "".join(f"    {{ {', '.join(_pairs(row))} }},\n" for row in value)
            pairs.append(f"\n{name} = [\n{rows}]")
        elif isinstance(value, str):
            pairs.append(f'{name} = "{value}"')
        elif value is not None:
            text = price_text(value).removesuffix(".00") if keys[name] is _price else value
            pairs.append(f"{name} = {text}")
    return pairs


_MARKET_KEYS: _Keys = {
    "market": partial(_choice, Market),
    "level_percent": _percent,
    "spread_percent": _percent,
    "volume_percent": _percent,
}
_RIVAL_KEYS: _Keys = {
    "technology": partial(_choice, Technology),
    "role": partial(_choice, Role),
    "share_percent": _percent,
    "bid_percent": _percent,
    "lowest": _price,
    "highest": _price,
}
_TOP_KEYS: _Keys = {
    "reference_price_cap": _price,
    "round_price_percent": _percent,
    "one_year_percent": _percent,
    "pre_refurb_percent": _percent,
    "markets": partial(_rows, MarketRow, _MARKET_KEYS),
    "rivals": partial(_rows, RivalRow, _RIVAL_KEYS),
}
_KEYS: Mapping[type, _Keys] = {
    Assumptions: _TOP_KEYS,
    MarketRow: _MARKET_KEYS,
    RivalRow: _RIVAL_KEYS,
}
