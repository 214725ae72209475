"""Reads an I-SEM auction file, and lists the I-SEM auctions that ship with Exitbid."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any
from unicodedata import normalize

from exitbid.common.london import LONDON
from exitbid.files.auctions import SHIPPED_ISEM, read_auction_file
from exitbid.files.errors import Fault, FileError
from exitbid.files.spelling import either
from exitbid.files.toml_files import Readers, digits, read_keys, refusal, text
from exitbid_engine.amounts import parse_capacity
from exitbid_engine.isem.auction import Area, IsemAuction, IsemPoint, auction_problems
from exitbid_engine.isem.money import parse_money, parse_rate
from exitbid_engine.timetable import Window, instant_ms

SHIPPED = SHIPPED_ISEM
ALL_ISLAND = "isem-all-island"
TODAY = "isem-today"
"""Its caps allow recent prices, and some existing capacity may have five years."""

_YEARS = range(2000, 2200)


def shipped_names() -> list[str]:
    return sorted(path.parent.name for path in SHIPPED.glob("*/auction.toml"))


def shipped_auctions() -> dict[str, IsemAuction]:
    return {name: load_auction(name) for name in shipped_names()}


def load_auction(name_or_path: str) -> IsemAuction:
    """A shipped auction by its name, or else an auction file."""
    names, path = shipped_names(), Path(name_or_path)
    if name_or_path.lower() in names:
        path = SHIPPED / name_or_path.lower() / "auction.toml"
    elif path.name == name_or_path and not path.suffix and not path.is_file():
        message = f"There is no such I-SEM auction. Name a TOML file, or {either(names)}."
        raise FileError(Fault(name_or_path, message))
    return _read(path)


def is_isem(name_or_path: str) -> bool:
    """Whether a shipped auction's name, or an auction file, is Ireland's."""
    if name_or_path.lower() in shipped_names():
        return True
    path = Path(name_or_path)
    return path.is_file() and "demand" in read_auction_file(path).document


def area_named(name: str, areas: tuple[Area, ...]) -> str:
    """The area's own spelling of a name in any letter case. An unknown one stays as it is."""
    return next((area.name for area in areas if _words(area.name) == _words(name)), name)


def _words(name: str) -> list[str]:
    return normalize("NFC", name).casefold().split()


def _read(path: Path) -> IsemAuction:
    toml = read_auction_file(path)
    document = toml.document
    if "decrement" in document and "demand" not in document:
        raise FileError(Fault(toml.file, "This is a GB auction. Name an I-SEM auction file."))
    required = ["name", "price_cap", "existing_price_cap", "demand"]
    if document.keys() & {"gate_opens", "gate_closes"}:
        required += ["gate_opens", "gate_closes"]
    values, faults = read_keys(document, _AUCTION_KEYS, required)
    if not faults:
        auction = _auction(values)
        faults = [(problem.field or "", problem.message) for problem in auction_problems(auction)]
        if not faults:
            return auction
    raise toml.error(faults)


def _auction(values: dict[str, Any]) -> IsemAuction:
    return IsemAuction(
        values["name"],
        values["price_cap"],
        values["existing_price_cap"],
        values["demand"],
        values.get("areas", ()),
        values.get("sterling_rate"),
        Window(values["gate_opens"], values["gate_closes"]) if "gate_opens" in values else None,
        values.get("capacity_year"),
        values.get("support_phone"),
    )


def _cents(value: object) -> int:
    return parse_money(digits(value))


def _kw(value: object) -> int:
    return parse_capacity(digits(value))


def _demand(value: object) -> tuple[IsemPoint, ...]:
    if not isinstance(value, list) or not all(isinstance(p, list) and len(p) == 2 for p in value):
        raise refusal(
            "Write the curve as pairs of MW and euro, with no commas inside a number, "
            "like demand = [[0, 100], [10, 100], [110, 0]]."
        )
    return tuple(IsemPoint(_kw(mw), _cents(price)) for mw, price in value)


def _areas(value: object) -> tuple[Area, ...]:
    if not isinstance(value, list) or not all(isinstance(entry, dict) for entry in value):
        raise refusal("Start each area with [[areas]], and give its name and minimum_mw.")
    areas, messages = [], []
    for number, entry in enumerate(value, 1):
        values, faults = read_keys(entry, _AREA_KEYS, ["name", "minimum_mw"])
        for name, message in faults:
            is_stray = name in _AUCTION_KEYS and name not in _AREA_KEYS
            advice = "Move this line above the first [[areas]]." if is_stray else message
            messages.append(f"Area {number}, {name}: {advice}")
        if not faults:
            areas.append(Area(values["name"].strip(), values["minimum_mw"], values.get("within")))
    if messages:
        raise refusal(" ".join(messages))
    return tuple(
        replace(area, within=area_named(area.within, tuple(areas)) if area.within else None)
        for area in areas
    )


def _instant_ms(value: object) -> int:
    if not isinstance(value, datetime) or value.year not in _YEARS:
        raise refusal("Write the date and time like 2027-12-07T10:00:00, with no quotation marks.")
    # Dublin and Belfast keep London's time.
    return instant_ms(value.date(), value.time(), value.tzinfo or LONDON)


_AREA_KEYS: Readers = {"name": text, "minimum_mw": _kw, "within": text}
_AUCTION_KEYS: Readers = {
    "name": text,
    "price_cap": _cents,
    "existing_price_cap": _cents,
    "demand": _demand,
    "areas": _areas,
    "sterling_rate": lambda value: parse_rate(digits(value)),
    "gate_opens": _instant_ms,
    "gate_closes": _instant_ms,
    "capacity_year": text,
    "support_phone": text,
}
