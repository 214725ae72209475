"""The keys of an auction file that take up parts of the 2013 design."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from exitbid.files.errors import Fault, FileError
from exitbid.files.toml_files import digits, flag, read_keys, refusal, text
from exitbid_engine.amounts import parse_capacity, parse_price
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import MOST_ZONES, options, zoning_problems
from exitbid_engine.gb.design2013_options import Design2013Options, Zone
from exitbid_engine.problems import Refusal

SET_BY_FORMULA = {
    "threshold_formula": ("price_taker_threshold",),
    "year_ahead": ("volume_at_cap_mw", "volume_at_zero_mw"),
}
"""The keys that each option lets a file leave out."""


def _capacity(value: object) -> int:
    return parse_capacity(digits(value))


def _name(value: object) -> str:
    if not isinstance(value, str):
        raise refusal('Write the name in quotation marks, such as "North".')
    return " ".join(text(value).split())


def _basis_points(value: object) -> int:
    try:
        return parse_price(digits(value))
    except Refusal:
        raise refusal("Write a percentage of 0 or more with up to two decimals, as 4.5.") from None


def _range(value: object) -> tuple[int, int]:
    if not (isinstance(value, list) and len(value) == 2):
        raise refusal("Write the lowest and the highest target, as in [42000, 46000].")
    return _capacity(value[0]), _capacity(value[1])


def _zones(value: object) -> tuple[Zone, ...]:
    if not (isinstance(value, list) and all(isinstance(each, dict) for each in value)):
        raise refusal("Start each zone with a line [[zones]], and give it a name and a limit_mw.")
    if len(value) > MOST_ZONES:
        raise refusal(f"An auction can have at most {MOST_ZONES} zones.")
    return tuple(_zone(number, table) for number, table in enumerate(value, 1))


def _zone(number: int, table: Mapping[str, object]) -> Zone:
    readers: dict[str, Callable[[Any], object]] = {
        "name": _name,
        "limit_mw": _capacity,
        "within": _name,
    }
    values, faults = read_keys(table, readers, ("name", "limit_mw"))
    if faults:
        said = " ".join(f"Zone {number}, {key}: {message}" for key, message in faults)
        astray = table.keys() & OPTIONS.keys()
        raise refusal(said + (" Options go above the first [[zones]]." if astray else ""))
    return Zone(values["name"], values["limit_mw"], values.get("within") or None)


_KEYS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "zones": ("zones", _zones),
    "term_each_round": ("term_each_round", flag),
    "cheapest_loser_sets_price": ("cheapest_loser_sets_price", flag),
    "threshold_formula": ("threshold_formula", flag),
    "last_new_entry_price": ("last_new_entry_pence", lambda value: parse_price(digits(value))),
    "inflation_percent": ("inflation_basis_points", _basis_points),
    "postpone_if_short_by_mw": ("postpone_short_by_kw", _capacity),
    "year_ahead": ("year_ahead", flag),
    "target_range_mw": ("target_range_kw", _range),
}
OPTIONS = {key: read for key, (_, read) in _KEYS.items()}


def design2013_options(values: Mapping[str, Any]) -> Design2013Options | None:
    """From a file's values by key. None if it takes up no option."""
    options = Design2013Options(
        **{_KEYS[key][0]: value for key, value in values.items() if key in _KEYS}
    )
    return None if options == Design2013Options() else options


def require_zoned(auction: Auction, cmus: Sequence[Cmu], file: str) -> None:
    """A table that has lost its zones would give the plain result without a word."""
    faults = [
        Fault(file, problem.message, None, problem.field, problem.cmu_id, problem.code)
        for problem in zoning_problems(auction, cmus)
    ]
    if options(auction).zones and not any(cmu.zone for cmu in cmus):
        message = "The auction has zones, but no CMU is in one. Name them in a column headed zone."
        faults.append(Fault(file, message))
    if faults:
        raise FileError(faults)
