"""An offer as it is typed. It is drafted whole: steps from two people must never be mixed."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from exitbid_engine.amounts import mw_text, parse_capacity, quoted
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.checks import OfferCheckResult, OfferProblem, check_offer
from exitbid_engine.isem.money import money, parse_money
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit
from exitbid_engine.problems import Problem, Refusal

FIELD = "steps"
"""The one field of an offer's draft."""

_FLEXIBLE, _INFLEXIBLE = "flexible", "inflexible"


class TypedStep(NamedTuple):
    """One step of an offer, as typed. The texts are named as the engine names a field at fault."""

    capacity: Capacity
    mw: str = ""
    price: str = ""
    years: str = "1"
    flexible: bool = True

    @property
    def is_blank(self) -> bool:
        return not (self.mw.strip() or self.price.strip())


def typed_steps(offer: IsemOffer) -> list[TypedStep]:
    return [
        TypedStep(
            step.capacity,
            mw_text(step.size_kw),
            _price_text(step.price_hundredths),
            str(step.years),
            step.flexible,
        )
        for step in offer.steps
    ]


def steps_text(steps: Iterable[TypedStep]) -> str:
    """A line a step, for the draft. Blank steps at the end are no steps."""
    kept = list(steps)
    while kept and kept[-1].is_blank:
        kept.pop()
    return "\n".join(
        "\t".join(
            (
                step.capacity,
                *(" ".join(text.split()) for text in (step.mw, step.price, step.years)),
                _FLEXIBLE if step.flexible else _INFLEXIBLE,
            )
        )
        for step in kept
    )


def steps_in(text: str) -> list[TypedStep]:
    lines = (line.split("\t") for line in text.splitlines())
    return [
        TypedStep(Capacity(capacity), mw, price, years, flexible == _FLEXIBLE)
        for capacity, mw, price, years, flexible in lines
    ]


def tidy(unit: Unit, text: str) -> str:
    """Each figure as it was understood. What cannot be read stays as it was typed."""

    def understood(typed: str, parse: Callable[[str], int], write: Callable[[int], str]) -> str:
        try:
            return write(parse(typed))
        except Refusal:
            return typed

    return steps_text(
        step._replace(
            mw=understood(step.mw, parse_capacity, mw_text),
            price=understood(step.price, lambda t: parse_money(t, unit.currency), _price_text),
            years=understood(step.years, _parse_years, str),
        )
        for step in steps_in(text)
    )


def read_offer(auction: IsemAuction, unit: Unit, text: str) -> tuple[IsemOffer, OfferCheckResult]:
    """A figure that cannot be read is an error, and the rest is checked without it."""
    unreadable: list[OfferProblem] = []

    def figure(number: int, field: str, typed: str, parse: Callable[[str], int]) -> int:
        try:
            return parse(typed)
        except Refusal as refusal:
            problem = refusal.problems[0] if typed else _missing(field)
        message = f"Step {number}: {problem.message}"
        brief = problem.brief or problem.message
        unreadable.append(OfferProblem(problem.code, message, unit.cmu_id, field, brief, number))
        return 1

    offer = IsemOffer(
        tuple(
            OfferStep(
                step.capacity,
                figure(number, "mw", step.mw, parse_capacity),
                figure(number, "price", step.price, lambda t: parse_money(t, unit.currency)),
                step.flexible,
                figure(number, "years", step.years, _parse_years),
            )
            for number, step in enumerate(steps_in(text), 1)
        )
    )
    checked = check_offer(auction, unit, offer)
    verdict = OfferCheckResult(
        *(tuple(map(_by_step, each)) for each in (checked.errors, checked.warnings))
    )
    if not unreadable:
        return offer, verdict
    unread = {(problem.step, problem.field) for problem in unreadable}
    others = (problem for problem in verdict.errors if (problem.step, problem.field) not in unread)
    return offer, OfferCheckResult(
        tuple(sorted((*unreadable, *others), key=lambda each: each.step or 0))
    )


def _price_text(hundredths: int) -> str:
    """With its thousands marked, so that a zero too many shows."""
    return money(hundredths)[1:]


def _by_step(problem: OfferProblem) -> OfferProblem:
    """The window has already named the unit."""
    place = f"Step {problem.step}: " if problem.step else ""
    return replace(problem, message=place + problem.reason)


def _missing(field: str) -> Problem:
    what = {"mw": "its MW", "price": "its price", "years": "its term"}[field]
    return Problem("missing", f"Give {what}, or remove the step.", brief=f"Give {what}")


def _parse_years(text: str) -> int:
    if re.fullmatch("[0-9]{1,3}", text.strip()):
        return int(text)
    message = f"{quoted(text)} is not a term. Write a whole number of years."
    raise Refusal(Problem("not-a-term", message, brief="Write whole years"))
