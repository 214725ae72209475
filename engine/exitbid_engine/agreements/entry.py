"""What a unit may bid: its capacity, longest term and status, or why it could not enter."""

from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.agreements.derating import DeratingTable, derated
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, paragraph
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus, cmu_problems
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added

LOW_CARBON_YEARS = 9
"""The term that is open only to a declared low-carbon unit."""
_YEARS_WITHOUT_SPENDING = 3
_LOW_CARBON_RULE = (
    "Electricity Capacity Regulations 2014, regulations 11 and 12, as amended in 2025"
)


class Support(StrEnum):
    """The low-carbon support that a unit receives: a Contract for Difference, the RO or none."""

    NONE = "none"
    CFD = "cfd"
    RO = "ro"


class Intention(StrEnum):
    """Whether a unit means to take part, opt out or retire."""

    PARTICIPATE = "participate"
    OPT_OUT = "opt-out"
    RETIRE = "retire"


class Evidence(StrEnum):
    """A thing that an applicant may have to show in order to prequalify."""

    CREDIT = "a credit reference"
    PAST_OUTPUT = "proof of past output up to its bid"
    CONNECTION = "entry capacity or a connection offer for the Delivery Year"
    GRID_CODE = "compliance with the Grid Code, or its distribution equivalent"
    REFURBISHMENT_PLAN = "a refurbishment plan and board certificate"
    PLANNING = "planning consent"
    MILESTONES = "plausible construction milestones"
    DSR_TEST = "a demonstration of its capacity"
    DSR_PLAN = "meter numbers or a business plan"
    BID_BOND = "a bid bond"


@dataclass(frozen=True, slots=True)
class EntryRules:
    """An auction's thresholds for entry and for longer terms."""

    source: str
    least_connection_kw: int
    thresholds: tuple[tuple[int, int], ...]
    """The longer terms, each as (years, least spending in pence per de-rated kW)."""
    one_year_only: bool = False
    assumed: bool = False
    """Whether the thresholds are taken from another auction."""


@dataclass(frozen=True, slots=True)
class Application:
    """What a unit declares when it applies to prequalify."""

    cmu_id: str
    technology: str
    connection_kw: int
    kind: Kind = Kind.EXISTING
    spending_pence: int = 0
    """Qualifying capital spending on the whole unit."""
    support: Support = Support.NONE
    intention: Intention = Intention.PARTICIPATE
    evidence: tuple[Evidence, ...] = ()
    memorandum: bool = False
    """Whether a Price Maker memorandum was lodged."""
    barred: bool = False
    """It said it would retire, or opted in and stayed away, in the last two Delivery Years."""
    pre_refurb_connection_kw: int | None = None
    """The connection capacity before refurbishment. None is the same as after."""
    low_carbon: bool = added(False)
    """Whether it is declared low carbon."""


@dataclass(frozen=True, slots=True)
class Eligibility:
    """What an application may bid, with the working, or why it could not enter."""

    capacity: Figure
    term: Figure
    status: Figure
    reasons: tuple[Problem, ...]
    """Why it could not enter. Empty if it could."""
    cmu: Cmu

    @property
    def figures(self) -> tuple[Figure, ...]:
        lines = tuple(WorkingStep(reason.message) for reason in self.reasons)
        passed = WorkingStep("No bar applies, and its evidence is complete", paragraph("44 to 82"))
        verdict = Figure("May enter", "No" if lines else "Yes", working=lines or (passed,))
        return self.capacity, self.term, self.status, verdict


def assess_entry(application: Application, table: DeratingTable, rules: EntryRules) -> Eligibility:
    capacity = derated(table, application.technology, application.connection_kw)
    before_kw = application.pre_refurb_connection_kw or application.connection_kw
    pre_kw = int(derated(table, application.technology, before_kw).exact)
    named = replace(application, technology=table.factor(application.technology).technology)
    return assess_derated(named, capacity, pre_kw, rules)


def assess_derated(
    application: Application, capacity: Figure, pre_refurb_kw: int | None, rules: EntryRules
) -> Eligibility:
    """The same for a unit whose de-rated capacities are known, as from its notice."""
    if application.spending_pence < 0:
        raise Refusal(Problem("bad-spending", "Spending cannot be below £0.", field="spending"))
    capacity_kw = int(capacity.exact)
    term = longest_term(
        application.kind, capacity_kw, application.spending_pence, rules, application.low_carbon
    )
    maker = application.kind.price_maker_by_default or application.memorandum
    pre_kw = pre_status = None
    if application.kind is Kind.REFURBISHING:
        pre_kw = pre_refurb_kw
        pre_status = PreRefurbStatus.MAKER if application.memorandum else PreRefurbStatus.TAKER
    cmu = Cmu(
        application.cmu_id,
        capacity_kw,
        application.kind,
        maker,
        int(term.exact),
        pre_kw,
        pre_status,
        technology=application.technology,
    )
    reasons = (*_bars(application, rules), *_missing_evidence(application), *cmu_problems(cmu))
    return Eligibility(capacity, term, _status(application, maker), reasons, cmu)


def evidence_routes(kind: Kind) -> tuple[tuple[Evidence, ...], ...]:
    """The sets of evidence that prequalify a kind of unit. Any one set is enough."""
    common = (Evidence.CREDIT, Evidence.CONNECTION, Evidence.GRID_CODE)
    match kind:
        case Kind.DSR:
            return (Evidence.DSR_TEST,), (Evidence.DSR_PLAN, Evidence.BID_BOND)
        case Kind.NEW_BUILD:
            return ((*common, Evidence.PLANNING, Evidence.MILESTONES),)
        case Kind.REFURBISHING:
            return ((*common, Evidence.PAST_OUTPUT, Evidence.REFURBISHMENT_PLAN),)
    return ((*common, Evidence.PAST_OUTPUT),)


def longest_term(
    kind: Kind, capacity_kw: int, spending_pence: int, rules: EntryRules, low_carbon: bool = False
) -> Figure:
    """In years, from the de-rated capacity and the spending on the whole unit."""

    def one_year(reason: str, rule: str) -> Figure:
        return Figure("Longest term, years", 1, UnitOfMeasure.YEARS, (WorkingStep(reason, rule),))

    if rules.one_year_only:
        return one_year("This auction awards 1-year agreements only", paragraph(67))
    if kind in (Kind.EXISTING, Kind.INTERCONNECTOR) or capacity_kw <= 0:
        return one_year("Only new, refurbishing and DSR capacity has longer terms", paragraph(49))
    per_kw, term = Fraction(spending_pence, capacity_kw), 1
    spent = f"{pounds(spending_pence)} ÷ {capacity_kw:,} de-rated kW"
    lines = [WorkingStep(f"{spent} = {UnitOfMeasure.SPENDING.full(per_kw)}")]
    # The two low-carbon terms came in together.
    if low_carbon and LOW_CARBON_YEARS in dict(rules.thresholds):
        term = _YEARS_WITHOUT_SPENDING
        free = f"A declared low-carbon unit may have {term} years with no spending"
        lines.append(WorkingStep(free, _LOW_CARBON_RULE))
    for years, least in rules.thresholds:
        needs, met = f"{pounds(least)}/kW", per_kw >= least
        if years == LOW_CARBON_YEARS:
            needs, met = f"{needs} and a low-carbon declaration", met and low_carbon
        verdict = "met" if met else "not met"
        lines.append(WorkingStep(f"{years} years need {needs}: {verdict}", rules.source))
        term = max(term, years) if met else term
    return Figure("Longest term, years", term, UnitOfMeasure.YEARS, tuple(lines), rules.assumed)


def _status(application: Application, maker: bool) -> Figure:
    if application.kind.price_maker_by_default:
        line = WorkingStep(
            "New, refurbishing and DSR units set their own price", paragraph("54 to 57")
        )
    elif maker:
        line = WorkingStep("It lodged a Price Maker memorandum", paragraph(50))
    else:
        line = WorkingStep("An existing unit with no memorandum takes the price", paragraph(48))
    return Figure("Status", "Price Maker" if maker else "Price Taker", working=(line,))


def _bars(application: Application, rules: EntryRules) -> list[Problem]:
    least = megawatts(rules.least_connection_kw)
    scheme = "a Contract for Difference" if application.support is Support.CFD else "the RO"
    bars = [
        (
            "too-small",
            application.connection_kw < rules.least_connection_kw,
            f"Its connection capacity is under {least}. It could join others in one CMU.",
        ),
        (
            "supported",
            application.support is not Support.NONE,
            f"Capacity that {scheme} supports cannot bid ({paragraph(146)}).",
        ),
        (
            "opted-out",
            application.intention is Intention.OPT_OUT,
            f"It has opted out. It may opt in to a later auction ({paragraph(45)}).",
        ),
        (
            "retiring",
            application.intention is Intention.RETIRE,
            f"It is retiring, so it cannot bid for this Delivery Year ({paragraph(56)}).",
        ),
        (
            "barred",
            application.barred,
            "It said it would retire, or opted in and stayed away, which bars it from that "
            f"year's T-1 and the next two Delivery Years ({paragraph(62)}).",
        ),
    ]
    return [Problem(code, text, application.cmu_id) for code, applies, text in bars if applies]


def _missing_evidence(application: Application) -> list[Problem]:
    gaps = [
        [item for item in route if item not in application.evidence]
        for route in evidence_routes(application.kind)
    ]
    if not all(gaps):
        return []
    if len(gaps) > 1:
        routes = ", or else ".join(", with ".join(gap) for gap in gaps)
        texts = [f"It lacks {routes} ({paragraph(190)})."]
    else:
        texts = [f"It lacks {item} ({paragraph('78 to 82')})." for item in gaps[0]]
    return [Problem("missing-evidence", text, application.cmu_id, "evidence") for text in texts]
