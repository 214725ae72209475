"""What a send would change, set out for the bidder to check first."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from exitbid.bidding.bid_table import ParsedBid
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import UnitState
from exitbid.bidding.rows import too_late_by_estimate
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.messages import BidChange, StandingBid, Submission


@dataclass(frozen=True, slots=True)
class ReviewLine:
    """One unit's new bid beside its standing one, with what the bidder should know first."""

    cmu: Any
    standing: StandingBid[Any]
    bid: Any
    meaning: tuple[str, ...]
    takes_effect_now: bool
    """It needs its own tick."""
    warnings: tuple[Problem, ...]
    changed_by: str | None
    """Who changed the standing bid after the draft was begun. That needs a tick too."""
    breach: Problem | None
    """Of the company's own limits. It needs a reason."""

    @property
    def needs_tick(self) -> bool:
        return self.takes_effect_now or self.changed_by is not None


@dataclass(frozen=True, slots=True)
class Review:
    """The bids that a send would carry, and the drafts that it would leave out."""

    round_number: int
    lines: tuple[ReviewLine, ...]
    """Those that take effect now come first."""
    left_out: tuple[Problem, ...]
    """Drafts that will not be sent, and why."""
    closed: Problem | None
    """Why nothing can be sent now."""

    def submission(self, reasons: Mapping[str, str]) -> Submission:
        if self.closed:
            raise Refusal(self.closed)
        if not self.lines:
            raise Refusal(Problem("nothing-to-send", "There is no draft that can be sent."))
        changes = []
        for line in self.lines:
            cmu_id = line.cmu.cmu_id
            reason = reasons.get(cmu_id, "").strip()
            if line.breach and not reason:
                message = f"{cmu_id}: {line.breach.message} Give a reason to send it."
                raise Refusal(Problem("reason-needed", message, cmu_id))
            acknowledgement = f"{line.breach.message} Reason: {reason}" if line.breach else None
            changes.append(BidChange(cmu_id, line.standing.version, line.bid, acknowledgement))
        return Submission(uuid4().hex, self.round_number, tuple(changes))


def review_of(position: Position, now_ms: int) -> Review:
    lines: list[ReviewLine] = []
    left_out: list[Problem] = []
    for cmu in position.cmus:
        reading = position.readings.get(cmu.cmu_id)
        if reading is None:
            continue
        unit_state = position.unit_state(cmu.cmu_id)
        if reading.errors:
            left_out.append(reading.errors[0])
        elif unit_state.sent or unit_state.awaiting_approval:
            message = "An earlier send for this unit has no receipt yet. This draft waits for it."
            brief = "an earlier send has no answer yet"
            left_out.append(Problem("earlier-send-open", message, cmu.cmu_id, brief=brief))
        elif too_late_by_estimate(unit_state, reading.bid):
            message = "By the timetable it is too late for this draft. Telephone to ask."
            left_out.append(Problem("too-late", message, cmu.cmu_id, brief="too late, by estimate"))
        else:
            lines.append(_line(unit_state.expected, reading))
    lines.sort(key=lambda line: not line.needs_tick)
    clock = position.expected.clock
    closed = position.presenter.rules.why_closed(clock, clock.round_number, now_ms)
    if closed and position.estimate and clock.phase in (Phase.OPEN, Phase.RECESS):
        doubt = "That is by the timetable, which may have changed: telephone to ask."
        closed = replace(closed, message=f"{closed.message} {doubt}")
    return Review(clock.round_number, tuple(lines), tuple(left_out), closed)


def _line(unit_state: UnitState, reading: ParsedBid) -> ReviewLine:
    view = unit_state.view
    return ReviewLine(
        unit_state.cmu,
        unit_state.standing,
        reading.bid,
        tuple(unit_state.sentences(reading.bid)),
        unit_state.presenter.takes_effect_now(
            unit_state, unit_state.standing.bid, reading.bid, view.clock.round_number
        ),
        reading.warnings,
        unit_state.changed_by,
        unit_state.breach(reading.bid),
    )
