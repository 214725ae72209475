"""Puts one unit's position into words: what stands, and what does not count yet."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from exitbid.bidding.dialect import Facts, Words, is_over
from exitbid.bidding.sheet import Cell, Line, Reading, Row, Tone
from exitbid.bidding.work import Draft
from exitbid_engine.problems import Problem

AnyFacts: TypeAlias = Facts[Any, Any, Any, Any, Any]


def build_row(facts: AnyFacts) -> Row:
    if facts.draft and facts.unconfirmed is None and (final := facts.dialect.final_words(facts)):
        # What became of the CMU matters more than a draft that can never be sent.
        state, detail, explanation = final
        said = f"{explanation.text} A draft was not sent, and did not count."
        detail = detail if detail.text else Line("Its draft did not count", Tone.DRAFT)
        cells = _cells(replace(facts, draft=None))
        return Row(facts.cmu, cells, state, detail, Line(said), is_out=facts.is_out)
    if facts.draft and facts.reading:
        words = _draft_words(facts, facts.draft, facts.reading)
    else:
        words = (
            _unconfirmed_words(facts)
            or facts.dialect.final_words(facts)
            or facts.dialect.standing_words(facts)
        )
    return Row(facts.cmu, _cells(facts), *words, is_out=facts.is_out)


def held_text(facts: AnyFacts) -> str:
    """What the host has, with a bid that a colleague's approval would make count."""
    stands, waiting = facts.text(facts.standing.bid), facts.awaiting_approval
    return f"{stands}, with {facts.text(waiting)} awaiting approval" if waiting else stands


def _cells(facts: AnyFacts) -> Mapping[str, Cell]:
    dialect = facts.dialect
    faulty = {problem.field for problem in facts.reading.errors} if facts.reading else set()
    ended = "The auction has ended." if is_over(facts.view) else None
    unconfirmed = dialect.texts(facts.unconfirmed or facts.standing.bid)
    cells: dict[str, Cell] = {}
    for field, stands in dialect.texts(facts.standing.bid).items():
        problem = dialect.why_locked(facts, field)
        locked = problem.message if problem else ended
        note = f"{stands} stands" if stands else f"no {dialect.noun} stands"
        if facts.draft and field in facts.draft.texts:
            tone = Tone.BAD if field in faulty else Tone.DRAFT
            cells[field] = Cell(facts.draft.texts[field], tone, note, locked)
        elif unconfirmed[field] != stands:
            cells[field] = Cell(unconfirmed[field], Tone.WAITING, note, locked)
        else:
            cells[field] = Cell(stands, locked=locked)
    return cells


def _draft_words(facts: AnyFacts, draft: Draft, reading: Reading) -> Words:
    stands = f"What stands: {facts.text(facts.standing.bid)}."
    if draft.returned:
        return _trouble("Refused, not placed", (draft.returned, *reading.errors), stands)
    if reading.errors:
        return _trouble("Cannot be sent", reading.errors, stands)
    cautions = [*filter(None, [facts.breach(reading.bid)]), *reading.warnings]
    if facts.changed_by:
        detail = Line(f"{facts.changed_by} has changed this {facts.dialect.noun}", Tone.BAD)
    elif facts.sent or facts.awaiting_approval:
        detail = Line("An earlier send is still open", Tone.WAITING)
    elif cautions:
        detail = Line(cautions[0].brief or cautions[0].message, Tone.DRAFT)
    else:
        detail = facts.dialect.if_sent(facts, reading.bid)
    said = [*facts.sentences(reading.bid), *(caution.message for caution in cautions), stands]
    return Words(Line("Draft, not sent", Tone.DRAFT), detail, Line("If sent: " + " ".join(said)))


def _trouble(state: str, problems: tuple[Problem, ...], stands: str) -> Words:
    said = " ".join([*(problem.message for problem in problems), stands])
    detail = problems[0].brief or problems[0].message
    return Words(Line(state, Tone.BAD), Line(detail, Tone.BAD), Line(said, Tone.BAD))


def _unconfirmed_words(facts: AnyFacts) -> Words | None:
    if facts.unconfirmed is None:
        return None
    said, stands = facts.text(facts.unconfirmed), facts.text(facts.standing.bid)
    tone, noun = Tone.WAITING, facts.dialect.noun
    if facts.unconfirmed == facts.awaiting_approval:
        state, detail = "Awaiting approval", "It does not count yet"
        explanation = f"A second person must approve {said}. Until then {stands} stands."
    elif facts.telephoned and facts.telephoned.contradicted:
        state, detail, tone = "NOT as telephoned", f"The host holds {held_text(facts)}", Tone.BAD
        explanation = f"You telephoned {said}, but the host holds {held_text(facts)}."
    elif facts.telephoned:
        state, detail = "Telephoned, no receipt yet", "Waiting for the host to confirm"
        explanation = f"You telephoned {said}. The last confirmed {noun} is {stands}."
    else:
        state, detail = "Sent, no receipt yet", "Asking the host…"
        explanation = f"The host may or may not hold {said}. The last confirmed {noun} is {stands}."
    return Words(Line(state, tone), Line(detail, tone), Line(explanation, tone))
