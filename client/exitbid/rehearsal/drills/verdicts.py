"""The debrief of the drills: for each round, what was missed and how much time was left."""

from collections.abc import Sequence
from dataclasses import dataclass

from exitbid.bidding.dialects import AnyDialect
from exitbid.bidding.meaning import countdown_text, counted
from exitbid.bidding.reports import Report
from exitbid.london import time_text
from exitbid.rehearsal.drills.record import Kind, Moment


@dataclass(frozen=True, slots=True)
class Verdict:
    round_number: int
    round_name: str
    noun: str
    moments: tuple[Moment, ...]

    @property
    def is_final(self) -> bool:
        return bool(self._all(Kind.CLOSED))

    @property
    def missed(self) -> int:
        return len(self._all(Kind.MISSED))

    @property
    def headline(self) -> str:
        if not self.is_final:
            return f"{self.round_name} is still open."
        return f"{self.round_name}: {overall([self])}"

    @property
    def summary(self) -> str:
        began, placed, slips = (
            self._all(Kind.DRILL)[0],
            self._all(Kind.PLACED),
            self._all(Kind.SLIP),
        )
        said = [f"The drill began with {countdown_text(began.left_ms)} left."]
        if placed:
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

    def _all(self, kind: Kind) -> list[Moment]:
        return [moment for moment in self.moments if moment.kind is kind]


def verdicts(log: Sequence[Moment], dialect: AnyDialect) -> list[Verdict]:
    log = sorted(log, key=lambda moment: moment.at_ms)
    rounds = sorted({moment.round_number for moment in log if moment.kind is Kind.DRILL})
    return [
        Verdict(
            *(n, dialect.round_name(n).capitalize(), dialect.noun),
            tuple(m for m in log if m.round_number == n),
        )
        for n in rounds
    ]


def overall(drilled: Sequence[Verdict]) -> str:
    if missed := sum(verdict.missed for verdict in drilled):
        noun = drilled[0].noun
        return f"{counted(missed, f'{noun} was', f'{noun}s were')} missed."
    return "nothing was missed."


def drills_report(drilled: Sequence[Verdict]) -> Report:
    log = [moment for verdict in drilled for moment in verdict.moments]
    return Report(
        "Drills",
        ("Round", "Time", "Time left", "What happened"),
        [(m.round_number, time_text(m.at_ms), countdown_text(m.left_ms), m.text) for m in log],
    )
