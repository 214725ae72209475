"""Loads the dated rates that ship with Exitbid."""

import tomllib
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cache
from typing import Any

from exitbid.files.errors import Fault, FileError
from exitbid.files.spelling import key, near, suggestion
from exitbid_engine.agreements.agreement import Terms
from exitbid_engine.agreements.baseline import BaselineRule
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.agreements.design2013.parameters import Design2013Parameters
from exitbid_engine.agreements.entry import EntryRules
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.milestones import Milestone, MilestoneRule, auction_calendar
from exitbid_engine.agreements.months import MONTH_NAMES, parse_year, year_text
from exitbid_engine.agreements.weights import Weights, weights_from
from exitbid_engine.agreements.workdays import Holiday, WorkingDays
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_resources import FOLDER

FORMAT = 1
RATES = FOLDER / "agreements"
SAMPLES = RATES / "samples"
"""Invented: cpi, derating, dsr, metering, periods, system and weights, each a CSV file."""


def load_all() -> None:
    """Reads every file now, so that no later call waits for the disk."""
    for path in RATES.glob("*.toml"):
        _read(path.stem)


def auction_names() -> tuple[str, ...]:
    """Such as `t-4-2027-28`, oldest Delivery Year first."""
    return tuple(_read("auctions")["auctions"])


def delivery_year_of(name: str) -> int:
    return parse_year(name[-len("2027-28") :])


def find_auction(text: str) -> str:
    """The name as `auction_names` spells it."""
    for name in auction_names():
        if key(name) == key(text):
            return name
    hint = suggestion(near(text, auction_names())) or " Write it like t-4-2027-28."
    raise Refusal(Problem("unknown-auction", f"{quoted(text)} is not a past auction.{hint}"))


def auction_terms(name: str) -> Terms:
    document = _read("auctions")
    name = name if name in document["auctions"] else find_auction(name)
    entry = document["auctions"][name]
    terms = Terms(
        f"{name[: -len('-2027-28')].upper()} for {year_text(delivery_year_of(name))}",
        parse_year(entry["base_period"]) if "base_period" in entry else None,
        tuple(100 * rate for rate in document["fees"][entry["fees"]]),
        entry["monthly_cap"],
        entry["annual_cap"],
    )
    return with_usual_base(terms, name)


def with_usual_base(terms: Terms, name: str) -> Terms:
    """A T-4 is indexed even where its base period is not known."""
    if terms.base_year is not None or not name.startswith("t-4"):
        return terms
    base_year = delivery_year_of(name) - _read("auctions")["usual_base_years"]
    return replace(terms, base_year=base_year, base_assumed=True)


def entry_rules(name: str) -> EntryRules:
    """An auction whose thresholds are not shipped takes the nearest year's, marked as assumed."""
    document, year = _read("entry"), delivery_year_of(name)
    nearest = min(document["thresholds"], key=lambda other: abs(delivery_year_of(other) - year))
    found = document["thresholds"][nearest]
    return EntryRules(
        found["source"],
        parse_capacity(document["least_connection_mw"]),
        tuple((int(years), 100 * least) for years, least in found["years"].items()),
        one_year_only=name.startswith(("t-1", "tr")),
        assumed=nearest != name,
    )


def milestones(start: date) -> tuple[Milestone, ...]:
    """The calendar of the auction that starts on a day, with its published dates if shipped."""
    document = _read("entry")
    rules = [MilestoneRule(name, **rule) for name, rule in document["milestones"].items()]
    known = {dates["auction-starts"]: dates for dates in document["published"].values()}
    return auction_calendar(start, rules, gb_working_days(), known.get(start, {}))


def published_start() -> tuple[str, date]:
    """The name and first day of the latest auction whose dates are shipped."""
    name, dates = list(_read("entry")["published"].items())[-1]
    return auction_terms(name).auction, dates["auction-starts"]


def derating_auction() -> str:
    """The auction that the shipped factors were published for."""
    return str(_read("derating")["auction"])


def shipped_derating() -> DeratingTable:
    document = _read("derating")
    factors = (Factor(name, Fraction(text) / 100) for name, text in document["factors"].items())
    return DeratingTable(document["source"], tuple(factors))


def shipped_weights() -> Weights:
    document = _read("weights")
    factors = {n: Fraction(document["factors"][name]) for n, name in enumerate(MONTH_NAMES, 1)}
    return replace(weights_from(factors, document["source"]), typical=True)


def shipped_cpi() -> Cpi:
    document = _read("cpi")
    sums = ((parse_year(year), Fraction(text)) for year, text in document["winter_sums"].items())
    return Cpi(document["source"], winter_sums=tuple(sums))


def gb_working_days() -> WorkingDays:
    return _working_days("england")


def irish_working_days() -> WorkingDays:
    return _working_days("england", "ireland")


def baseline_rule() -> BaselineRule:
    assumed = _read("proposal")["assumed"]
    return BaselineRule(assumed["baseline_x"], assumed["baseline_y"], gb_working_days())


def design2013() -> Design2013Parameters:
    document = _read("proposal")
    values: dict[str, Any] = {}
    for name, value in (document["assumed"] | document["stated"]).items():
        if name.endswith("_percent"):
            values[name.removesuffix("_percent")] = Fraction(value, 100)
        elif name in ("voltage_voll", "disconnection_voll", "cone"):
            values[f"{name}_pence"] = 100 * value
        elif not name.startswith("baseline"):
            values[name] = value
    return Design2013Parameters(**values)


def _working_days(*regions: str) -> WorkingDays:
    def merged(part: str) -> list[Any]:
        return [item for region in regions for item in _read("holidays")[region].get(part, ())]

    holidays = tuple(Holiday(**rule) for rule in merged("holidays"))
    return WorkingDays(holidays, tuple(merged("added")), tuple(merged("removed")))


@cache
def _read(name: str) -> dict[str, Any]:
    path = RATES / f"{name}.toml"
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise FileError(Fault(str(path), "It is damaged. Install Exitbid again.")) from error
    if document.get("format") != FORMAT:
        raise FileError(Fault(str(path), "It is from another version. Install Exitbid again."))
    return document
