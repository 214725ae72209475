"""Finds the agreement against which each unit in a half-hourly file is settled."""

from collections.abc import Sequence
from dataclasses import replace

from exitbid.files.agreements.book import Book, Holding
from exitbid.files.agreements.results import sample_holding
from exitbid_engine.agreements.payments import payment_schedule
from exitbid_engine.agreements.periods import HalfHours
from exitbid_engine.agreements.statement import MeteredUnit
from exitbid_engine.agreements.working import day_text
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal


def metered_units(book: Book, chosen: Holding, found: Sequence[HalfHours]) -> list[MeteredUnit]:
    """Data with no CMU id is the chosen agreement's. A CMU may be one that took a transfer."""
    units, basis = [], book.basis()
    for data in found:
        holding = _holding_of(book, chosen, data) if data.cmu_id else chosen
        schedule = holding.divided(basis).of(data.cmu_id or holding.agreement.cmu_id)
        units.append(MeteredUnit(data, schedule, holding.agreement, holding.transfers))
    return units


def sample_units(book: Book, found: Sequence[HalfHours]) -> list[MeteredUnit]:
    """The sample files go with the sample agreement, whatever the user holds."""
    agreements = [replace(sample_holding().agreement, cmu_id=data.cmu_id) for data in found]
    return [
        MeteredUnit(data, payment_schedule(agreement, book.basis()), agreement)
        for data, agreement in zip(found, agreements, strict=True)
    ]


def _holding_of(book: Book, chosen: Holding, data: HalfHours) -> Holding:
    day = data.days[-1]
    fitting = [
        each
        for each in book.holdings
        if each.origin == chosen.origin
        and data.cmu_id in (each.agreement.cmu_id, *(t.to_cmu_id for t in each.transfers))
        and each.agreement.first_day <= day <= each.agreement.last_day
    ]
    if chosen in fitting:
        return chosen
    if len(fitting) == 1:
        return fitting[0]
    fault = "several agreements" if fitting else "no agreement"
    remedy = "Choose one of them." if fitting else "Add one, or take its rows out of the file."
    message = f"CMU {quoted(data.cmu_id)} has {fault} on {day_text(day)}. {remedy}"
    raise Refusal(Problem("no-agreement", message, data.cmu_id))
