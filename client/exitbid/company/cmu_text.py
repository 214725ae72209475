"""What each cell of the CMU table shows, and the sentences that explain a row."""

import re
from typing import NamedTuple

from exitbid.company.cmu_reading import CmuRules, ParsedCmu, RowState
from exitbid.company.cmu_rows import KIND_WORDS, STATUS_WORDS, CmuField, CmuRow
from exitbid_engine.agreements.entry import Eligibility
from exitbid_engine.agreements.working import Figure, WorkingStep, percent
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus, opening_term

_DURATION = re.compile(r"\(Duration (.*)\)")
_STATES = {
    RowState.UNFINISHED: ("Not finished: left out", "draft"),
    RowState.FAULTY: ("✕ Cannot be read: left out", "bad"),
    RowState.BARRED: ("✕ Cannot enter: left out", "bad"),
}


class CellText(NamedTuple):
    """A cell's text, the note under it, and the theme's colour for each."""

    text: str = ""
    note: str = ""
    tone: str = "plain"
    note_tone: str = "muted"


def short_name(technology: str) -> str:
    """`Storage 2h` for `Storage (Duration 2h)`."""
    return _DURATION.sub(r"\1", technology)


def cell_text(row: CmuRow, reading: ParsedCmu, field: CmuField, rules: CmuRules) -> CellText:
    """A value that was not typed is muted, and its note says where it comes from."""
    typed = row.text(field)
    if fault := reading.faults.get(field):
        if fault.code == "blank":
            return CellText(note="needed", note_tone="draft")
        return CellText(typed, tone="bad")
    shown, note = _value_and_note(row, reading, field, rules)
    if any(caution.field == field for caution in reading.cautions):
        return CellText(shown or typed, "check this", "draft", "draft")
    is_own = typed or field is CmuField.DERATED
    return CellText(shown or typed, note, "plain" if is_own else "muted")


def verdict(reading: ParsedCmu) -> CellText:
    if reading.state is not RowState.READY:
        title, tone = _STATES[reading.state]
        return CellText(title, reading.reasons[0].message, tone)
    if reading.cautions:
        return CellText("Can bid, but take a look", reading.cautions[0].message, "draft")
    return CellText("✓ Can bid", tone="good")


def exit_range(reading: ParsedCmu, rules: CmuRules) -> str:
    if (cmu := reading.cmu) is None:
        return ""
    if cmu.exits_as_price_taker:
        return f"May exit at {pounds(rules.auction.price_taker_threshold_pence)} or below"
    return f"May exit at any price up to {pounds(rules.auction.price_cap_pence)}"


def explanation(row: CmuRow, reading: ParsedCmu, rules: CmuRules) -> list[Figure]:
    """Its capacity, status, term and eligibility, each with the engine's working."""
    figures = [reading.capacity] if reading.capacity else []
    if (entry := reading.eligibility) and not reading.faults:
        figures += [_status(entry, rules), _term(row, entry, rules)]
    problems = (*reading.reasons, *reading.cautions)
    steps = tuple(WorkingStep(problem.message) for problem in problems) or (
        WorkingStep("Nothing that you have entered bars it. Prequalification decides"),
    )
    return [*figures, Figure("Can bid", "No" if reading.reasons else "Yes", working=steps)]


def in_words(figure: Figure) -> tuple[str, str]:
    """Its title, and its working as sentences that name each source once."""
    named: set[str] = set()
    sentences = []
    for step in figure.working:
        sentence = step.text if step.rule in named else str(step)
        sentences.append(sentence if sentence.endswith((".", "?")) else f"{sentence}.")
        named.add(step.rule)
    title = f"{figure.label}: {figure.text}{', assumed' if figure.assumed else ''}"
    return title, " ".join(sentences)


def _value_and_note(
    row: CmuRow, reading: ParsedCmu, field: CmuField, rules: CmuRules
) -> tuple[str, str]:
    cmu = reading.eligibility.cmu if reading.eligibility else None
    match field:
        case CmuField.TECHNOLOGY if (factor := reading.factor) and not row.derated_mw:
            name, share = short_name(factor.technology), percent(factor.share)
            is_named = short_name(row.technology).casefold() == name.casefold()
            return short_name(row.technology), share if is_named else f"{share}, as {name}"
        case CmuField.TECHNOLOGY:
            return short_name(row.technology), ""
        case CmuField.DERATED if capacity := reading.capacity:
            source = "assumed factor" if capacity.assumed else "worked out"
            shown = megawatts(int(capacity.exact), unit=False)
            return shown, "from the notice" if row.derated_mw else source
        case CmuField.KIND if reading.kind:
            return KIND_WORDS[reading.kind], "" if row.kind else "assumed"
        case CmuField.STATUS if cmu and cmu.pre_refurb_status:
            return STATUS_WORDS[cmu.pre_refurb_status], "its present part"
        case CmuField.STATUS if cmu:
            status = PreRefurbStatus.MAKER if cmu.price_maker else PreRefurbStatus.TAKER
            return STATUS_WORDS[status], "" if row.status else "by its kind"
        case CmuField.YEARS if cmu:
            if (term := opening_term(rules.auction, cmu)) < cmu.years:
                return str(cmu.years), f"{term} here"
            return str(cmu.years), "by spending" if cmu.years > 1 and not row.years else ""
        case CmuField.PRE_REFURB if cmu and cmu.pre_refurb_kw:
            source = "from the notice" if row.pre_refurb_mw else "worked out"
            return megawatts(cmu.pre_refurb_kw, unit=False), source
    return "", ""


def _status(entry: Eligibility, rules: CmuRules) -> Figure:
    cmu, steps = entry.cmu, entry.status.working
    if not cmu.price_maker and cmu.kind.price_maker_by_default:
        steps = (WorkingStep("As typed or imported. Its kind is usually a Price Maker"),)
    if cmu.exits_as_price_taker:
        who = "Its present part" if cmu.kind is Kind.REFURBISHING else "It"
        threshold = pounds(rules.auction.price_taker_threshold_pence)
        steps = (*steps, WorkingStep(f"{who} may exit only at {threshold} or below"))
    return Figure("Status", "Price Maker" if cmu.price_maker else "Price Taker", working=steps)


def _term(row: CmuRow, entry: Eligibility, rules: CmuRules) -> Figure:
    years, steps = opening_term(rules.auction, entry.cmu), entry.term.working
    could_be_longer = entry.cmu.kind.price_maker_by_default and not rules.entry.one_year_only
    if could_be_longer and row.declared.spending_pence is None and not row.declared.low_carbon:
        advice = "For a longer one, type the years from its notice, or its spending in Eligibility"
        steps = (WorkingStep("As typed or imported" if row.years else advice),)
    elif row.years and years != entry.term.value:
        steps = (WorkingStep("As typed or imported"), *steps)
    is_assumed = entry.term.assumed and not row.years and row.declared.spending_pence is not None
    value = f"{years} year{'s' if years > 1 else ''}"
    return Figure("Term", value, working=steps, assumed=is_assumed)
