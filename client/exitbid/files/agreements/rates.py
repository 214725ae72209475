"""Loads the dated rates that ship with Exitbid."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any

from exitbid.files import shipped
from exitbid.files.spelling import key, near, suggestion
from exitbid_engine.agreements.agreement import Terms
from exitbid_engine.agreements.baseline import BaselineRule
from exitbid_engine.agreements.design2013.parameters import Design2013Parameters
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.milestones import Milestone, MilestoneRule, auction_calendar
from exitbid_engine.agreements.months import MONTH_NAMES, parse_year
from exitbid_engine.agreements.weights import Weights, weights_from
from exitbid_engine.agreements.workdays import Holiday, WorkingDays
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_resources import FOLDER

RATES = FOLDER / "agreements"
SAMPLES = RATES / "samples"
"""Invented: cpi, derating, dsr, metering, periods, system and weights, each a CSV file."""

_USUAL_BASE_YEARS = 5
"""From a T-4's base period to its Delivery Year, in every T-4 since that for 2019/20."""


def load_all() -> None:
    """Reads every file now, so that no later call waits for the disk."""
    for path in RATES.glob("*.toml"):
        _read(path.stem)
    for name in auction_names():
        shipped.document(name)


def auction_names() -> tuple[str, ...]:
    """Such as `t-4-2027-28`, oldest Delivery Year first."""
    return shipped.all_keys()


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
    name = name if name in auction_names() else find_auction(name)
    document, entry = shipped.document(name), shipped.about(name)["agreements"]
    terms = Terms(
        document["name"],
        parse_year(document["base_period"]) if "base_period" in document else None,
        tuple(100 * rate for rate in entry["termination_fees"]),
        entry["monthly_cap"],
        entry["annual_cap"],
        base_assumed="base_period" in document.get("provisional", ()),
    )
    return with_usual_base(terms, name)


def with_usual_base(terms: Terms, name: str) -> Terms:
    """A T-4 is indexed even where its base period is not known."""
    if terms.base_year is not None or not name.startswith("t-4"):
        return terms
    return replace(terms, base_year=delivery_year_of(name) - _USUAL_BASE_YEARS, base_assumed=True)


def milestones(start: date) -> tuple[Milestone, ...]:
    """The calendar of the auction that starts on a day, with its published dates if shipped."""
    rules = [MilestoneRule(name, **rule) for name, rule in _read("entry")["milestones"].items()]
    known = {dates["auction-starts"]: dates for dates in _published_dates().values()}
    return auction_calendar(start, rules, gb_working_days(), known.get(start, {}))


def published_start() -> tuple[str, date]:
    """The name and first day of the latest auction whose dates are shipped."""
    name, dates = list(_published_dates().items())[-1]
    return auction_terms(name).auction, dates["auction-starts"]


def _published_dates() -> dict[str, dict[str, date]]:
    found = {name: shipped.about(name).get("milestones") for name in auction_names()}
    return {name: dates for name, dates in found.items() if dates}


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


def _read(name: str) -> dict[str, Any]:
    return shipped.read_resource(RATES / f"{name}.toml")
