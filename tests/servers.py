"""Real hosts for tests: in process, served from a thread, or served by `exitbid host serve`.

    with serving(tmp_path / "auction") as live:
        live.open_round_1()
        live.gateway("A1").submit(submission("x", A=3000))
        live.next_phase()

A served host runs on a `HandClock`, so rounds close only when the test says.
"""

import re
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

from exitbid.connection.credentials import new_credentials
from exitbid.connection.desk_client import DeskClient
from exitbid.connection.https import HttpsGateway, enrol
from exitbid.connection.local import LocalGateway
from exitbid.connection.proxies import ProxySettings
from exitbid.files.isem.examples import load_example
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import Bid
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.actions.invitations import read_invitation
from exitbid_host.auction_setup import AUCTIONEER, AuctionSetup, GroupSetup
from exitbid_host.deploy import admin
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import BidChange, Submission
from exitbid_host.service import Host
from tests.builders import T4, maker, taker

MONITOR = "Monitor"
START_MS = 1_800_000_000_000
ROUND_MS, RECESS_MS = 600_000, 60_000
PATIENCE_S = 60
DIRECT = ProxySettings("none")


def small_setup(**changes):
    """With no bids from Alpha or Beta, the rival leaves at £37, and it clears in that round."""
    cmus = (
        maker("A", 400, company="Alpha", lottery=7),
        taker("AT", 100, company="Alpha"),
        maker("BETA-CMU", 500, company="Beta"),
        taker("BASE", 43_000),
        maker("RIVAL", 4_000),
    )
    groups = (
        GroupSetup("Alpha", ("A", "AT"), ("A1", "A2")),
        GroupSetup("Beta", ("BETA-CMU",), ("Beta One", "Beta Two")),
    )
    setup = AuctionSetup(T4, cmus, groups, {"RIVAL": Bid(3700)}, "seed", monitors=(MONITOR,))
    return replace(setup, **changes)


def isem_setup(**changes):
    """The published example. Alpha has unit F, Beta has E, and the others offer as published."""
    auction, units, offers = load_example("isem-example")
    groups = (
        GroupSetup("Alpha", ("F",), ("A1", "A2")),
        GroupSetup("Beta", ("E",), ("Beta One", "Beta Two")),
    )
    rivals = {cmu_id: offer for cmu_id, offer in offers.items() if cmu_id not in "EF"}
    setup = AuctionSetup(auction, units, groups, rivals, "seed", monitors=(MONITOR,))
    return replace(setup, **changes)


def submission(submission_id, round_number=1, version=0, **exit_pence):
    changes = (BidChange(cmu_id, version, Bid(pence)) for cmu_id, pence in exit_pence.items())
    return Submission(submission_id, round_number, tuple(changes))


def codes_of(refused):
    return [problem.code for problem in refused.problems]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)
    return value


class HandClock:
    def __init__(self, now_ms=START_MS):
        self.now_ms = now_ms

    def __call__(self):
        return self.now_ms


class InProcess:
    """A host, with the means to move its time. `operator` is a desk that needs no enrolment."""

    def __init__(self, host, clock):
        self.host, self.clock = host, clock
        self.operator = AuctioneerService(host)

    def gateway(self, name):
        return LocalGateway(self.host, name)

    def desk(self, name=AUCTIONEER):
        return AuctioneerService(self.host, name)

    def open_round_1(self):
        self.operator.start(StartPlan(0, ROUND_MS, RECESS_MS))
        self.host.tick()

    def next_phase(self):
        self.clock.now_ms = self.host.auction_state.clock.next_change_ms
        self.host.tick()

    def play_to_the_end(self):
        while self.host.auction_state.clock.phase is not Phase.ENDED:
            self.next_phase()


class Enrolments:
    """Enrols each person's desktop when it is first wanted. Subclasses give `invitation`."""

    def __init__(self, stack):
        self._stack, self._credentials = stack, {}

    def credentials(self, name):
        if name not in self._credentials:
            self._credentials[name] = self.enrol(name)
        return self._credentials[name]

    def enrol(self, name):
        credentials = new_credentials(self.invitation(name))
        enrol(credentials, DIRECT)
        return credentials

    def gateway(self, name):
        return self._stack.enter_context(closing(HttpsGateway(self.credentials(name), DIRECT)))

    def desk(self, name=AUCTIONEER):
        return self._stack.enter_context(closing(DeskClient(self.credentials(name), DIRECT)))


class Served(Enrolments, InProcess):
    def __init__(self, host, clock, site, stack):
        Enrolments.__init__(self, stack)
        InProcess.__init__(self, host, clock)
        self.site = site
        self.operator = AuctioneerService(host, site=site)

    def invitation(self, name):
        return self.operator.invite(name)


class ServerProcess(Enrolments):
    def __init__(self, folder, process, address, stack):
        super().__init__(stack)
        self.folder, self.process, self.address = folder, process, address

    def invitation(self, name):
        files = (self.folder / admin.INVITATIONS).iterdir()
        invitations = (read_invitation(path.read_bytes()) for path in files)
        return next(invitation for invitation in invitations if invitation.person == name)


@contextmanager
def in_process(folder, setup=None):
    clock = HandClock()
    with closing(admin.create(folder, setup or small_setup(), now_ms=clock)) as host:
        yield InProcess(host, clock)


@contextmanager
def serving(folder, setup=None, limits=None):
    """Real HTTPS on a free loopback port, from a thread of this process."""
    with in_process(folder, setup) as local, _served(folder, local, limits) as served:
        yield served


@contextmanager
def serving_again(folder, clock):
    """A folder that already holds an auction, such as a backup."""
    with closing(Host.open(folder, clock)) as host, _served(folder, InProcess(host, clock)) as live:
        yield live


@contextmanager
def _served(folder, local, limits=None):
    from exitbid_host.web.server import Server, listen

    with listen(admin.LOOPBACK, 0) as listener:
        site, ready = admin.site_of(folder, listener.getsockname()[1]), threading.Event()
        server = Server(local.host, site, ready.set, limits)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            assert ready.wait(PATIENCE_S)
            with ExitStack() as stack:
                yield Served(local.host, local.clock, site, stack)
        finally:
            server.should_exit = True
            thread.join(PATIENCE_S)


def create_folder(folder, setup=None):
    """As `exitbid host create` does, with an invitation file for everyone."""
    setup = setup or small_setup()
    bidders = (name for group in setup.groups for name in group.people)
    with closing(admin.create(folder, setup)) as host:
        site = admin.site_of(folder)
        for name in (*setup.auctioneers, *setup.monitors, *bidders):
            admin.write_invitation(host, site, name)


@contextmanager
def server_process(folder, port=0):
    """`exitbid host serve`, on the wall clock. It is killed on leaving."""
    command = [sys.executable, "-m", "exitbid", "host", "serve", str(folder), "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"https://\S+", process.stdout.readline())
            assert address, "The server did not start."
            with ExitStack() as stack:
                yield ServerProcess(folder, process, address[0], stack)
        finally:
            process.kill()
