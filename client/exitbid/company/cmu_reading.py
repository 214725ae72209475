"""Reads a typed row as a CMU of one auction, and says why it can or cannot bid."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

from exitbid.company.cmu_rows import KIND_WORDS, STATUS_WORDS, CmuField, CmuRow
from exitbid.files.auctions import derating_of, entry_rules_of, key_of
from exitbid.files.cmus import KINDS, MAKERS, parse_years
from exitbid.files.numerals import plain
from exitbid.files.spelling import auction_marks, either, key
from exitbid_engine.agreements.derating import DeratingTable, Factor, derated
from exitbid_engine.agreements.entry import (
    Application,
    Eligibility,
    EntryRules,
    Evidence,
    assess_derated,
)
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus, cmu_problems
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

_STATUSES = {key(word): status for status, word in STATUS_WORDS.items()} | {
    key(status): status for status in PreRefurbStatus
}
_STORE = re.compile(r"\b(?:battery|batteries|bess|storage)\b", re.IGNORECASE)
_HOURS = re.compile(
    r"(?<![\w.,/-])([0-9]{1,2}(?:\.[0-9]{1,3})?)[ -]*h(?:ou)?r?s?\b", flags=re.IGNORECASE
)
_MW_UNIT = re.compile(r"(?<=[0-9])\s*MW$", re.IGNORECASE)
_FIELDS = {
    "cmu_id": CmuField.ID,
    "capacity_mw": CmuField.DERATED,
    "years": CmuField.YEARS,
    "pre_refurb_mw": CmuField.PRE_REFURB,
}
"""By the engine's name for them."""


@dataclass(frozen=True, slots=True)
class CmuRules:
    """What one auction's CMUs are read by."""

    auction: Auction
    factors: DeratingTable
    entry: EntryRules
    factors_assumed: bool = False
    """Whether the factors were published for another auction."""
    factors_imported: bool = False


def rules_of(auction: Auction, imported: DeratingTable | None = None) -> CmuRules:
    """With the shipped factors, unless others are given. The first call reads the disk."""
    if imported is None:
        table, is_assumed = derating_of(auction)
    else:
        table = imported
        is_assumed = not auction_marks(table.source) <= auction_marks(key_of(auction) or "")
    return CmuRules(auction, table, entry_rules_of(auction), is_assumed, imported is not None)


class RowState(Enum):
    """What becomes of a row. Only one that is ready goes into a plan."""

    READY = auto()
    UNFINISHED = auto()
    FAULTY = auto()
    BARRED = auto()


@dataclass(frozen=True, slots=True)
class ParsedCmu:
    """What a row means, as far as it can be read."""

    faults: Mapping[CmuField, Problem]
    kind: Kind | None = None
    factor: Factor | None = None
    """The factor of its technology, if that is in the auction's table."""
    capacity: Figure | None = None
    eligibility: Eligibility | None = None
    """With the CMU as typed. None while a cell is at fault."""
    cautions: tuple[Problem, ...] = ()
    """What is worth a look, and does not stop it."""

    @property
    def state(self) -> RowState:
        if any(fault.code != "blank" for fault in self.faults.values()):
            return RowState.FAULTY
        if self.faults or self.eligibility is None:
            return RowState.UNFINISHED
        return RowState.BARRED if self.eligibility.reasons else RowState.READY

    @property
    def cmu(self) -> Cmu | None:
        """None unless it can bid."""
        entry = self.eligibility
        return entry.cmu if entry and not entry.reasons and not self.faults else None

    @property
    def reasons(self) -> tuple[Problem, ...]:
        """Why it cannot bid: what is wrong first, then what is missing."""
        faults = sorted(self.faults.values(), key=lambda fault: fault.code == "blank")
        return (*faults, *(self.eligibility.reasons if self.eligibility else ()))


def read_row(row: CmuRow, rules: CmuRules) -> ParsedCmu:
    faults: dict[CmuField, Problem] = {}

    def read(field: CmuField, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(text) if (text := row.text(field)) else None
        except Refusal as refusal:
            faults[field] = refusal.problems[0]
            return None

    if not row.cmu_id:
        faults[CmuField.ID] = Problem("blank", "Type its CMU ID.")
    factor = read(CmuField.TECHNOLOGY, lambda text: find_factor(rules.factors, text))
    if row.derated_mw:
        # The notice's figure needs no factor, and the register has its own names.
        faults.pop(CmuField.TECHNOLOGY, None)
    connection_kw, typed_kw = read(CmuField.CONNECTION, _kw), read(CmuField.DERATED, _kw)
    pre_kw, years = read(CmuField.PRE_REFURB, _kw), read(CmuField.YEARS, parse_years)
    kind = read(CmuField.KIND, parse_kind) if row.kind else _usual_kind(row, factor)
    status = read(CmuField.STATUS, parse_status)

    capacity = None
    if typed_kw is not None:
        step = WorkingStep("As typed or imported, from the prequalification notice")
        capacity = Figure("De-rated capacity", typed_kw, UnitOfMeasure.CAPACITY, (step,))
    elif not row.derated_mw:
        if factor and connection_kw is not None:
            capacity = _worked_out(factor, connection_kw, rules)
        elif not row.technology or not row.connection_mw:
            faults.update(_what_capacity_needs(row))
    if status is PreRefurbStatus.OPT_OUT and kind and kind is not Kind.REFURBISHING:
        message = "Only a refurbishing CMU’s present part is marked so here. See Eligibility."
        faults[CmuField.STATUS] = Problem("bad-status", message)
    if faults or capacity is None or kind is None:
        return ParsedCmu(faults, kind, factor, capacity)

    if pre_kw is None and kind is Kind.REFURBISHING:
        before_kw = row.declared.pre_refurb_connection_kw
        if factor and (before_kw := before_kw or (None if typed_kw else connection_kw)):
            pre_kw = int(_worked_out(factor, before_kw, rules).exact)
    application = _application(row, kind, status, connection_kw, rules)
    allowed = assess_derated(application, capacity, pre_kw, rules.entry)
    cmu = replace(
        allowed.cmu,
        price_maker=allowed.cmu.price_maker and (status is not PreRefurbStatus.TAKER),
        years=allowed.cmu.years if years is None else years,
        pre_refurb_kw=pre_kw,
        company=row.company,
        parent_company=row.parent_company,
        name=row.name,
        technology=factor.technology if factor and typed_kw is None else row.technology,
        lottery=row.lottery,
        zone=row.zone,
    )
    if kind is Kind.REFURBISHING:
        cmu = replace(cmu, price_maker=True, pre_refurb_status=status or PreRefurbStatus.TAKER)
    for problem in cmu_problems(cmu):
        faults.setdefault(_FIELDS.get(problem.field or "", CmuField.STATUS), problem)
    bars = tuple(reason for reason in allowed.reasons if reason.code != "bad-cmu")
    cautions = _cautions(row, cmu, allowed, factor, connection_kw, rules)
    eligibility = replace(allowed, cmu=cmu, reasons=bars)
    return ParsedCmu(faults, kind, factor, capacity, eligibility, cautions)


def find_factor(table: DeratingTable, technology: str) -> Factor:
    """The engine's match, which also takes a store as people name one: `2h`, `2-hour battery`."""
    found = _factor(_Same(table), technology)
    if isinstance(found, Problem):
        raise Refusal(found)
    return found


def parse_kind(text: str) -> Kind:
    starts = {key(word): kind for kind, word in KIND_WORDS.items()}
    allowed = either(KIND_WORDS.values())
    return KINDS.get(key(text)) or _by_start(text, starts, "a kind of CMU", allowed)


def parse_status(text: str) -> PreRefurbStatus:
    if (is_maker := MAKERS.get(key(text))) is not None:
        return PreRefurbStatus.MAKER if is_maker else PreRefurbStatus.TAKER
    return _by_start(text, _STATUSES, "a status", "Price Taker or Price Maker")


class _Same:
    """A cache's key for a table, which is slow to hash."""

    def __init__(self, table: DeratingTable) -> None:
        self.table = table

    def __hash__(self) -> int:
        return id(self.table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.table is self.table


@lru_cache(maxsize=256)
def _factor(same: _Same, technology: str) -> Factor | Problem:
    if named := [each for each in same.table.factors if each.technology == technology]:
        return named[0]
    hours, is_store = _HOURS.findall(technology), _STORE.search(technology)
    if len(hours) == 1 and (is_store or _HOURS.fullmatch(technology)):
        technology = f"Storage {hours[0]}h"
    elif is_store:
        return Problem("unknown-technology", "Say how long it lasts, such as Battery 2h.")
    try:
        return same.table.factor(technology)
    except Refusal as refusal:
        return refusal.problems[0]


def _by_start(text: str, meanings: Mapping[str, T], what: str, allowed: str) -> T:
    """The one meaning whose word starts with the text, so that `n` is New build."""
    found = {value for word, value in meanings.items() if key(text) and word.startswith(key(text))}
    if len(found) != 1:
        raise Refusal(Problem("bad-choice", f"{quoted(text)} is not {what}. Write {allowed}."))
    return found.pop()


def _kw(text: str) -> int:
    return parse_capacity(plain(_MW_UNIT.sub("", text), set))


def _usual_kind(row: CmuRow, factor: Factor | None) -> Kind:
    if row.pre_refurb_mw:
        return Kind.REFURBISHING
    is_dsr = not row.derated_mw and factor is not None and key(factor.technology) == "dsr"
    return Kind.DSR if is_dsr else Kind.EXISTING


def _worked_out(factor: Factor, connection_kw: int, rules: CmuRules) -> Figure:
    table = DeratingTable(rules.factors.source, (factor,))
    figure = derated(table, factor.technology, connection_kw)
    if rules.factors_assumed:
        step = WorkingStep("Assumed: the factor is another auction’s")
        return replace(figure, working=(*figure.working, step), assumed=True)
    return figure


def _what_capacity_needs(row: CmuRow) -> dict[CmuField, Problem]:
    needs = "its connection MW" if row.technology else "its technology"
    if not (row.technology or row.connection_mw):
        needs = "its technology and connection MW"
    field = CmuField.CONNECTION if row.technology else CmuField.TECHNOLOGY
    return {field: Problem("blank", f"Type {needs}, or the de-rated MW from its notice.")}


def _application(
    row: CmuRow,
    kind: Kind,
    status: PreRefurbStatus | None,
    connection_kw: int | None,
    rules: CmuRules,
) -> Application:
    declared = row.declared
    return Application(
        cmu_id=row.cmu_id,
        technology=row.technology,
        # A notice shows that it was large enough.
        connection_kw=rules.entry.least_connection_kw if row.derated_mw else connection_kw or 0,
        kind=kind,
        spending_pence=declared.spending_pence or 0,
        support=declared.support,
        intention=declared.intention,
        evidence=tuple(item for item in Evidence if item not in declared.lacking),
        memorandum=status is PreRefurbStatus.MAKER,
        barred=declared.barred,
        low_carbon=declared.low_carbon,
    )


def _cautions(
    row: CmuRow,
    cmu: Cmu,
    allowed: Eligibility,
    factor: Factor | None,
    connection_kw: int | None,
    rules: CmuRules,
) -> tuple[Problem, ...]:
    found = []
    if row.derated_mw and row.copied_from:
        message = f"Its de-rated MW is for the {row.copied_from}. Type it from this one’s notice."
        found.append(Problem("other-auction", message, field=CmuField.DERATED))
    elif row.derated_mw and connection_kw is not None and cmu.capacity_kw > connection_kw:
        message = "Its de-rated MW is above its connection MW. Are they the wrong way round?"
        found.append(Problem("above-connection", message, field=CmuField.DERATED))
    elif row.derated_mw and factor and connection_kw:
        worked_out = _worked_out(factor, connection_kw, rules)
        if abs(worked_out.exact - cmu.capacity_kw) > 1 and not worked_out.assumed:
            message = f"Its factor gives {worked_out.text}. The de-rated MW that you typed is used."
            found.append(Problem("differs-from-factor", message, field=CmuField.DERATED))
    is_judged = row.declared.spending_pence is not None or (row.kind and cmu.kind is Kind.EXISTING)
    if cmu.years > allowed.cmu.years and is_judged and not rules.entry.one_year_only:
        message = f"Check its term. {allowed.term.working[-1].text}."
        found.append(Problem("term-too-long", message, field=CmuField.YEARS))
    elif cmu.years > 1 and not row.kind and cmu.kind is Kind.EXISTING:
        message = f"Choose its kind. {allowed.term.working[-1].text}."
        found.append(Problem("term-too-long", message, field=CmuField.KIND))
    return tuple(found)
