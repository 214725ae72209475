"""Runs a rehearsal's drills: when the line fails, when it comes back, and who else acts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from random import Random
from typing import Any, NamedTuple

from exitbid.bidding.documents import Saver
from exitbid.bidding.gateway import Gateway
from exitbid.bidding.listeners import Listeners
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.runner import Lane, Runner
from exitbid.bidding.store import Store
from exitbid.rehearsal.clock import RehearsalClock
from exitbid.rehearsal.drills.cast import SimulatedAuctioneer, bid_as_colleague
from exitbid.rehearsal.drills.line import DrillLine
from exitbid.rehearsal.drills.logbook import Logbook
from exitbid.rehearsal.drills.record import DOCUMENT, Cut, DrillRecord, Kind, Surprise
from exitbid.rehearsal.drills.verdicts import Verdict
from exitbid.rehearsal.drills.wording import listed
from exitbid_engine.clock import Phase
from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.protocol import Answer, Channel, Receipt, Refused, Submission
from exitbid_host.service import Host

EXTENSION_MINUTES = 5
LOST_RECEIPT_MS = 30_000
"""With no gap, the next update would bring the receipt before anyone saw it missing."""

_SURPRISE_LEFT_MS = (3 * MINUTE_MS, 8 * MINUTE_MS)


class Stage(NamedTuple):
    """The rehearsal that drills are run in, whatever its format."""

    host: Host
    gateway: Gateway
    position: AnyPosition
    clock: RehearsalClock
    store: Store
    runner: Runner
    seed: int


class Drills:
    """Give `line` to the session, have it tell `note_answer`, and `tick` just before it does."""

    def __init__(self, stage: Stage, record: DrillRecord) -> None:
        self._stage, self._clock, self.record = stage, stage.clock, record
        self._logbook = Logbook(stage.position, record.log)
        self._from_workers: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self.line = DrillLine(stage.gateway, self._around_submit)
        self.line.is_cut = record.cut is not None
        self.saver = Saver(stage.store, DOCUMENT, stage.runner, lambda: self.record)
        self.changed: Listeners[[]] = Listeners()
        self.round_judged: Listeners[[Verdict]] = Listeners()
        self.codes_printed: Callable[[], bool] = lambda: True

    @property
    def in_round(self) -> bool:
        clock = self._stage.position.view.clock
        return clock.phase is Phase.OPEN and self._clock.now_ms() < self.closes_ms

    @property
    def closes_ms(self) -> int:
        """The host's deadline for the open or coming round."""
        return self._logbook.closes_ms(self._round_number)

    @property
    def surprise_ms(self) -> int | None:
        """When the line will fail, if that is in the open round."""
        surprise = self.record.surprise
        if surprise and self.in_round and self._round_number >= surprise.round_number:
            return None if self.record.cut else self.closes_ms - surprise.left_ms
        return None

    def verdicts(self) -> list[Verdict]:
        return self._logbook.verdicts()

    def tick(self) -> None:
        self._hear_workers()
        now_ms, cut = self._clock.now_ms(), self.record.cut
        if cut and now_ms >= self._back_at_ms(cut):
            self.restore()
        elif (surprise_ms := self.surprise_ms) and now_ms >= surprise_ms:
            self.cut("The line failed without warning.")
        for verdict in self._logbook.close_rounds():
            self._change()
            self.round_judged.notify(verdict)

    def close(self) -> None:
        self._hear_workers()
        self.saver.flush()

    # What the user asks for

    def cut(self, said: str = "The line was cut.") -> None:
        if self.in_round and not self.record.cut:
            self._change(surprise=None)
            self._begin_cut(said, self._clock.now_ms(), None)
            if not self.codes_printed():
                self._note(Kind.SLIP, "Your telephone codes had not been printed.")

    def restore(self) -> None:
        if cut := self.record.cut:
            self.line.is_cut = False
            if self._clock.speed == 1:
                self._clock.set_pace(cut.speed_before, self._clock.paused)
            at_ms = min(self._clock.now_ms(), self._back_at_ms(cut))
            self._logbook.add(Kind.STEP, "The line came back.", at_ms, cut.round_number)
            self._change(cut=None)

    def set_surprise(self, wanted: bool) -> None:
        """Near the close of this round, or of the next if that is too soon to be a surprise."""
        random = Random(f"{self._stage.seed} {self._round_number} {len(self.record.log)}")
        left_ms = random.randint(*_SURPRISE_LEFT_MS)
        too_soon = self.closes_ms - self._clock.now_ms() < left_ms + MINUTE_MS
        self._change(surprise=Surprise(self._round_number + too_soon, left_ms) if wanted else None)

    def set_loses_receipt(self, wanted: bool) -> None:
        self._change(loses_receipt=wanted)

    def set_colleague_bids(self, wanted: bool) -> None:
        self._change(colleague_bids=wanted)

    def extend(self, done: Callable[[], object], failed: Callable[[Exception], object]) -> None:
        host, number = self._stage.host, self._round_number

        def extend() -> int:
            host.extend(EXTENSION_MINUTES * MINUTE_MS)
            return int(host.auction_state.clock.timetable[number - 1].closes_ms)

        def extended(closes_ms: int) -> None:
            self._logbook.extended_to_ms[number] = closes_ms
            self._note(Kind.DRILL, f"The round was extended by {EXTENSION_MINUTES} minutes.")
            done()

        if self.in_round:
            self._stage.runner.run(Lane.DISK, extend, extended, failed)

    def dial(self) -> SimulatedAuctioneer:
        stage = self._stage
        self._note(Kind.STEP, "You rang the auctioneer.")
        caller = stage.position.view.person
        return SimulatedAuctioneer(stage.host, caller, self._note_from_worker)

    def note_answer(self, answer: Answer) -> None:
        self._hear_workers()
        if isinstance(answer, Refused):
            self._note(Kind.STEP, f"A send was not placed. {answer.problems[0].message}")
        elif isinstance(answer, Receipt) and answer.channel is Channel.ONLINE:
            text = f"Placed online: {listed(self._stage.position.view, answer)}."
            number = answer.submission.round_number
            self._logbook.add(Kind.PLACED, text, answer.accepted_at_ms, number)
            self._change()

    # On a worker

    def _around_submit(self, sent: Submission[Any], submit: Callable[[], Answer]) -> Answer:
        host, view, record = self._stage.host, self._stage.position.view, self.record
        if record.colleague_bids and (theirs := bid_as_colleague(host, view.group, sent)):
            self._from_workers.put(partial(self.set_colleague_bids, False))
            text = f"A colleague bid just ahead of you: {listed(view, theirs)}."
            self._note_from_worker(Kind.DRILL, text)
        answer = submit()
        if record.loses_receipt and isinstance(answer, Receipt):
            self.line.is_cut = True
            self._from_workers.put(partial(self._lose_receipt, answer))
        return answer

    def _note_from_worker(self, kind: Kind, text: str) -> None:
        self._from_workers.put(partial(self._note, kind, text, self._clock.now_ms()))

    # On the session's thread

    @property
    def _round_number(self) -> int:
        return self._stage.position.view.clock.round_number

    def _hear_workers(self) -> None:
        while not self._from_workers.empty():
            self._from_workers.get()()

    def _lose_receipt(self, receipt: Receipt[Any]) -> None:
        self._change(loses_receipt=False)
        said = "The host took your bid, and its receipt was lost on the way."
        self._begin_cut(said, receipt.accepted_at_ms, LOST_RECEIPT_MS)

    def _begin_cut(self, said: str, at_ms: int, lasts_ms: int | None) -> None:
        cut = self.record.cut or Cut(self._round_number, at_ms, self._clock.speed, lasts_ms)
        self.line.is_cut = True
        # A call takes as long as it takes, so the time left must be real.
        self._clock.set_pace(1, self._clock.paused)
        self._logbook.add(Kind.DRILL, said, at_ms)
        self._change(cut=cut)

    def _back_at_ms(self, cut: Cut) -> int:
        closes_ms = self._logbook.closes_ms(cut.round_number)
        return min(closes_ms, cut.began_ms + cut.lasts_ms) if cut.lasts_ms else closes_ms

    def _note(self, kind: Kind, text: str, at_ms: int | None = None) -> None:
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
