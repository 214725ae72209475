"""The parts that fail: the host's process, the network and a desktop's disk."""

from contextlib import suppress
from functools import partial

from exitbid.bidding.gateway import NoAnswer
from exitbid.bidding.local import LocalGateway
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.desk import Desk
from exitbid_host.desk_protocol import StartPlan
from exitbid_host.journal import Unavailable
from exitbid_host.protocol import Receipt
from exitbid_host.service import Host
from exitbid_host.setup import AuctionSetup, GroupSetup
from tests.builders import T4, maker, taker

PEOPLE = ("First", "Second")
CMU_IDS = ("A", "B", "C")
ROUND_MS, RECESS_MS = 25_000, 3_000
_TICK_MS = 2_000


def auction_setup(requires_approval=False):
    """It clears in round 3, when the rival leaves."""
    cmus = (*(maker(cmu_id, 10) for cmu_id in CMU_IDS), taker("BASE", 42_000), maker("RIVAL", 9000))
    group = GroupSetup("Group", CMU_IDS, PEOPLE, requires_approval)
    return AuctionSetup(T4, cmus, (group,), {"RIVAL": Bid(6200)}, "seed")


class Server:
    """The real host on its real journal, with an auctioneer who resumes it after an outage."""

    def __init__(self, events, folder, requires_approval):
        self._events, self._folder = events, folder
        self._skew_ms = 0
        self.is_up = True
        self.acknowledged = {}
        """Every receipt that the host has let out, by submission."""
        self.host = Host.create(folder, auction_setup(requires_approval), self.now_ms)
        self.host.go_live()
        self.host.tick()
        Desk(self.host).start(StartPlan(0, ROUND_MS, RECESS_MS))
        self._tick()

    def now_ms(self):
        return self._events.now_ms + self._skew_ms

    def heard(self, reply):
        view = getattr(reply, "view", None)
        for receipt in view.receipts if view else [reply] if isinstance(reply, Receipt) else ():
            first = self.acknowledged.setdefault(receipt.submission.id, receipt)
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
            Desk(self.host).extend(5_000)
            self._events.note("Host", "extension")

    def _tick(self):
        with suppress(Unavailable):
            self.host.tick()
            if self.host.auction_state.clock.paused_at_ms and not self._events.chance(0.3):
                Desk(self.host).resume()
        self._events.after(_TICK_MS, self._tick)


class Network:
    """A `Gateway` that drops, delays and repeats. Delayed copies outlive their sender."""

    def __init__(self, events, server, person, fault_rate):
        self._events, self._server, self._person = events, server, person
        self._fault_rate = fault_rate
        self._cut_until_ms = 0

    def cut(self):
        self._events.note(self._person, "line cut")
        self._cut_until_ms = self._events.now_ms + self._events.random.randint(1_000, 20_000)

    def __getattr__(self, operation):
        return partial(self._carry, operation)

    def _carry(self, operation, *arguments):
        events, writes = self._events, operation not in ("watch", "look_up")

        def arrive():
            gateway = LocalGateway(self._server.host, self._person)
            return self._server.heard(getattr(gateway, operation)(*arguments))

        def arrive_late():
            with suppress(NoAnswer, Refusal):
                events.note(self._person, "late arrival", f"{operation}: {type(arrive()).__name__}")

        def fault(name):
            happens = events.chance(self._fault_rate if writes else self._fault_rate / 4)
            if happens:
                events.note(self._person, name, operation)
            return happens

        is_cut = events.now_ms < self._cut_until_ms and not events.calm
        if writes and fault("delayed request"):
            events.within(15_000, arrive_late)
            raise NoAnswer("The request timed out.")
        if is_cut or fault("dropped request"):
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
