"""Dates what happens in a drill by the server's deadline, and notes what its rounds missed."""

from collections.abc import Iterator
from dataclasses import replace

from exitbid.bidding.estimate import estimated_clock
from exitbid.bidding.position import Position
from exitbid.rehearsal.drills.record import DrillKind, Moment
from exitbid.rehearsal.drills.results import DrillResult, verdicts
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import Timetable


class Logbook:
    """The log of a rehearsal's drills, timed against each round's deadline."""

    def __init__(self, position: Position, moments: tuple[Moment, ...]) -> None:
        self._position = position
        self.moments = moments
        self.extended: Timetable = ()
        """The timetable after the last extension, which a desktop with a cut line has not heard."""

    @property
    def clock(self) -> Clock:
        """As last heard, with any extension since."""
        heard = self._position.view.clock
        if any(
            a.closes_ms > b.closes_ms for a, b in zip(self.extended, heard.timetable, strict=False)
        ):
            return replace(heard, timetable=self.extended)
        return heard

    def closes_ms(self, round_number: int) -> int:
        return self.clock.timetable[round_number - 1].closes_ms

    def round_at(self, at_ms: int) -> int:
        """The latest that had opened."""
        return _last_opened(estimated_clock(self.clock, at_ms))

    def add(
        self,
        kind: DrillKind,
        text: str,
        at_ms: int,
        round_number: int | None = None,
        *,
        last_round: int = 0,
        submission_id: str = "",
    ) -> None:
        """To the latest round that has opened, if that has a drill."""
        number = round_number or self.round_at(at_ms)
        if kind is DrillKind.DRILL or any(number in each.rounds for each in self.verdicts()):
            left_ms = max(0, self.closes_ms(number) - at_ms)
            self.moments += (Moment(kind, number, at_ms, left_ms, text, last_round, submission_id),)

    def end_outage(self, last_round: int) -> None:
        """The line came back, or the auction ended, in that round. Nothing belongs to a later."""
        self.moments = tuple(
            replace(
                moment,
                round_number=min(moment.round_number, last_round),
                left_ms=moment.left_ms if moment.round_number <= last_round else 0,
                last_round=min(moment.last_round, last_round),
            )
            for moment in self.moments
        )

    def verdicts(self) -> list[DrillResult]:
        return verdicts(self.moments, self._position.presenter)

    def close_rounds(self) -> list[DrillResult]:
        """Those that have ended, once the server has answered for every send and call."""
        position, clock = self._position, self._position.view.clock
        if position.outbox or not all(note.contradicted for note in position.telephoned.values()):
            return []
        is_over = clock.phase is Phase.ENDED
        if is_over:
            self.end_outage(clock.round_number)
        ended = [
            verdict
            for verdict in self.verdicts()
            if not verdict.is_final and (verdict.rounds[-1] < clock.round_number or is_over)
        ]
        for verdict in ended:
            self._close(verdict, ends_auction=is_over and clock.round_number in verdict.rounds)
        closed = [verdict.rounds for verdict in ended]
        return [verdict for verdict in self.verdicts() if verdict.rounds in closed]

    def _close(self, verdict: DrillResult, *, ends_auction: bool) -> None:
        *earlier, last = verdict.rounds
        for number, missed in self._missed(verdict.rounds):
            self.add(DrillKind.MISSED, missed, self.closes_ms(number), number)
        for stood in self._mistakes_standing(verdict):
            self.add(DrillKind.STOOD, stood, self.closes_ms(last), last)
        for number in earlier:
            self.add(
                DrillKind.STEP, "Bidding closed with the line down.", self.closes_ms(number), number
            )
        said = "Bidding closed, and the auction ended." if ends_auction else "Bidding closed."
        self.add(DrillKind.CLOSED, said, self.closes_ms(last), last)

    def _missed(self, rounds: range) -> Iterator[tuple[int, str]]:
        """Each with the round at whose close it was needed, or else the last."""
        position, presenter = self._position, self._position.presenter
        wanted = {cmu_id: note.bid for cmu_id, note in position.telephoned.items()}
        wanted.update({cmu_id: reading.bid for cmu_id, reading in position.readings.items()})
        for cmu_id, bid in wanted.items():
            unit_state = position.unit_state(cmu_id)
            stood = unit_state.standing.bid
            what = "a draft" if bid == stood else unit_state.text(bid)
            said = f"Missed: {cmu_id}, {what}. What stood: {unit_state.text(stood)}."
            needed = [n for n in rounds if presenter.takes_effect_now(unit_state, stood, bid, n)]
            if needed:
                late = "It is too late: it would have counted at this close."
                yield needed[0], f"{said} {late}{self._result(cmu_id)}"
            else:
                yield rounds[-1], f"{said} It would have changed nothing at this close."

    def _mistakes_standing(self, verdict: DrillResult) -> Iterator[str]:
        position = self._position
        landed = {
            moment.submission_id for moment in verdict.moments if moment.kind is DrillKind.LANDED
        }
        numbers = {each.number for each in position.view.receipts if each.submission.id in landed}
        for cmu_id, standing in position.view.bids.items():
            if standing.receipt_number in numbers:
                bid = position.unit_state(cmu_id).text(standing.bid)
                yield f"The mistake stood at the close: {cmu_id}, {bid}.{self._result(cmu_id)}"

    def _result(self, cmu_id: str) -> str:
        """What became of the CMU, if that is settled."""
        words = self._position.presenter.final_words(self._position.unit_state(cmu_id))
        if words is None:
            return ""
        state, detail, _ = words
        return f" Result: {', '.join(filter(None, (state.text, detail.text)))}."


def _last_opened(clock: Clock) -> int:
    return max(1, clock.round_number - (clock.phase is Phase.RECESS))
