"""A rehearsal in play, with or without a window, and the controls that a real auction lacks."""

from collections.abc import Mapping
from dataclasses import replace

from exitbid.bidding.bulk import imported_edits
from exitbid.bidding.session import Session
from exitbid.common.runner import ImmediateRunner, Lane, Runner, run_quietly
from exitbid.formats.registry import progress_text
from exitbid.rehearsal.drills.director import Drills, DrillTarget
from exitbid.rehearsal.embedded import EmbeddedAuction
from exitbid.rehearsal.saved import DOCUMENT, SavedRehearsal
from exitbid.storage.documents import FolderStore, Saver
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.results import Result
from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.clocks import steady_ms

_SAVE_EVERY_MS = 5_000
_LONGEST_RECESS_MS = 60 * MINUTE_MS
_MORNING_RECESS_MS = 15 * MINUTE_MS


class Rehearsal:
    """A rehearsal in play: the bidder's session, with controls for pace and skipping ahead."""

    def __init__(self, embedded: EmbeddedAuction, runner: Runner) -> None:
        self.embedded, self.clock = embedded, embedded.clock
        position, store, cut = embedded.position, embedded.store, embedded.drills.cut
        host, seed = embedded.host, embedded.saved.seed
        stage = DrillTarget(host, embedded.gateway, position, self.clock, store, runner, seed)
        self.drills = Drills(stage, embedded.drills)
        heard_ms = cut.began_ms if cut else None
        self.session = Session(position, self.drills.line, store, runner, self.clock, heard_ms)
        self.session.answered.add(self.drills.note_answer)
        self._saver = Saver(FolderStore(embedded.folder), DOCUMENT, runner, self._snapshot)
        self._saved = embedded.saved
        self._save_after_ms = 0

    def tick(self) -> None:
        clock = self.drills.auction_clock
        left_ms = clock.left_ms(self.clock.now_ms()) or 0
        if clock.phase is Phase.RECESS and left_ms > _LONGEST_RECESS_MS:
            # Nobody rehearses the night.
            self.clock.advance_to(self.clock.now_ms() + left_ms - _MORNING_RECESS_MS)
        self.drills.tick()
        self.session.tick()
        if steady_ms() >= self._save_after_ms or self._snapshot().progress != self._saved.progress:
            self._save()

    def set_pace(self, speed: int, paused: bool) -> None:
        self.clock.set_pace(speed, paused)
        self._save()

    def skip(self, seen: Clock) -> None:
        """Ends the round, or the recess, that the user saw. A drill that is due stops it short."""
        due_ms, number = seen.next_change_ms, self.drills.auction_clock.round_number
        if seen.phase is Phase.OPEN and seen.round_number == number:
            due_ms = self.drills.next_stop_ms
        if due_ms:
            self.clock.advance_to(due_ms)
            if not self.drills.line.is_cut:
                # The line was up through all the time that was skipped.
                self.session.contact.heard(self.clock.now_ms())
            self.tick()

    def run_to_the_end(self) -> None:
        if held := self.drills.record.held:
            self.clock.advance_to(held.lands_ms)
            self.drills.land(then=self.run_to_the_end)
        else:
            self.clock.advance_to(self.drills.auction_clock.timetable[-1].closes_ms)
            self.tick()

    def close(self) -> None:
        self.set_pace(self.clock.speed, paused=True)
        self._saver.flush()
        self.drills.close()
        self.session.close()
        run_quietly(self.session.runner, Lane.DISK, self.embedded.host.close)

    def _save(self) -> None:
        self._save_after_ms = steady_ms() + _SAVE_EVERY_MS
        if (snapshot := self._snapshot()) != self._saved:
            self._saved = snapshot
            self._saver.save()

    def _snapshot(self) -> SavedRehearsal:
        view, clock = self.session.position.view, self.drills.auction_clock
        # Never past a deadline that the journal has yet to record, or the server would take the
        # next start for a return from an outage.
        due_ms = clock.next_change_ms or clock.timetable[-1].closes_ms
        saved = replace(
            self.embedded.saved,
            speed=self.clock.speed,
            clock_ms=min(self.clock.now_ms(), due_ms - 1),
            progress=progress_text(view),
        )
        return self.embedded.protection.listed(saved)


def draft(embedded: EmbeddedAuction, bids: Mapping[str, Bid]) -> None:
    has_terms = any(bid.years for bid in bids.values())
    embedded.position.edit(imported_edits(bids, tuple(PriceField), has_terms))


def send_drafts(rehearsal: Rehearsal) -> None:
    session = rehearsal.session
    if session.position.drafts:
        session.send(session.review())


def play_to_the_end(embedded: EmbeddedAuction) -> Result:
    """Sends the drafts in round 1, and lets every round close."""
    rehearsal = Rehearsal(embedded, ImmediateRunner())
    send_drafts(rehearsal)
    rehearsal.run_to_the_end()
    result = embedded.host.auction_state.result
    assert isinstance(result, Result)
    return result
