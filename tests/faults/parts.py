"""The parts that fail: the host's process, the network and a desktop's disk."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from exitbid.connection.gateway import NoAnswer
from exitbid.connection.local import LocalGateway
from exitbid_engine.problems import Refusal
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.deploy import admin, certificates
from exitbid_host.journal.database import Unavailable
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import Receipt
from exitbid_host.service import Host
from tests.faults.events import Silence
from tests.faults.markets import RECESS_MS, ROUND_MS

_TICK_MS = 2_000
_CERTIFICATE = certificates.self_signed(admin.LOOPBACK)


@dataclass
class History:
    """One journal, and the receipts that were let out while it was served."""

    acknowledged: dict = field(default_factory=dict)
    links: list = field(default_factory=list)


class Server:
    """The real host on its real journal, with an auctioneer who resumes it after an outage."""

    def __init__(self, events, folder, market, requires_approval):
        self._events, self._folder, self.market = events, folder, market
        self._skew_ms = 0
        self.is_up = True
        self.histories = [History()]
        """A restoration starts another."""
        self.forgotten = []
        """The spans of the trace from each backup to its restoration."""
        setup = market.setup(requires_approval)
        self.host = admin.create(folder, setup, None, _CERTIFICATE, self.now_ms)
        self.host.go_live()
        self.host.tick()
        AuctioneerService(self.host).start(StartPlan(0, market.round_ms, RECESS_MS))
        self._tick()

    @property
    def acknowledged(self):
        return [receipt for each in self.histories for receipt in each.acknowledged.values()]

    def now_ms(self):
        return self._events.now_ms + self._skew_ms

    def heard(self, reply):
        view = getattr(reply, "view", None)
        for receipt in view.receipts if view else [reply] if isinstance(reply, Receipt) else ():
            first = self.histories[-1].acknowledged.setdefault(receipt.submission.id, receipt)
            assert first is receipt or first == receipt, "One submission has two receipts."
        return reply

    def crash(self):
        if self.is_up:
            self._events.note("Host", "host crash")
            self.is_up = False
            self.host.close()
            self._events.within(8_000, partial(self.reopen, self.host.alive_ms))

    def reopen(self, alive_ms=None):
        self.host.close()
        self.host, self.is_up = Host.open(self._folder, self.now_ms), True
        self.host.go_live(alive_ms)

    def back_up(self):
        """Some time later the server is lost, and this copy is served in its place."""
        target = self._folder.with_name(f"backup-{len(self.histories)}")
        self._events.note("Host", "backup")
        admin.back_up(self._folder, target, self.now_ms)
        self._events.within(30_000, partial(self.restore, target, len(self._events.trace)))

    def read_journal(self):
        self.reopen()
        self.histories[-1].links = self.host.links()

    def restore(self, backup, taken_at=0):
        if self._events.calm or not self.is_up:
            return
        self._events.note("Host", "restoration")
        self.read_journal()
        self.histories.append(History())
        self.forgotten.append(range(taken_at, len(self._events.trace)))
        self._folder, self.is_up = backup, False
        self.host.close()
        self._events.within(8_000, self.reopen)
        if self._events.chance(0.3):
            self._events.after(9_000, self.back_up)

    def fail_disk(self):
        def set_read_only(host, state):
            if self.is_up and host is self.host:
                host._journal._database.execute(f"PRAGMA query_only = {state}")

        self._events.note("Host", "host disk failure")
        set_read_only(self.host, "ON")
        self._events.within(5_000, partial(set_read_only, self.host, "OFF"))

    def jump_clock(self):
        by_ms = self._events.random.randint(-12_000, 12_000)
        self._events.note("Host", "clock jump", by_ms)
        self._skew_ms += by_ms

    def extend(self):
        with suppress(Unavailable, Refusal):
            AuctioneerService(self.host).extend(5_000)
            self._events.note("Host", "extension")

    def _tick(self):
        with suppress(Unavailable):
            self.host.tick()
            if self.host.auction_state.clock.paused_at_ms and not self._events.chance(0.3):
                AuctioneerService(self.host).resume()
        self._events.after(_TICK_MS, self._tick)


class Network:
    """A `Gateway` that drops, delays and repeats. Delayed copies outlive their sender."""

    def __init__(self, events, server, person, fault_rate, on_submit):
        self._events, self._server, self._person = events, server, person
        self._fault_rate, self._on_submit = fault_rate, on_submit
        self._cut_until_ms, self._cut_error = 0, NoAnswer

    @property
    def is_cut(self):
        return self._events.now_ms < self._cut_until_ms and not self._events.calm

    def cut(self):
        self._cut("line cut", self._events.random.randint(1_000, 20_000))

    def cut_for_rounds(self):
        self._cut("outage of rounds", self._events.random.randint(2 * ROUND_MS, 3 * ROUND_MS))

    def _cut(self, name, span_ms):
        self._cut_error = self._events.random.choice((NoAnswer, NoAnswer, Silence))
        self._events.note(self._person, name, self._cut_error.__name__)
        self._cut_until_ms = max(self._cut_until_ms, self._events.now_ms + span_ms)

    def __getattr__(self, operation):
        return partial(self._carry, operation)

    def _carry(self, operation, *arguments):
        events, writes = self._events, operation not in ("watch", "look_up")
        history = self._server.histories[-1]
        if operation == "submit":
            self._on_submit(*arguments)

        def arrive():
            gateway = LocalGateway(self._server.host, self._person)
            return self._server.heard(getattr(gateway, operation)(*arguments))

        def arrive_late():
            if history is not self._server.histories[-1]:
                return  # Restoring a server takes longer than a request lives.
            with suppress(NoAnswer, Refusal):
                events.note(self._person, "late arrival", f"{operation}: {type(arrive()).__name__}")

        def fault(name):
            happens = events.chance(self._fault_rate if writes else self._fault_rate / 4)
            if happens:
                events.note(self._person, name, operation)
            return happens

        if writes and fault("delayed request"):
            events.within(15_000, arrive_late)
            raise NoAnswer("The request timed out.")
        if self.is_cut:
            if writes and events.chance(0.5):
                events.note(self._person, "held request", operation)
                events.after(self._cut_until_ms - events.now_ms, arrive_late)
            raise self._cut_error("The line is down.")
        if fault("dropped request"):
            raise NoAnswer("The host cannot be reached.")
        if writes and fault("repeated request"):
            events.within(15_000, arrive_late)
        reply = arrive()
        if fault("dropped reply"):
            raise NoAnswer("The connection was lost.")
        return reply


class Disk:
    """A `Store` that fails in spells, sometimes after the data has landed."""

    def __init__(self, events, person):
        self._events, self._person = events, person
        self._documents = {}
        self._failing_until_ms = 0

    def fail(self):
        self._failing_until_ms = self._events.now_ms + self._events.random.randint(200, 8_000)

    def load(self, name):
        return self._documents.get(name)

    def save(self, name, data):
        fails = self._events.now_ms < self._failing_until_ms and not self._events.calm
        if not fails or self._events.chance(0.3):
            self._documents[name] = data
        if fails:
            self._events.note(self._person, "failed save")
            raise OSError("The disk is full")
