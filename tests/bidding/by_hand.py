"""A session on a real host, whose time, line, disk and threads the test works by hand."""

from functools import partial

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.local_state import load_local_state
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid.common.clocks import ServerClock
from exitbid.common.runner import ImmediateRunner
from exitbid.connection.gateway import NoAnswer
from exitbid.formats.registry import presenter_of
from exitbid_engine.gb.bids import PriceField
from exitbid_host.service import Host
from tests.servers import HandClock, InProcess, small_setup, submission


class Desktop(ImmediateRunner):
    """A1's. It is also the session's gateway, store and runner."""

    def __init__(self, folder):
        self.time = HandClock()
        self.auction = InProcess(Host.create(folder, small_setup(), self.time), self.time)
        self.auction.open_round_1()
        self.direct = self.auction.gateway("A1")
        self.codes = iter(self.direct.new_code_sheet().codes)
        self.first_view = self.direct.watch(None).view
        self.dropped, self.unanswered, self.stuck = set(), set(), set()
        """Operations that never arrive, operations whose reply is lost, and lanes that hang."""
        self.documents, self.disk_fails, self.failed_saves_land = {}, False, False
        self.asked, self.answers, self.waiting = [], [], []
        self.start()

    def start(self):
        """As after a crash, with no network yet and the view that it first had."""
        self.position = Position(
            self.first_view, load_local_state(self), presenter_of(self.first_view.auction)
        )
        clock = ServerClock(self.time(), self.time)
        self.session = Session(self.position, self, self, self, clock, None, self.time)
        self.session.answered.add(self.answers.append)

    def cut(self):
        self.dropped = {"watch", "submit", "look_up", "abandon"}

    def reconnect(self):
        self.dropped, self.unanswered = set(), set()
        self.asked.clear()
        self.wait(2_000)

    def restore_backup(self, folder):
        """The host goes back to where it stood as round 1 opened."""
        self.auction.host.fork(folder, 1)
        self.auction.host.close()
        self.auction = InProcess(Host.open(folder, self.time), self.time)
        self.direct = self.auction.gateway("A1")

    def wait(self, span_ms):
        for _ in range(span_ms // 200):
            self.time.now_ms += 200
            self.session.tick()

    def type(self, cmu_id, text, field=PriceField.EXIT):
        self.position.edit([Edit(cmu_id, field, text)])

    def bid(self, **texts):
        for cmu_id, text in texts.items():
            self.type(cmu_id, text)
        review = self.session.review()
        self.session.send(review)

    def enter_by_telephone(self, **exit_pence):
        desk = self.auction.operator
        call = desk.open_call("A1", next(self.codes))
        version = call.view.bids[next(iter(exit_pence))].version
        return desk.enter_bids(call.id, submission(call.id, version=version, **exit_pence))

    def held(self, cmu_id):
        return self.direct.watch(None).view.bids[cmu_id].bid.exit_pence

    def state(self, cmu_id):
        return self.position.row(cmu_id).state.text

    def draft(self, cmu_id):
        return dict(self.position.drafts[cmu_id].texts)

    def logged(self):
        return [line.event for line in self.position.log]

    def run(self, lane, job, done, failed):
        if lane in self.stuck:
            self.waiting.append((lane, job, done, failed))
        else:
            super().run(lane, job, done, failed)

    def finish_stuck(self, lane):
        for each in [each for each in self.waiting if each[0] is lane]:
            self.waiting.remove(each)
            super().run(*each)

    def fail_stuck(self):
        waiting, self.waiting = self.waiting, []
        assert waiting
        for *_, failed in waiting:
            failed(NoAnswer("It timed out."))

    def load(self, name):
        return self.documents.get(name)

    def save(self, name, data):
        if not self.disk_fails or self.failed_saves_land:
            self.documents[name] = data
            self.failed_saves_land = False
        if self.disk_fails:
            raise OSError("The disk is full")

    def __getattr__(self, operation):
        return partial(self._carry, operation)

    def _carry(self, operation, *arguments):
        self.asked.append(operation)
        if operation in self.dropped:
            raise NoAnswer("The server cannot be reached.")
        reply = getattr(self.direct, operation)(*arguments)
        if operation in self.unanswered:
            raise NoAnswer("The connection was lost.")
        return reply
