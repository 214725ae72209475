"""The debrief of the drills: for each round, what was missed and how much time was left."""

from collections.abc import Sequence
from dataclasses import dataclass

from exitbid.bidding.presenter import BidPresenter
from exitbid.common.london import time_text
from exitbid.common.report import Report
from exitbid.common.text import countdown_text, counted
from exitbid.rehearsal.drills.record import DrillKind, Moment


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
