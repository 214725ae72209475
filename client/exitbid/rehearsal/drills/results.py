"""The debrief of the drills: for each round, what was missed and how much time was left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exitbid.bidding.local_state import Outgoing
from exitbid.bidding.presenter import BidPresenter
from exitbid.common.london import time_text
from exitbid.common.report import Report
from exitbid.common.text import countdown_text, counted
from exitbid.rehearsal.drills.record import DrillKind, HeldSend, Moment
from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.protocol.messages import Answer, AnyView, Channel, Receipt, Refused

HELD_MINUTES = 3

_BEFORE_THE_CLOSE_MS = 30_000


@dataclass(frozen=True, slots=True)
class DrillResult:
    """How the bidder did in one round's drills."""

    rounds: range
    """One, unless an outage ran through several."""
    round_name: str
    noun: str
    moments: tuple[Moment, ...]

    @property
    def is_final(self) -> bool:
        return bool(self._all(DrillKind.CLOSED))

    @property
    def missed(self) -> int:
        return len(self._all(DrillKind.MISSED))

    @property
    def mistakes(self) -> int:
        """How many mistaken bids stood at the close."""
        return len(self._all(DrillKind.STOOD))

    @property
    def went_wrong(self) -> bool:
        return bool(self.missed or self.mistakes)

    @property
    def headline(self) -> str:
        if not self.is_final:
            state = ": not over yet" if len(self.rounds) > 1 else " is still open"
            return f"{self.round_name}{state}."
        return f"{self.round_name}: {overall([self])}"

    @property
    def summary(self) -> str:
        began, placed, slips = (
            self._all(DrillKind.DRILL)[0],
            self._all(DrillKind.PLACED),
            self._all(DrillKind.SLIP),
        )
        said = [f"The drill began with {countdown_text(began.left_ms)} left."]
        if len(self.rounds) > 1:
            said.append(self._through_the_outage())
        elif sends := self._all(DrillKind.STOPPED) + self._all(DrillKind.LANDED):
            said += [moment.text for moment in sends]
            if self.is_final and self._all(DrillKind.LANDED) and not self.mistakes:
                said.append("You put it right before the close.")
        elif placed:
            taken, left = placed[-1].at_ms - began.at_ms, placed[-1].left_ms
            said.append(
                f"Your last {self.noun} was placed {countdown_text(max(0, taken))} later, "
                f"with {countdown_text(left)} left."
            )
        else:
            none = f"You placed no {self.noun} after that."
            said.append(none if self.is_final else f"No {self.noun} since.")
        if slips:
            said.append(f"{counted(len(slips), 'slip')} to learn from.")
        return " ".join(said)

    def _through_the_outage(self) -> str:
        if not (placed := self._all(DrillKind.PLACED)):
            return f"You placed no {self.noun} in these rounds."
        tightest = min(placed, key=lambda moment: moment.left_ms)
        return (
            f"You got {counted(len(placed), 'receipt')}, the closest with "
            f"{countdown_text(tightest.left_ms)} left of round {tightest.round_number}."
        )

    def _all(self, kind: DrillKind) -> list[Moment]:
        return [moment for moment in self.moments if moment.kind is kind]


def verdicts(log: Sequence[Moment], presenter: BidPresenter) -> list[DrillResult]:
    log = sorted(log, key=lambda moment: moment.at_ms)
    return [
        DrillResult(
            rounds=rounds,
            round_name=_name(rounds, presenter),
            noun=presenter.noun,
            moments=tuple(moment for moment in log if moment.round_number in rounds),
        )
        for rounds in _drilled_rounds(log)
    ]


def _drilled_rounds(log: Sequence[Moment]) -> list[range]:
    """Drills that share a round share a verdict."""
    spans: list[range] = []
    for drill in (moment for moment in log if moment.kind is DrillKind.DRILL):
        start, stop = drill.round_number, max(drill.round_number, drill.last_round) + 1
        if spans and start in spans[-1]:
            earlier = spans.pop()
            start, stop = earlier.start, max(stop, earlier.stop)
        spans.append(range(start, stop))
    return spans


def _name(rounds: range, presenter: BidPresenter) -> str:
    if len(rounds) > 1:
        return f"Rounds {rounds[0]} to {rounds[-1]}"
    return presenter.round_name(rounds[0]).capitalize()


def overall(drilled: Sequence[DrillResult]) -> str:
    noun, said = drilled[0].noun, []
    if mistakes := sum(verdict.mistakes for verdict in drilled):
        said.append(f"{counted(mistakes, f'mistaken {noun}')} stood")
    if missed := sum(verdict.missed for verdict in drilled):
        said.append(f"{counted(missed, f'{noun} was', f'{noun}s were')} missed")
    return f"{' and '.join(said) or 'nothing was missed'}."


def drills_report(drilled: Sequence[DrillResult]) -> Report:
    log = [moment for verdict in drilled for moment in verdict.moments]
    return Report(
        "Drills",
        ("Round", "Time", "Time left", "What happened"),
        [(m.round_number, time_text(m.at_ms), countdown_text(m.left_ms), m.text) for m in log],
    )


def landing_ms(sent_ms: int, closes_ms: int) -> int:
    """Always before the close, or waiting would be enough to stop it."""
    margin_ms = min(_BEFORE_THE_CLOSE_MS, (closes_ms - sent_ms) // 2)
    return min(sent_ms + HELD_MINUTES * MINUTE_MS, closes_ms - margin_ms)


def held_text(lands_ms: int) -> str:
    return f"A drill is holding your send until {time_text(lands_ms)}. Stop it before then."


def judge(
    held: HeldSend, outgoing: Outgoing | None, answer: Answer, view: AnyView
) -> tuple[DrillKind, str]:
    """`outgoing` is the send as the desktop last had it; the answer and view are the server's."""
    if not isinstance(answer, Refused):
        why = "You neither took it back nor telephoned in time."
        if outgoing and (outgoing.taken_back or outgoing.typed_over):
            why = "The server had not heard that you withdrew it. With no line, telephone."
        return DrillKind.LANDED, f"The send landed and counted. {why}"
    if call := next((each for each in view.receipts if _is_call_about(held, each)), None):
        return DrillKind.STOPPED, (
            f"Your call stopped the send, with receipt {call.number}. That works even with no line."
        )
    if outgoing and outgoing.taken_back:
        return (
            DrillKind.STOPPED,
            "You took the send back in time. With no line, only a call would stop it.",
        )
    if outgoing and outgoing.typed_over:
        return DrillKind.STOPPED, (
            "You typed over the send, which withdrew it. With no line, only a call would stop it."
        )
    return (
        DrillKind.SLIP,
        f"You did not stop the send, but the server refused it. {answer.problems[0].message}",
    )


def _is_call_about(held: HeldSend, receipt: Receipt[Any]) -> bool:
    replaced = {change.cmu_id: change.replaces_version for change in held.submission.changes}
    return receipt.channel is Channel.TELEPHONE and any(
        replaced.get(change.cmu_id) == change.replaces_version
        for change in receipt.submission.changes
    )
