"""Dates what happens in a drill by the host's deadline, and notes what a round missed."""

from collections.abc import Iterator

from exitbid.bidding.position import AnyPosition
from exitbid.rehearsal.drills.record import Kind, Moment
from exitbid.rehearsal.drills.verdicts import Verdict, verdicts
from exitbid_engine.clock import Phase


class Logbook:
    def __init__(self, position: AnyPosition, moments: tuple[Moment, ...]) -> None:
        self._position = position
        self.moments = moments
        self.extended_to_ms: dict[int, int] = {}
        """By round. A desktop whose line is cut has not heard of these."""

    def closes_ms(self, round_number: int) -> int:
        heard_ms = self._position.view.clock.timetable[round_number - 1].closes_ms
        return max(heard_ms, self.extended_to_ms.get(round_number, 0))

    def add(self, kind: Kind, text: str, at_ms: int, round_number: int | None = None) -> None:
        """To the latest round that has opened, if that has a drill."""
        clock = self._position.view.clock
        number = round_number or max(1, clock.round_number - (clock.phase is Phase.RECESS))
        if kind is Kind.DRILL or self.has_drill(number):
            left_ms = max(0, self.closes_ms(number) - at_ms)
            self.moments += (Moment(kind, number, at_ms, left_ms, text),)

    def has_drill(self, round_number: int) -> bool:
        return any(moment.round_number == round_number for moment in self.moments)

    def verdicts(self) -> list[Verdict]:
        return verdicts(self.moments, self._position.dialect)

    def close_rounds(self) -> list[Verdict]:
        """Those that have ended, once the host has answered for every send and call."""
        position, clock = self._position, self._position.view.clock
        if position.outbox or not all(note.contradicted for note in position.telephoned.values()):
            return []
        ended = [
            verdict.round_number
            for verdict in self.verdicts()
            if not verdict.is_final
            and (verdict.round_number < clock.round_number or clock.phase is Phase.ENDED)
        ]
        for number in ended:
            for missed in self._missed(number):
                self.add(Kind.MISSED, missed, self.closes_ms(number), number)
            self.add(Kind.CLOSED, "Bidding closed.", self.closes_ms(number), number)
        return [verdict for verdict in self.verdicts() if verdict.round_number in ended]

    def _missed(self, round_number: int) -> Iterator[str]:
        position = self._position
        wanted = {cmu_id: note.bid for cmu_id, note in position.telephoned.items()}
        wanted.update({cmu_id: reading.bid for cmu_id, reading in position.readings.items()})
        for cmu_id, bid in wanted.items():
            facts = position.facts(cmu_id)
            stood, dialect = facts.standing.bid, position.dialect
            what = "a draft" if bid == stood else facts.text(bid)
            said = f"Missed: {cmu_id}, {what}. What stood: {facts.text(stood)}."
            if dialect.takes_effect_now(facts, stood, bid, round_number):
                yield f"{said} It is too late: it would have counted at this close."
            else:
                yield f"{said} It would have changed nothing at this close."
