"""Puts one CMU's position into words: what stands, and what does not count yet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from exitbid.bidding.meaning import effects, prices_text, sentences
from exitbid.bidding.outcomes import outcome_of
from exitbid.bidding.sheet import Cell, Line, Reading, Row, Tone, cell_text
from exitbid.bidding.work import Draft, Guide, Telephoned
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.checks import why_locked
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.limits import NO_LIMITS, breach
from exitbid_engine.gb.state import Phase
from exitbid_engine.problems import Problem
from exitbid_host.protocol import BidderView, StandingBid

_Words = tuple[Line, Line, Line]
"""State, detail and explanation."""


@dataclass(frozen=True, slots=True)
class Facts:
    """All that is known about one CMU."""

    view: BidderView
    cmu: Cmu
    standing: StandingBid
    draft: Draft | None
    reading: Reading | None
    sent: Bid | None
    awaiting_approval: Bid | None
    telephoned: Telephoned | None
    guide: Guide | None

    @property
    def unconfirmed(self) -> Bid | None:
        return self.telephoned.bid if self.telephoned else self.awaiting_approval or self.sent

    @property
    def is_out(self) -> bool:
        current = self.view.auction.round(self.view.clock.round_number)
        return self.standing.bid.is_out_at(current.cap_pence)

    @property
    def changed_by(self) -> str | None:
        """Who changed the standing bid after the draft was begun."""
        if self.draft is None or self.draft.base_version == self.standing.version:
            return None
        number = self.standing.receipt_number
        return next((r.person for r in self.view.receipts if r.number == number), "a colleague")

    def breach(self, bid: Bid) -> Problem | None:
        limits = self.guide.limits.get(self.cmu.cmu_id, NO_LIMITS) if self.guide else NO_LIMITS
        return breach(self.cmu.cmu_id, limits, bid)

    def sentences(self, bid: Bid) -> list[str]:
        return sentences(self.view.auction, self.cmu, bid, open_round(self.view))


def open_round(view: BidderView) -> int | None:
    return view.clock.round_number if view.clock.phase is Phase.OPEN else None


def is_over(view: BidderView) -> bool:
    return view.clock.phase is Phase.ENDED or view.result is not None


def build_row(facts: Facts) -> Row:
    if facts.draft and facts.unconfirmed is None and (final := _final_words(facts)):
        # What became of the CMU matters more than a draft that can never be sent.
        state, detail, explanation = final
        said = f"{explanation.text} A draft was not sent, and did not count."
        detail = detail if detail.text else Line("Its draft did not count", Tone.DRAFT)
        cells = _cells(replace(facts, draft=None))
        return Row(facts.cmu, cells, state, detail, Line(said), is_out=facts.is_out)
    if facts.draft and facts.reading:
        words = _draft_words(facts, facts.draft, facts.reading)
    else:
        words = _unconfirmed_words(facts) or _final_words(facts) or _standing_words(facts)
    return Row(facts.cmu, _cells(facts), *words, is_out=facts.is_out)


def _cells(facts: Facts) -> Mapping[str, Cell]:
    view, standing = facts.view, facts.standing.bid
    faulty = {problem.field for problem in facts.reading.errors} if facts.reading else set()
    cells: dict[str, Cell] = {}
    for field in PriceField:
        problem = why_locked(view.auction, facts.cmu, field, view.clock.round_number, standing)
        locked = problem.message if problem else "The auction has ended." if is_over(view) else None
        stands = cell_text(standing.price(field))
        note = f"{stands} stands" if stands else "no bid stands"
        if facts.draft and field in facts.draft.texts:
            tone = Tone.BAD if field in faulty else Tone.DRAFT
            cells[field] = Cell(facts.draft.texts[field], tone, note, locked)
        elif facts.unconfirmed and facts.unconfirmed.price(field) != standing.price(field):
            cells[field] = Cell(
                cell_text(facts.unconfirmed.price(field)), Tone.WAITING, note, locked
            )
        else:
            cells[field] = Cell(stands, locked=locked)
    return cells


def _draft_words(facts: Facts, draft: Draft, reading: Reading) -> _Words:
    stands = f"What stands: {prices_text(facts.standing.bid)}."
    if draft.returned:
        return _trouble("Refused, not placed", (draft.returned, *reading.errors), stands)
    if reading.errors:
        return _trouble("Cannot be sent", reading.errors, stands)
    cautions = [*filter(None, [facts.breach(reading.bid)]), *reading.warnings]
    if facts.changed_by:
        detail = Line(f"{facts.changed_by} has changed this bid", Tone.BAD)
    elif facts.sent or facts.awaiting_approval:
        detail = Line("An earlier send is still open", Tone.WAITING)
    elif cautions:
        detail = Line(cautions[0].brief or cautions[0].message, Tone.DRAFT)
    else:
        detail = _next_effect(facts, reading.bid, "If sent: ")
    said = [*facts.sentences(reading.bid), *(caution.message for caution in cautions), stands]
    return Line("Draft, not sent", Tone.DRAFT), detail, Line("If sent: " + " ".join(said))


def _trouble(state: str, problems: tuple[Problem, ...], stands: str) -> _Words:
    said = " ".join([*(problem.message for problem in problems), stands])
    detail = problems[0].brief or problems[0].message
    return Line(state, Tone.BAD), Line(detail, Tone.BAD), Line(said, Tone.BAD)


def _unconfirmed_words(facts: Facts) -> _Words | None:
    if facts.unconfirmed is None:
        return None
    said, stands = prices_text(facts.unconfirmed), prices_text(facts.standing.bid)
    tone = Tone.WAITING
    if facts.telephoned and facts.telephoned.contradicted:
        state, detail, tone = "NOT as telephoned", f"The host holds {stands}", Tone.BAD
        explanation = f"You telephoned {said}, but the host holds {stands}."
    elif facts.telephoned:
        state, detail = "Telephoned, no receipt yet", "Waiting for the host to confirm"
        explanation = f"You telephoned {said}. The last confirmed bid is {stands}."
    elif facts.awaiting_approval:
        state, detail = "Awaiting approval", "It does not count yet"
        explanation = f"A second person must approve {said}. Until then {stands} stands."
    else:
        state, detail = "Sent, no receipt yet", "Asking the host…"
        explanation = f"The host may or may not hold {said}. The last confirmed bid is {stands}."
    return Line(state, tone), Line(detail, tone), Line(explanation, tone)


def _final_words(facts: Facts) -> _Words | None:
    view, bid = facts.view, facts.standing.bid
    if facts.is_out:
        left = view.auction.round_number_of(bid.exit_pence or 0)
        explanation = f"It left in round {left}, and an exit cannot be undone."
        return Line(f"Left in round {left}"), Line(""), Line(explanation)
    if view.result:
        outcome = outcome_of(view, view.result, facts.cmu)
        state = Line("Agreement", Tone.GOOD) if outcome.award else Line("No agreement")
        return state, Line(outcome.terms), Line(outcome.why)
    return None


def _standing_words(facts: Facts) -> _Words:
    bid = facts.standing.bid
    said = facts.sentences(bid)
    if bid.exit_pence or effects(facts.view.auction, facts.cmu, bid):
        state, detail = Line("Confirmed", Tone.GOOD), _next_effect(facts, bid, "")
    else:
        state, detail = Line("No Exit Bid"), Line("Stays in at any price")
    if facts.guide and facts.guide.bids.get(facts.cmu.cmu_id, NO_BID) != bid:
        planned = prices_text(facts.guide.bids.get(facts.cmu.cmu_id, NO_BID))
        said.append(f"This differs from the plan, which has {planned}.")
        if detail.tone is not Tone.BAD:
            detail = Line(f"Differs from plan: {planned}", Tone.DRAFT)
    return state, detail, Line(" ".join(said))


def _next_effect(facts: Facts, bid: Bid, prefix: str) -> Line:
    view, now = facts.view, open_round(facts.view)
    found = effects(view.auction, facts.cmu, bid, now)
    coming = [effect for effect in found if effect.round_number >= view.clock.round_number]
    leaving = [e for e in coming if e.field is PriceField.EXIT and e.round_number == now]
    drafted = [e for e in coming if facts.draft and e.field in facts.draft.texts]
    if not found:
        return Line("If sent: stays in at any price")
    effect = (leaving or drafted or coming or found[-1:])[0]
    if effect.round_number == now:
        tone = Tone.BAD
    else:
        tone = Tone.MUTED
        if not prefix and effect.field is PriceField.EXIT:
            prefix = "Proxy: "
    brief = effect.brief[0].lower() + effect.brief[1:] if prefix else effect.brief
    return Line(prefix + brief + ("" if bid.exit_pence else " · no Exit Bid"), tone)
