"""The contents of an agreement's printable summary, after paragraph 88 of the 2013 design."""

from dataclasses import dataclass

from exitbid_engine.agreements.agreement import Agreement, termination_fees
from exitbid_engine.agreements.indexation import RULE
from exitbid_engine.agreements.payments import Schedule
from exitbid_engine.agreements.working import Figure, Section, UnitOfMeasure, WorkingStep, paragraph

NOT_OFFICIAL = "This summary is not the official Capacity Agreement Notice."
_NOT_GIVEN = "Not given"


@dataclass(frozen=True, slots=True)
class Summary:
    """An agreement's printable summary."""

    title: str
    sections: tuple[Section, ...]
    notice: str = NOT_OFFICIAL


def summarise(schedule: Schedule) -> Summary:
    agreement = schedule.agreement
    holder = agreement.holder
    contents = {
        "Holder": (
            _stated("Company", holder.company),
            _stated("Company number", holder.company_number),
            _stated("Registered address", holder.address),
            _stated("Contact for notices", holder.contact),
        ),
        "Unit": (_stated("CMU", agreement.cmu_id), _stated("Metering", agreement.metering)),
        "Obligation": (
            _stated("Auction", agreement.terms.auction),
            Figure("Capacity", agreement.capacity_kw, UnitOfMeasure.CAPACITY, _AS_AGREED),
            Figure("Cleared price", agreement.price_pence, UnitOfMeasure.CLEARED, _AS_AGREED),
        ),
        "Term": (
            Figure("First day", agreement.first_day, working=_AS_AGREED),
            Figure("Last day", agreement.last_day, working=_AS_AGREED),
            Figure("Years", agreement.years, UnitOfMeasure.YEARS, _AS_AGREED),
        ),
        "Indexation": (_indexation(agreement), *(year.price for year in schedule.years)),
        "Payments": (*(year.annual for year in schedule.years), schedule.total),
        "Penalty caps": _caps(agreement),
        "Termination": termination_fees(agreement),
        "Works": tuple(Figure(name, day, working=_AS_AGREED) for name, day in agreement.works),
    }
    sections = tuple(Section(title, figures) for title, figures in contents.items() if figures)
    return Summary(f"Agreement summary for {agreement.cmu_id}", sections)


_AS_AGREED = (WorkingStep("As recorded for this agreement", paragraph(88)),)


def _stated(label: str, text: str) -> Figure:
    return Figure(label, text or _NOT_GIVEN, working=_AS_AGREED)


def _indexation(agreement: Agreement) -> Figure:
    year = agreement.terms.base_year
    period = "None: not indexed" if year is None else f"October {year} to April {year + 1}"
    working = (WorkingStep("Set for the auction", RULE),)
    return Figure("Base period", period, working=working, assumed=agreement.terms.base_assumed)


def _caps(agreement: Agreement) -> tuple[Figure, ...]:
    terms = agreement.terms
    caps = {
        "Monthly cap": f"{terms.monthly_cap_percent}% of the month's payment",
        "Annual cap": f"{terms.annual_cap_percent}% of the year's payment",
    }
    return tuple(
        Figure(label, text, working=_AS_AGREED, assumed=terms.assumed)
        for label, text in caps.items()
    )
