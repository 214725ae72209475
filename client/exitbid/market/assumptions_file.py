"""The rivals' assumptions, to and from a TOML file."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

from exitbid.files.exports import write_file
from exitbid.files.toml_files import Readers, choice, read_keys, read_toml, refusal
from exitbid.market.assumptions import (
    NAMED_MARKETS,
    Assumptions,
    MarketRow,
    RivalRole,
    RivalRow,
    Technology,
    assumption_problems,
)
from exitbid_engine.amounts import parse_price, price_text
from exitbid_engine.problems import Problem, Refusal
from exitbid_resources import FOLDER

FORMAT = 1
SHIPPED = FOLDER / "assumptions.toml"


@cache
def default_assumptions() -> Assumptions:
    return read_assumptions(SHIPPED)


def read_assumptions(path: Path) -> Assumptions:
    """Raises `FileError` with every fault."""
    toml = read_toml(path, "an assumptions file", "one_year_percent = 30", FORMAT)
    try:
        return assumptions_from(toml.document)
    except Refusal as refused:
        raise toml.error([(p.field or "", p.message) for p in refused.problems]) from None


def assumptions_from(document: Mapping[str, object]) -> Assumptions:
    """From a file's keys, whose numbers may be text as typed. Raises `Refusal`."""
    assumptions: Assumptions = _record(Assumptions, _TOP_KEYS, document)
    if problems := assumption_problems(assumptions):
        raise Refusal(problems)
    return assumptions


def texts_of(record: Assumptions | MarketRow | RivalRow) -> dict[str, str]:
    """Its single values by their keys in a file, as they would be typed."""
    keys = _KEYS[type(record)]
    values = {name: getattr(record, _attribute(keys, name)) for name in keys}
    return {
        name: price_text(value) if keys[name] is _price else str(value)
        for name, value in values.items()
        if value is not None and not isinstance(value, tuple)
    }


def write_assumptions(path: Path, assumptions: Assumptions) -> None:
    write_file(path, assumptions_toml(assumptions).encode())


def assumptions_toml(assumptions: Assumptions) -> str:
    """Opens with the shipped file's explanation of each key."""
    explanation = SHIPPED.read_text("utf-8").partition("\n\n")[0]
    return "\n".join([explanation, "", f"format = {FORMAT}", *_pairs(assumptions), ""])


def _percent(value: object) -> int:
    if isinstance(value, str) and (typed := re.fullmatch(r"\s*([0-9]{1,3})\s*%?", value)):
        return int(typed[1])
    if type(value) is not int:
        raise refusal("Write a whole number of per cent, such as 30.")
    return value


def _price(value: object) -> int:
    if type(value) not in (int, Decimal, str):
        raise refusal("Write a price in pounds, such as 24.50.")
    return parse_price(str(value))


def _record(shape: Callable[..., Any], keys: Readers, table: Mapping[str, object]) -> Any:
    """A key's attribute has the same name, with `_pence` after a price's."""
    lists = {name: value for name, value in table.items() if name in _LISTS & keys.keys()}
    singles = {name: value for name, value in table.items() if name not in lists}
    required = (name for name in keys if name != "share_percent" and name not in lists)
    values, faults = read_keys(singles, keys, required)
    for name, rows in lists.items():
        try:
            values[name] = keys[name](rows)
        except Refusal as refused:
            faults += [(f"{name}{p.field or ''}", p.message) for p in refused.problems]
    if faults:
        raise Refusal(Problem("bad-assumption", text, field=name) for name, text in faults)
    return shape(**{_attribute(keys, name): value for name, value in values.items()})


def _rows(shape: Callable[..., Any], keys: Readers, value: object) -> tuple[Any, ...]:
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        raise refusal("Write a list of rows, each between { and }.")
    rows, problems = [], []
    for number, row in enumerate(value, 1):
        try:
            rows.append(_record(shape, keys, row))
        except Refusal as refused:
            problems += [
                Problem(p.code, p.message, field=f" row {number}, {p.field}")
                for p in refused.problems
            ]
    if problems:
        raise Refusal(problems)
    return tuple(rows)


def _attribute(keys: Readers, name: str) -> str:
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


_LISTS = {"markets", "rivals"}
_MARKET_KEYS: Readers = {
    "market": partial(choice, NAMED_MARKETS),
    "level_percent": _percent,
    "spread_percent": _percent,
    "volume_percent": _percent,
}
_RIVAL_KEYS: Readers = {
    "technology": partial(choice, Technology),
    "role": partial(choice, RivalRole),
    "share_percent": _percent,
    "bid_percent": _percent,
    "lowest": _price,
    "highest": _price,
}
_TOP_KEYS: Readers = {
    "reference_price_cap": _price,
    "round_price_percent": _percent,
    "one_year_percent": _percent,
    "pre_refurb_percent": _percent,
    "markets": partial(_rows, MarketRow, _MARKET_KEYS),
    "rivals": partial(_rows, RivalRow, _RIVAL_KEYS),
}
_KEYS: Mapping[type, Readers] = {
    Assumptions: _TOP_KEYS,
    MarketRow: _MARKET_KEYS,
    RivalRow: _RIVAL_KEYS,
}
