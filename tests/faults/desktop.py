"""One colleague's desktop: the real session and position, and the person who uses them."""

from contextlib import suppress
from functools import partial

from exitbid.bidding.clocks import HostClock
from exitbid.bidding.gateway import NoAnswer
from exitbid.bidding.local import LocalGateway
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid.bidding.sheet import Edit, cell_text
from exitbid.bidding.work import load_work
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.problems import Refusal
from tests.faults.events import SlowRunner
from tests.faults.parts import CMU_IDS, Disk, Network
from tests.faults.witness import Witness

_TICK_MS = 500


class Desktop:
    def __init__(self, events, server, person, fault_rate, prices):
        self._events, self._server, self._prices = events, server, prices
        self.person = person
        self.network = Network(events, server, person, fault_rate)
        self.disk = Disk(events, person)
        self.witness = Witness(events, server)
        self._kept_view = LocalGateway(server.host, person).watch(None).view
        self._open()
        self._tick()

    @property
    def is_in_use(self):
        return self.session is not None and self._events.now_ms >= self._runner.asleep_until_ms

    # What the person does

    def act(self):
        if self.is_in_use:
            actions = (self._bid, self._type, self._send, self._retype, self._discard, self._review)
            self._events.random.choices(actions, (8, 4, 3, 2, 1, 3))[0]()
            self.look()
            self.witness.check_rows(self.session.position)

    def note_telephoned(self, bids):
        if self.is_in_use:
            self.witness.telephoned(bids)
            self.session.note_telephoned(bids)
            self.look()

    def look(self):
        saved = not self._runner.is_writing and not self.session.saver.problem
        self.witness.check(self.session.position, saved)

    def _bid(self):
        self._type()
        self._send()

    def _type(self):
        random = self._events.random
        field = PriceField.ONE_YEAR if random.random() < 0.2 else PriceField.EXIT
        self._edit(random.choice(CMU_IDS), field, next(self._prices))

    def _retype(self):
        """Thinks better of a bid that is in doubt."""
        position = self.session.position
        for cmu_id in sorted(position.unconfirmed)[:1]:
            self._edit(cmu_id, PriceField.EXIT, position.standing(cmu_id).bid.exit_pence)

    def _edit(self, cmu_id, field, pence):
        self._events.note(self.person, "typing", f"{cmu_id} {field} {pence}")
        self.session.position.edit([Edit(cmu_id, field, cell_text(pence))])
        self.witness.typed(self.session.position, cmu_id, field, pence)

    def _send(self):
        position = self.session.position
        before = set(position.outbox)
        with suppress(Refusal):
            self.session.send(self.session.review())
        for submission_id in position.outbox.keys() - before:
            submission = position.outbox[submission_id].submission
            said = [(c.cmu_id, c.replaces_version, c.bid.exit_pence) for c in submission.changes]
            self._events.note(self.person, "send", said)
            self.witness.sent(submission)

    def _discard(self):
        for cmu_id in sorted(self.session.position.drafts)[:1]:
            self._events.note(self.person, "discard", cmu_id)
            self.witness.discarded(cmu_id)
            self.session.position.discard([cmu_id])

    def _review(self):
        """Approves a colleague's bid, and takes up a call that the host contradicts."""
        position = self.session.position
        for held in position.view.awaiting_approval:
            if held.person != self.person:
                decide = self.network.decline if self._events.chance(0.2) else self.network.approve
                self._events.note(self.person, "approval")
                with suppress(NoAnswer):
                    decide(held.submission.id)
        if wrong := [key for key, note in position.telephoned.items() if note.contradicted]:
            self._events.note(self.person, "redraft", wrong)
            self.witness.redrafted(wrong)
            position.redraft_telephoned(wrong)

    # What happens to the computer

    def crash(self):
        if self.session:
            self._events.note(self.person, "desktop crash")
            self._runner.kill()
            self._went_down(saved=False)

    def quit(self):
        if self.is_in_use:
            self._events.note(self.person, "quit")
            self.session.close()
            try:
                self._runner.stop()
            except OSError:
                self._went_down(saved=False)
            else:
                self._went_down(saved=True)

    def sleep(self):
        if self.is_in_use:
            self._events.note(self.person, "sleep")
            span_ms = self._events.random.randint(2_000, 20_000)
            self._runner.asleep_until_ms = self._events.now_ms + span_ms

    def _went_down(self, saved):
        self.witness.went_down(saved)
        self.session = None
        self._events.within(4_000, self._open)

    def _open(self):
        """With no network, from a view that may be older than its work, and a wrong clock."""
        events = self._events
        events.note(self.person, "start")
        steady = partial(getattr, events, "now_ms")
        clock = HostClock(events.now_ms + events.random.randint(-60_000, 60_000), steady)
        position = Position(self._kept_view, load_work(self.disk))
        self._runner = SlowRunner(events, self.look)
        self.session = Session(position, self.network, self.disk, self._runner, clock, None, steady)
        self.look()

    def _tick(self):
        if self.is_in_use:
            self.session.tick()
            if self._events.chance(0.1):
                self._kept_view = self.session.position.view
        self._events.after(_TICK_MS, self._tick)
