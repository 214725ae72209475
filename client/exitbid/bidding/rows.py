"""Puts one unit's position into words: what stands, and what does not count yet."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from exitbid.bidding.bid_table import BidRow, Cell, ParsedBid, StyledText, Tone
from exitbid.bidding.estimate import CAVEAT, marked
from exitbid.bidding.local_state import Draft
from exitbid.bidding.presenter import RowText, UnitState, is_over
from exitbid.bidding.returned import (
    ALREADY_COUNTED,
    NOT_SAVED,
    RECEIPT_LOST,
    REPLACED_BY_TELEPHONE,
    TYPED_OVER,
)
from exitbid_engine.problems import Problem

_RETURNED_STATES = {
    ALREADY_COUNTED.code: "Draft, not sent",
    RECEIPT_LOST: "Lost by the server",
    NOT_SAVED: "Not sent",
    TYPED_OVER.code: "Draft, not sent",
    REPLACED_BY_TELEPHONE.code: "Draft, not sent",
}


def build_row(unit_state: UnitState) -> BidRow:
    if (
        unit_state.draft
        and unit_state.unconfirmed is None
        and (final := unit_state.presenter.final_words(unit_state))
    ):
        # What became of the CMU matters more than a draft that can never be sent.
        state, detail, explanation = final
        said = f"{explanation.text} A draft was not sent, and did not count."
        detail = detail if detail.text else StyledText("Its draft did not count", Tone.DRAFT)
        cells = _cells(replace(unit_state, draft=None))
        return BidRow(
            unit_state.cmu, cells, state, detail, StyledText(said), is_out=unit_state.is_out
        )
    words = _estimated_words(unit_state) if unit_state.estimate else _words(unit_state)
    return BidRow(unit_state.cmu, _cells(unit_state), *words, is_out=unit_state.is_out)


def too_late_by_estimate(unit_state: UnitState, bid: Any) -> bool:
    """Whether a bid that the server's last word allows belongs to a round that should be over."""
    if unit_state.estimate is None:
        return False
    presenter, standing = unit_state.presenter, unit_state.standing.bid
    reading = presenter.read(unit_state.estimate, unit_state.cmu, presenter.texts(bid), standing)
    return unit_state.is_past_last_close or bool(reading.errors)


def _words(unit_state: UnitState) -> RowText:
    if unit_state.draft and unit_state.reading:
        return _draft_words(unit_state, unit_state.draft, unit_state.reading)
    return (
        _unconfirmed_words(unit_state)
        or unit_state.presenter.final_words(unit_state)
        or unit_state.presenter.standing_words(unit_state)
    )


def _estimated_words(unit_state: UnitState) -> RowText:
    """Whatever the timetable adds to the server's last word is marked."""
    known, reading = _words(unit_state), unit_state.reading
    if unit_state.is_out or (reading and reading.errors):
        return known
    if reading and too_late_by_estimate(unit_state, reading.bid):
        said = (
            f"By the timetable it is too late for this draft. {CAVEAT} Telephone to ask. "
            f"What stands: {unit_state.text(unit_state.standing.bid)}."
        )
        return RowText(
            known.state, StyledText(marked("Too late"), Tone.BAD), StyledText(said, Tone.BAD)
        )
    state, detail, explanation = words = _words(unit_state.expected)
    if words == known and "THIS round" not in detail.text:
        return known
    if state != known.state:
        state = state._replace(text=marked(state.text))
    elif detail != known.detail or "THIS round" in detail.text:
        detail = detail._replace(text=marked(detail.text))
    said = f"{explanation.text} That is by the timetable. {CAVEAT}"
    return RowText(state, detail, explanation._replace(text=said))


def held_text(unit_state: UnitState) -> str:
    """What the server has, with a bid that a colleague's approval would make count."""
    stands, waiting = unit_state.text(unit_state.standing.bid), unit_state.awaiting_approval
    return f"{stands}, with {unit_state.text(waiting)} awaiting approval" if waiting else stands


def _cells(unit_state: UnitState) -> Mapping[str, Cell]:
    presenter = unit_state.presenter
    faulty = (
        {problem.field for problem in unit_state.reading.errors} if unit_state.reading else set()
    )
    ended = "The auction has ended." if is_over(unit_state.view) else None
    unconfirmed = presenter.texts(unit_state.unconfirmed or unit_state.standing.bid)
    meant, nothing = presenter.texts(unit_state.meant), f"no {presenter.noun}"
    cells: dict[str, Cell] = {}
    for field, stands in presenter.texts(unit_state.standing.bid).items():
        problem = presenter.why_locked(unit_state, field)
        locked = problem.message if problem else ended
        is_drafted = bool(unit_state.draft and field in unit_state.draft.texts)
        shown = unit_state.draft.texts[field] if unit_state.draft and is_drafted else meant[field]
        possible = [stands]
        if unit_state.is_in_doubt and unconfirmed[field] != stands:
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


def _draft_words(unit_state: UnitState, draft: Draft, reading: ParsedBid) -> RowText:
    stands = f"What stands: {unit_state.text(unit_state.standing.bid)}."
    if unit_state.is_in_doubt:
        either = (unit_state.standing.bid, unit_state.unconfirmed)
        stands = f"Either {' or '.join(map(unit_state.text, either))} stands."
    if draft.returned:
        state = _RETURNED_STATES.get(draft.returned.code, "Refused, not placed")
        return _trouble(state, (draft.returned, *reading.errors), stands)
    if reading.errors:
        return _trouble("Cannot be sent", reading.errors, stands)
    cautions = [*filter(None, [unit_state.breach(reading.bid)]), *reading.warnings]
    if unit_state.changed_by:
        detail = StyledText(
            f"{unit_state.changed_by} has changed this {unit_state.presenter.noun}", Tone.BAD
        )
    elif unit_state.sent and unit_state.is_in_doubt:
        doubt = "Taken back, in doubt" if unit_state.is_taken_back else "In doubt"
        detail = StyledText(f"{doubt}: {unit_state.text(unit_state.sent)}", Tone.WAITING)
    elif unit_state.sent or unit_state.awaiting_approval:
        detail = StyledText("An earlier send is still open", Tone.WAITING)
    elif cautions:
        detail = StyledText(cautions[0].brief or cautions[0].message, Tone.DRAFT)
    else:
        detail = unit_state.presenter.if_sent(unit_state, reading.bid)
    said = [*unit_state.sentences(reading.bid), *(caution.message for caution in cautions), stands]
    return RowText(
        StyledText("Draft, not sent", Tone.DRAFT), detail, StyledText("If sent: " + " ".join(said))
    )


def _trouble(state: str, problems: tuple[Problem, ...], stands: str) -> RowText:
    said = " ".join([*(problem.message for problem in problems), stands])
    detail = problems[0].brief or problems[0].message
    return RowText(
        StyledText(state, Tone.BAD), StyledText(detail, Tone.BAD), StyledText(said, Tone.BAD)
    )


def _unconfirmed_words(unit_state: UnitState) -> RowText | None:
    if unit_state.unconfirmed is None:
        return None
    said, stands = unit_state.text(unit_state.unconfirmed), unit_state.text(unit_state.standing.bid)
    tone, noun = Tone.WAITING, unit_state.presenter.noun
    if unit_state.is_taken_back and not unit_state.telephoned:
        state, detail = "Taken back, no answer yet", f"In doubt: {said}"
        explanation = (
            f"You took back {said}. Until the server answers, either that or {stands} stands. "
            f"A telephone call that confirms {stands} makes sure."
        )
    elif unit_state.unconfirmed == unit_state.awaiting_approval:
        state, detail = "Awaiting approval", "It does not count yet"
        explanation = f"A second person must approve {said}. Until then {stands} stands."
    elif unit_state.telephoned and unit_state.telephoned.contradicted:
        state, detail, tone = (
            "NOT as telephoned",
            f"The server holds {held_text(unit_state)}",
            Tone.BAD,
        )
        explanation = f"You telephoned {said}, but the server holds {held_text(unit_state)}."
    elif unit_state.telephoned:
        state, detail = "Telephoned, no receipt yet", "Waiting for the server to confirm"
        if numbers := unit_state.telephoned.receipt_numbers:
            state, detail = "Telephoned", f"Receipt {numbers}, as read out to you"
        explanation = f"You telephoned {said}. The last confirmed {noun} is {stands}."
    else:
        state, detail = "Sent, no receipt yet", "Asking the server…"
        explanation = (
            f"The server may or may not hold {said}. The last confirmed {noun} is {stands}."
        )
    return RowText(StyledText(state, tone), StyledText(detail, tone), StyledText(explanation, tone))
