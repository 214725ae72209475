"""Runs a rehearsal's drills: when the line fails, when it comes back, and who else acts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from random import Random
from typing import Any, NamedTuple

from exitbid.bidding.estimate import estimated_clock
from exitbid.bidding.local_state import Outgoing
from exitbid.bidding.position import Position
from exitbid.common.listeners import Listeners
from exitbid.common.runner import Lane, Runner
from exitbid.connection.gateway import Gateway, NoAnswer
from exitbid.rehearsal.clock import RehearsalClock
from exitbid.rehearsal.drills.actors import SimulatedAuctioneer, bid_as_colleague, listed
from exitbid.rehearsal.drills.faulty_gateway import FaultyGateway
from exitbid.rehearsal.drills.logbook import Logbook
from exitbid.rehearsal.drills.record import (
    DOCUMENT,
    Cut,
    DrillKind,
    DrillRecord,
    HeldSend,
    Surprise,
)
from exitbid.rehearsal.drills.results import DrillResult, held_text, judge, landing_ms
from exitbid.storage.documents import Saver, Store
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import MINUTE_MS, Timetable
from exitbid_host.protocol.messages import Answer, AnyView, Channel, Receipt, Refused, Submission
from exitbid_host.service import Host

EXTENSION_MINUTES = 5
OUTAGE_ROUNDS = 3
LOST_RECEIPT_MS = 30_000
"""With no gap, the next update would bring the receipt before anyone saw it missing."""

_SURPRISE_LEFT_MS = (3 * MINUTE_MS, 8 * MINUTE_MS)


class DrillTarget(NamedTuple):
    """The rehearsal that drills are run in, whatever its format."""

    host: Host
    gateway: Gateway
    position: Position
    clock: RehearsalClock
    store: Store
    runner: Runner
    seed: int


class Drills:
    """Runs the drills of one rehearsal.

    Give `line` to the session, have it tell `note_answer`, and `tick` just before it does.
    """

    def __init__(self, stage: DrillTarget, record: DrillRecord) -> None:
        self._stage, self._clock, self.record = stage, stage.clock, record
        self._logbook = Logbook(stage.position, record.log)
        self._from_workers: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self.line = FaultyGateway(stage.gateway, self._around_submit)
        self.line.is_cut = record.cut is not None
        self.saver = Saver(stage.store, DOCUMENT, stage.runner, lambda: self.record)
        self.changed: Listeners[[]] = Listeners()
        self.round_judged: Listeners[[DrillResult]] = Listeners()
        self.codes_printed: Callable[[], bool] = lambda: True
        self.send_judged: Listeners[[DrillKind, str]] = Listeners()
        self._held_outgoing: Outgoing | None = None
        """The held send as the desktop last had it."""
        self._after_landing: list[Callable[[], object]] = []
        self._clock_told = self.auction_clock
        stage.position.changed.add(self._follow_held_send)
        self._follow_held_send()

    @property
    def auction_clock(self) -> Clock:
        """Where the auction stands, though the desktop may not have heard."""
        is_unheard = self.record.cut or self._stage.position.estimate
        clock = self._logbook.clock
        return estimated_clock(clock, self._clock.now_ms()) if is_unheard else clock

    @property
    def has_rounds(self) -> bool:
        return len(self._logbook.clock.timetable) > 1

    @property
    def in_round(self) -> bool:
        return self.auction_clock.phase is Phase.OPEN and self._clock.now_ms() < self.closes_ms

    @property
    def closes_ms(self) -> int:
        """The server's deadline for the open or coming round."""
        return self._logbook.closes_ms(self._round_number)

    @property
    def surprise_ms(self) -> int | None:
        """When the line will fail, if that is in the open round."""
        surprise = self.record.surprise
        if surprise and self.in_round and self._round_number >= surprise.round_number:
            return None if self.record.cut else self.closes_ms - surprise.left_ms
        return None

    @property
    def next_stop_ms(self) -> int:
        """Skipping the open round goes no further than this."""
        lands_ms = self.record.held.lands_ms if self.record.held else None
        return min(filter(None, (self.surprise_ms, lands_ms, self.closes_ms)))

    def verdicts(self) -> list[DrillResult]:
        return self._logbook.verdicts()

    def tick(self) -> None:
        self._hear_workers()
        now_ms, cut = self._clock.now_ms(), self.record.cut
        is_over = self._logbook.clock.phase is Phase.ENDED
        if cut and (is_over or now_ms >= self._back_at_ms(cut)):
            self.restore()
        elif (surprise_ms := self.surprise_ms) and now_ms >= surprise_ms:
            self.cut("The line failed without warning.")
        if held := self.record.held:
            is_settled = held.submission.id not in self._stage.position.outbox
            if (is_settled or now_ms >= held.lands_ms) and not self._after_landing:
                self.land(lambda: None)
        else:
            for verdict in self._logbook.close_rounds():
                self._change()
                self.round_judged.notify(verdict)
        if self.auction_clock != self._clock_told:
            self._clock_told = self.auction_clock
            self.changed.notify()

    def land(self, then: Callable[[], object]) -> None:
        """Delivers the held send. The server's own answer says whether it was stopped."""
        held, gateway = self.record.held, self._stage.gateway
        assert held is not None

        def deliver() -> tuple[Answer, AnyView | None]:
            return gateway.submit(held.submission), gateway.watch(None).view

        def landed(reply: tuple[Answer, AnyView | None]) -> None:
            answer, view = reply
            assert view is not None
            self._hear_workers()
            kind, text = judge(held, self._held_outgoing, answer, view)
            at_ms, sent = min(self._clock.now_ms(), held.lands_ms), held.submission
            self._logbook.add(kind, text, at_ms, sent.round_number, submission_id=sent.id)
            self._change(held=None)
            self._give_speed_back(held.speed_before)
            self.send_judged.notify(kind, text)
            waiting, self._after_landing = self._after_landing, []
            for each in waiting:
                each()

        def failed(error: Exception) -> None:
            self._after_landing = []  # The next tick tries again.
            if not isinstance(error, NoAnswer):
                raise error

        self._after_landing.append(then)
        if len(self._after_landing) == 1:
            self._stage.runner.run(Lane.DISK, deliver, landed, failed)

    def close(self) -> None:
        self._hear_workers()
        self.saver.flush()

    # What the user asks for

    def cut(self, said: str = "The line was cut.", rounds: int = 1) -> None:
        if self.in_round and not self.record.cut:
            self._change(surprise=None)
            self._begin_cut(said, self._clock.now_ms(), rounds=rounds)
            if not self.codes_printed():
                self._note(DrillKind.SLIP, "Your verification codes had not been printed.")

    def begin_outage(self) -> None:
        if self.has_rounds:
            self.cut("A long outage began.", OUTAGE_ROUNDS)

    def restore(self) -> None:
        if cut := self.record.cut:
            self.line.is_cut = False
            at_ms = min(self._clock.now_ms(), self._back_at_ms(cut))
            number = min(self._logbook.round_at(at_ms), cut.round_number)
            self._logbook.add(DrillKind.STEP, "The line came back.", at_ms, number)
            if number < cut.round_number:
                self._logbook.end_outage(number)
            self._change(cut=None)
            self._give_speed_back(cut.speed_before)

    def set_surprise(self, wanted: bool) -> None:
        """Near the close of this round, or of the next if that is too soon to be a surprise."""
        random = Random(f"{self._stage.seed} {self._round_number} {len(self.record.log)}")
        left_ms = random.randint(*_SURPRISE_LEFT_MS)
        too_soon = self.closes_ms - self._clock.now_ms() < left_ms + MINUTE_MS
        self._change(surprise=Surprise(self._round_number + too_soon, left_ms) if wanted else None)

    def set_loses_receipt(self, wanted: bool) -> None:
        self._change(loses_receipt=wanted)

    def set_holds_send(self, wanted: bool) -> None:
        self._change(holds_send=wanted)

    def set_colleague_bids(self, wanted: bool) -> None:
        self._change(colleague_bids=wanted)

    def extend(self, done: Callable[[], object], failed: Callable[[Exception], object]) -> None:
        host = self._stage.host

        def extend() -> Timetable:
            host.extend(EXTENSION_MINUTES * MINUTE_MS)
            return tuple(host.auction_state.clock.timetable)

        def extended(timetable: Timetable) -> None:
            self._logbook.extended = timetable
            self._note(DrillKind.DRILL, f"The round was extended by {EXTENSION_MINUTES} minutes.")
            done()

        if self.in_round:
            self._stage.runner.run(Lane.DISK, extend, extended, failed)

    def dial(self) -> SimulatedAuctioneer:
        stage = self._stage
        self._note(DrillKind.STEP, "You rang the auctioneer.")
        caller = stage.position.view.person
        return SimulatedAuctioneer(stage.host, caller, self._note_from_worker)

    def note_answer(self, answer: Answer) -> None:
        self._hear_workers()
        outgoing = self._held_outgoing
        if isinstance(answer, Receipt) and outgoing and answer.submission == outgoing.submission:
            return  # Its landing is noted as a mistake, and is no bid well placed.
        if isinstance(answer, Refused):
            self._note(DrillKind.STEP, f"A send was not placed. {answer.problems[0].message}")
        elif isinstance(answer, Receipt) and answer.channel is Channel.ONLINE:
            text = f"Placed online: {listed(self._stage.position.view, answer.submission)}."
            number = answer.submission.round_number
            self._logbook.add(DrillKind.PLACED, text, answer.accepted_at_ms, number)
            self._change()

    # On a worker

    def _around_submit(self, sent: Submission[Any], submit: Callable[[], Answer]) -> Answer:
        host, view, record = self._stage.host, self._stage.position.view, self.record
        if record.held and record.held.submission.id == sent.id:
            raise NoAnswer(held_text(record.held.lands_ms))
        if record.holds_send and not record.held:
            now_ms = self._clock.now_ms()
            lands_ms = landing_ms(now_ms, self._logbook.closes_ms(sent.round_number))
            self._from_workers.put(partial(self._hold, sent, now_ms, lands_ms))
            raise NoAnswer(held_text(lands_ms))
        if record.colleague_bids and (theirs := bid_as_colleague(host, view.group, sent)):
            self._from_workers.put(partial(self.set_colleague_bids, False))
            text = f"A colleague bid just ahead of you: {listed(view, theirs.submission)}."
            self._note_from_worker(DrillKind.DRILL, text)
        answer = submit()
        if record.loses_receipt and isinstance(answer, Receipt):
            self.line.is_cut = True
            self._from_workers.put(partial(self._lose_receipt, answer))
        return answer

    def _note_from_worker(self, kind: DrillKind, text: str) -> None:
        self._from_workers.put(partial(self._note, kind, text, self._clock.now_ms()))

    # On the session's thread

    @property
    def _round_number(self) -> int:
        return self.auction_clock.round_number

    def _hear_workers(self) -> None:
        while not self._from_workers.empty():
            self._from_workers.get()()

    def _lose_receipt(self, receipt: Receipt[Any]) -> None:
        self._change(loses_receipt=False)
        said = "The server took your bid, and its receipt was lost on the way."
        self._begin_cut(said, receipt.accepted_at_ms, lasts_ms=LOST_RECEIPT_MS)

    def _hold(self, sent: Submission[Any], at_ms: int, lands_ms: int) -> None:
        if self.record.held:
            return
        held = HeldSend(sent, lands_ms, speed_before=self._go_to_real_time())
        said = f"A mistaken send was held on the line: {listed(self._stage.position.view, sent)}."
        self._logbook.add(DrillKind.DRILL, said, at_ms, sent.round_number)
        self._held_outgoing = None
        self._change(holds_send=False, held=held)
        self._follow_held_send()

    def _follow_held_send(self, _: object = None) -> None:
        if held := self.record.held:
            outbox = self._stage.position.outbox
            self._held_outgoing = outbox.get(held.submission.id, self._held_outgoing)

    def _begin_cut(
        self, said: str, at_ms: int, *, rounds: int = 1, lasts_ms: int | None = None
    ) -> None:
        last_round = min(self._round_number + rounds - 1, len(self._logbook.clock.timetable))
        speed_before = self._go_to_real_time()
        cut = self.record.cut or Cut(last_round, at_ms, speed_before, lasts_ms)
        self.line.is_cut = True
        self._logbook.add(DrillKind.DRILL, said, at_ms, last_round=last_round if rounds > 1 else 0)
        self._change(cut=cut)

    def _go_to_real_time(self) -> int:
        """A call takes as long as it takes, so the time left must be real. Gives the old speed."""
        running, speed = self.record.cut or self.record.held, self._clock.speed
        self._clock.set_pace(1, self._clock.paused)
        return running.speed_before if running else speed

    def _give_speed_back(self, speed: int) -> None:
        if self._clock.speed == 1 and not (self.record.cut or self.record.held):
            self._clock.set_pace(speed, self._clock.paused)
            self.changed.notify()

    def _back_at_ms(self, cut: Cut) -> int:
        closes_ms = self._logbook.closes_ms(cut.round_number)
        return min(closes_ms, cut.began_ms + cut.lasts_ms) if cut.lasts_ms else closes_ms

    def _note(self, kind: DrillKind, text: str, at_ms: int | None = None) -> None:
        self._logbook.add(kind, text, at_ms or self._clock.now_ms())
        self._change()

    def _change(self, **changes: Any) -> None:
        before, self.record = (
            self.record,
            replace(self.record, log=self._logbook.moments, **changes),
        )
        if self.record != before:
            self.saver.save()
            self.changed.notify()
