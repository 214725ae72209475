"""One colleague's desktop: the real session and position, and the person who uses them."""

from contextlib import suppress
from functools import partial

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.local_state import load_local_state
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid.common.clocks import ServerClock
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.local import LocalGateway
from exitbid.formats.registry import presenter_of
from exitbid_engine.problems import Refusal
from tests.faults.events import SlowRunner
from tests.faults.markets import CMU_IDS
from tests.faults.parts import Disk, Network
from tests.faults.promises import AlarmWatch, SecondThoughts
from tests.faults.witness import Witness

_TICK_MS = 500


class ListenerFault(Exception):
    """What a faulty part of the window raises."""


class Desktop:
    def __init__(self, events, server, person, fault_rate, prices):
        self._events, self._server, self._prices = events, server, prices
        self.person = person
        self.network = Network(events, server, person, fault_rate, self._check_submit)
        self.disk = Disk(events, person)
        self.witness = Witness(events, server)
        self.alarms = AlarmWatch(events, server)
        self._thoughts = SecondThoughts(events)
        self._broken_until_ms = 0
        self._kept_view = LocalGateway(server.host, person).watch(None).view
        self._open()
        self._tick()

    @property
    def is_in_use(self):
        return self.session is not None and self._events.now_ms >= self._runner.asleep_until_ms

    # What the person does

    def act(self):
        if self.is_in_use:
            weights = {
                self._bid: 8,
                self._type: 4,
                self._send: 3,
                self._retype: 2,
                self._take_back: 2,
                self._discard: 1,
                self._review: 3,
            }
            self._events.random.choices(list(weights), weights.values())[0]()
            self.look()
            self.witness.check_rows(self.session.position)

    def note_telephoned(self, bids):
        if self.is_in_use:
            self.witness.telephoned(self.session.position, bids)
            self.session.note_telephoned(bids)
            self.look()

    def look(self):
        saved = not self._runner.is_writing and not self.session.saver.problem
        self.witness.check(self.session.position, saved)
        if saved:
            self._thoughts.saved()

    def _check_submit(self, submission):
        self._thoughts.check_submit(submission.id, self.session.position.outbox)

    def _bid(self):
        self._type()
        self._send()
        if self._events.chance(0.15):
            self._events.within(1_500, self._think_again)

    def _think_again(self):
        """A slip is most often seen just after it is sent."""
        if self.is_in_use and not self._events.calm:
            self._events.random.choice((self._retype, self._take_back))()
            self.look()

    def _type(self):
        random, market = self._events.random, self._server.market
        field = market.other_field if random.random() < 0.2 else market.main_field
        self._edit(random.choice(CMU_IDS), field, market.bid_at(next(self._prices)))

    def _retype(self):
        """Thinks better of a bid that is in doubt."""
        position = self.session.position
        for cmu_id in sorted(position.unconfirmed)[:1]:
            self._edit(cmu_id, self._server.market.main_field, position.standing(cmu_id).bid)

    def _edit(self, cmu_id, field, bid):
        position = self.session.position
        text = position.presenter.texts(bid)[field]
        self._events.note(self.person, "typing", f"{cmu_id} {field} {text!r}")
        for submission_id, outgoing in position.outbox.items():
            sent = outgoing.bids.get(cmu_id)
            if sent and position.presenter.texts(sent)[field] != text:
                self._events.note(self.person, "typing over")
                self._thoughts.typed_over(submission_id)
        position.edit([Edit(cmu_id, field, text)])
        self.witness.typed(position, cmu_id, field, text)

    def _take_back(self):
        for submission_id, outgoing in list(self.session.position.outbox.items())[-1:]:
            self._events.note(self.person, "taking back", outgoing.bids)
            self._thoughts.took_back(submission_id)
            self.witness.took_back(self.session.position, outgoing.submission)
            self.session.take_back(submission_id)

    def _send(self):
        position = self.session.position
        before = set(position.outbox)
        without_saving = bool(self.session.save_problem) and self._events.chance(0.6)
        with suppress(Refusal):
            self.session.send(self.session.review(), without_saving=without_saving)
        for submission_id in position.outbox.keys() - before:
            submission = position.outbox[submission_id].submission
            said = [(c.cmu_id, c.replaces_version, c.bid) for c in submission.changes]
            self._events.note(
                self.person, "send without saving" if without_saving else "send", said
            )
            self.witness.sent(position, submission)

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
                with suppress(NoAnswer, Refusal):  # A restored server may not know of it.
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

    def break_listeners(self):
        self._broken_until_ms = self._events.now_ms + self._events.random.randint(1_000, 15_000)

    def _listen(self, *_):
        if self._events.now_ms < self._broken_until_ms:
            self._events.counts["failing listener"] += 1
            raise ListenerFault

    def _went_down(self, saved):
        if saved:
            self._thoughts.saved()
        self._thoughts.went_down()
        self.witness.went_down(saved)
        self.session = None
        self._events.within(4_000, self._open)

    def _open(self):
        """With no network, from a view that may be older than its work, and a wrong clock."""
        events = self._events
        events.note(self.person, "start")
        steady = partial(getattr, events, "now_ms")
        clock = ServerClock(events.now_ms + events.random.randint(-60_000, 60_000), steady)
        position = Position(
            self._kept_view, load_local_state(self.disk), presenter_of(self._kept_view.auction)
        )
        position.changed.add(self._listen)
        self._runner = SlowRunner(events, self.look)
        self.session = Session(position, self.network, self.disk, self._runner, clock, None, steady)
        session = self.session
        for listeners in (session.answered, session.contact_changed, session.saver.problem_changed):
            listeners.add(self._listen)
        self.alarms.started()
        self.look()

    def _tick(self):
        if self.is_in_use:
            self.session.tick()
            self.alarms.tick(self.session, self.network.is_cut)
            if self._events.chance(0.1):
                self._kept_view = self.session.position.view
        self._events.after(_TICK_MS, self._tick)
