"""Puts one unit's position into words: what stands, and what does not count yet."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from exitbid.bidding.bid_table import Cell, Line, Reading, Row, Tone
from exitbid.bidding.estimate import CAVEAT, marked
from exitbid.bidding.local_state import Draft
from exitbid.bidding.presenter import Facts, Words, is_over
from exitbid.bidding.returned import (
    ALREADY_COUNTED,
    NOT_SAVED,
    RECEIPT_LOST,
    REPLACED_BY_TELEPHONE,
    TYPED_OVER,
)
from exitbid_engine.problems import Problem

AnyFacts: TypeAlias = Facts[Any, Any, Any, Any, Any]


_RETURNED_STATES = {
    ALREADY_COUNTED.code: "Draft, not sent",
    RECEIPT_LOST: "Lost by the server",
    NOT_SAVED: "Not sent",
    TYPED_OVER.code: "Draft, not sent",
    REPLACED_BY_TELEPHONE.code: "Draft, not sent",
}


def build_row(facts: AnyFacts) -> Row:
    if facts.draft and facts.unconfirmed is None and (final := facts.dialect.final_words(facts)):
        # What became of the CMU matters more than a draft that can never be sent.
        state, detail, explanation = final
        said = f"{explanation.text} A draft was not sent, and did not count."
        detail = detail if detail.text else Line("Its draft did not count", Tone.DRAFT)
        cells = _cells(replace(facts, draft=None))
        return Row(facts.cmu, cells, state, detail, Line(said), is_out=facts.is_out)
    words = _estimated_words(facts) if facts.estimate else _words(facts)
    return Row(facts.cmu, _cells(facts), *words, is_out=facts.is_out)


def too_late_by_estimate(facts: AnyFacts, bid: Any) -> bool:
    """Whether a bid that the server's last word allows belongs to a round that should be over."""
    if facts.estimate is None:
        return False
    dialect, standing = facts.dialect, facts.standing.bid
    reading = dialect.read(facts.estimate, facts.cmu, dialect.texts(bid), standing)
    return facts.is_past_last_close or bool(reading.errors)


def _words(facts: AnyFacts) -> Words:
    if facts.draft and facts.reading:
        return _draft_words(facts, facts.draft, facts.reading)
    return (
        _unconfirmed_words(facts)
        or facts.dialect.final_words(facts)
        or facts.dialect.standing_words(facts)
    )


def _estimated_words(facts: AnyFacts) -> Words:
    """Whatever the timetable adds to the server's last word is marked."""
    known, reading = _words(facts), facts.reading
    if facts.is_out or (reading and reading.errors):
        return known
    if reading and too_late_by_estimate(facts, reading.bid):
        said = (
            f"By the timetable it is too late for this draft. {CAVEAT} Telephone to ask. "
            f"What stands: {facts.text(facts.standing.bid)}."
        )
        return Words(known.state, Line(marked("Too late"), Tone.BAD), Line(said, Tone.BAD))
    state, detail, explanation = words = _words(facts.expected)
    if words == known and "THIS round" not in detail.text:
        return known
    if state != known.state:
        state = state._replace(text=marked(state.text))
    elif detail != known.detail or "THIS round" in detail.text:
        detail = detail._replace(text=marked(detail.text))
    said = f"{explanation.text} That is by the timetable. {CAVEAT}"
    return Words(state, detail, explanation._replace(text=said))


def held_text(facts: AnyFacts) -> str:
    """What the server has, with a bid that a colleague's approval would make count."""
    stands, waiting = facts.text(facts.standing.bid), facts.awaiting_approval
    return f"{stands}, with {facts.text(waiting)} awaiting approval" if waiting else stands


def _cells(facts: AnyFacts) -> Mapping[str, Cell]:
    dialect = facts.dialect
    faulty = {problem.field for problem in facts.reading.errors} if facts.reading else set()
    ended = "The auction has ended." if is_over(facts.view) else None
    unconfirmed = dialect.texts(facts.unconfirmed or facts.standing.bid)
    meant, nothing = dialect.texts(facts.meant), f"no {dialect.noun}"
    cells: dict[str, Cell] = {}
    for field, stands in dialect.texts(facts.standing.bid).items():
        problem = dialect.why_locked(facts, field)
        locked = problem.message if problem else ended
        is_drafted = bool(facts.draft and field in facts.draft.texts)
        shown = facts.draft.texts[field] if facts.draft and is_drafted else meant[field]
        possible = [stands]
        if facts.is_in_doubt and unconfirmed[field] != stands:
            possible = sorted([stands, unconfirmed[field]], key=lambda text: text != shown)
        either = ("this" if text == shown and possible[1:] else text for text in possible)
        note = f"{' or '.join(text or nothing for text in either)} stands"
        if is_drafted:
            cells[field] = Cell(shown, Tone.BAD if field in faulty else Tone.DRAFT, note, locked)
        elif unconfirmed[field] != stands:
            cells[field] = Cell(shown, Tone.WAITING, note, locked)
        else:
            cells[field] = Cell(stands, locked=locked)
    return cells


def _draft_words(facts: AnyFacts, draft: Draft, reading: Reading) -> Words:
    stands = f"What stands: {facts.text(facts.standing.bid)}."
    if facts.is_in_doubt:
        stands = (
            f"Either {facts.text(facts.standing.bid)} or {facts.text(facts.unconfirmed)} stands."
        )
    if draft.returned:
        state = _RETURNED_STATES.get(draft.returned.code, "Refused, not placed")
        return _trouble(state, (draft.returned, *reading.errors), stands)
    if reading.errors:
        return _trouble("Cannot be sent", reading.errors, stands)
    cautions = [*filter(None, [facts.breach(reading.bid)]), *reading.warnings]
    if facts.changed_by:
        detail = Line(f"{facts.changed_by} has changed this {facts.dialect.noun}", Tone.BAD)
    elif facts.sent and facts.is_in_doubt:
        doubt = "Taken back, in doubt" if facts.is_taken_back else "In doubt"
        detail = Line(f"{doubt}: {facts.text(facts.sent)}", Tone.WAITING)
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
    if facts.is_taken_back and not facts.telephoned:
        state, detail = "Taken back, no answer yet", f"In doubt: {said}"
        explanation = (
            f"You took back {said}. Until the server answers, either that or {stands} stands. "
            f"A telephone call that confirms {stands} makes sure."
        )
    elif facts.unconfirmed == facts.awaiting_approval:
        state, detail = "Awaiting approval", "It does not count yet"
        explanation = f"A second person must approve {said}. Until then {stands} stands."
    elif facts.telephoned and facts.telephoned.contradicted:
        state, detail, tone = "NOT as telephoned", f"The server holds {held_text(facts)}", Tone.BAD
        explanation = f"You telephoned {said}, but the server holds {held_text(facts)}."
    elif facts.telephoned:
        state, detail = "Telephoned, no receipt yet", "Waiting for the server to confirm"
        if numbers := facts.telephoned.receipt_numbers:
            state, detail = "Telephoned", f"Receipt {numbers}, as read out to you"
        explanation = f"You telephoned {said}. The last confirmed {noun} is {stands}."
    else:
        state, detail = "Sent, no receipt yet", "Asking the server…"
        explanation = (
            f"The server may or may not hold {said}. The last confirmed {noun} is {stands}."
        )
    return Words(Line(state, tone), Line(detail, tone), Line(explanation, tone))
