"""What each shipped auction's file says about it: its result, terms, thresholds and factors."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from exitbid.files.errors import Fault, FileError
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.agreements.entry import EntryRules
from exitbid_engine.amounts import parse_capacity, parse_price
from exitbid_resources import FOLDER

FORMAT = 1
PLAYABLE = FOLDER / "auctions"
_TERMS_ONLY = PLAYABLE / "terms-only"


@dataclass(frozen=True, slots=True)
class Outcome:
    """A past auction's published result."""

    price_pence: int
    target_kw: int
    awarded_kw: int
    entered_kw: int | None


@cache
def playable_keys() -> tuple[str, ...]:
    """Such as `t-4-2030-31`: the T-4s, the T-3 and then the T-1s, newest first."""
    return tuple(sorted((path.stem for path in PLAYABLE.glob("*.toml")), reverse=True))


@cache
def all_keys() -> tuple[str, ...]:
    """With the auctions whose terms alone are known, oldest Delivery Year first."""
    keys = (*playable_keys(), *(path.stem for path in _TERMS_ONLY.glob("*.toml")))
    return tuple(sorted(keys, key=lambda key: (first_year(key), key)))


def first_year(key: str) -> int:
    """The year in which delivery starts."""
    return int(key[-len("2027-28") : -len("-28")])


def kind_of(key: str) -> str:
    """`T-4`, `T-3`, `T-1`, or `TR` for the Transitional Arrangements."""
    return key[: -len("-2027-28")].upper()


def document(key: str) -> dict[str, Any]:
    return read_resource((PLAYABLE if key in playable_keys() else _TERMS_ONLY) / f"{key}.toml")


def about(key: str) -> dict[str, Any]:
    found: dict[str, Any] = document(key)["about"]
    return found


def outcome(key: str) -> Outcome | None:
    if (found := about(key).get("outcome")) is None:
        return None
    return Outcome(
        parse_price(str(found["price"])),
        parse_capacity(str(found.get("target_mw") or document(key)["target_mw"])),
        parse_capacity(str(found["awarded_mw"])),
        parse_capacity(str(found["entered_mw"])) if "entered_mw" in found else None,
    )


def nearest_with(part: str, key: str) -> str:
    """The auction whose file has a part: this one, or the nearest year's, of its kind first."""
    if key in all_keys() and part in about(key):
        return key
    return min(
        (other for other in all_keys() if part in about(other)),
        key=lambda other: (
            kind_of(other) != kind_of(key),
            abs(first_year(other) - first_year(key)),
        ),
    )


def entry_rules(key: str) -> EntryRules:
    """An auction whose thresholds are not shipped takes the nearest year's, marked as assumed."""
    nearest = nearest_with("spending", key)
    found, entry = about(nearest)["spending"], read_resource(FOLDER / "agreements" / "entry.toml")
    thresholds = found["thresholds"].items()
    return EntryRules(
        source=found["source"],
        least_connection_kw=parse_capacity(entry["least_connection_mw"]),
        thresholds=tuple((int(years), parse_price(str(least))) for years, least in thresholds),
        one_year_only=kind_of(key) in ("T-1", "TR"),
        assumed=nearest != key,
    )


@cache
def derating(key: str) -> DeratingTable:
    """Of an auction whose file has factors."""
    found = about(key)["derating"]
    factors = (Factor(name, Fraction(share) / 100) for name, share in found["percent"].items())
    return DeratingTable(found["source"], tuple(factors))


@cache
def read_resource(path: Path) -> dict[str, Any]:
    try:
        found = tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)
    except (OSError, ValueError) as error:
        raise FileError(Fault(str(path), "It is damaged. Install Exitbid again.")) from error
    if found.get("format") != FORMAT:
        raise FileError(Fault(str(path), "It is from another version. Install Exitbid again."))
    return found
