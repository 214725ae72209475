import multiprocessing
import random
import socket
import sys
import threading
from contextlib import closing, contextmanager
from itertools import count

import pytest

from exitbid.cli import main
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.local import LocalGateway
from exitbid_engine.clock import Phase
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.actions.records import full_record
from exitbid_host.audit.verification import verify
from exitbid_host.clocks import wall_ms
from exitbid_host.deploy.heartbeat import Heartbeat, open_live
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import Receipt
from exitbid_host.service import OUTAGE_MS, Host
from tests.host.helpers import bulky, full_disk
from tests.servers import (
    RECESS_MS,
    ROUND_MS,
    START_MS,
    create_folder,
    server_process,
    submission,
    wait_until,
)

DAY_MS = 86_400_000


@contextmanager
def restarted(local, down_ms):
    alive_ms = local.clock.now_ms
    local.host.close()
    local.clock.now_ms += down_ms
    with closing(Host.open(local.host.folder, local.clock)) as host:
        host.go_live(alive_ms)
        yield host


@pytest.mark.parametrize("down_ms", [1, DAY_MS])
def test_an_open_round_comes_back_paused_with_the_time_that_was_left(local, down_ms):
    local.open_round_1()
    local.clock.now_ms += ROUND_MS - 45_000
    with restarted(local, down_ms) as host:
        gateway = LocalGateway(host, "A1")
        view = gateway.watch(None).view
        assert (view.clock.phase, view.clock.round_number) == (Phase.OPEN, 1)
        assert view.clock.paused_at_ms is not None
        assert "out of service" in view.messages[0].text
        assert isinstance(gateway.submit(submission("s", A=3000)), Receipt)
        AuctioneerService(host).resume()
        assert host.auction_state.clock.left_ms(local.clock()) == 45_000
        assert verify(full_record(host)).entry_count == len(host.links())


@pytest.mark.parametrize(("down_ms", "paused"), [(RECESS_MS - 1, False), (DAY_MS, True)])
def test_a_recess_is_paused_only_if_the_next_round_fell_due(local, down_ms, paused):
    local.open_round_1()
    local.next_phase()
    with restarted(local, down_ms) as host:
        clock = host.auction_state.clock
    assert (clock.phase, clock.paused_at_ms is not None) == (Phase.RECESS, paused)


def test_a_host_that_slept_counts_as_down_and_one_that_kept_ticking_does_not(local):
    local.host.go_live()
    local.open_round_1()
    local.clock.now_ms += OUTAGE_MS
    assert local.host.auction_state.clock.paused_at_ms is None
    local.clock.now_ms += DAY_MS
    assert local.host.auction_state.clock.left_ms(local.clock()) == ROUND_MS - OUTAGE_MS


def test_a_bid_lost_to_a_full_disk_stops_the_clock(local):
    local.host.go_live()
    local.open_round_1()
    with full_disk(local.host), pytest.raises(NoAnswer):
        local.gateway("A1").submit(bulky("s"))
    assert local.host.auction_state.clock.paused_at_ms == START_MS


def test_the_pulse_tells_the_next_run_when_this_one_stopped(local):
    local.clock.now_ms = wall_ms() - DAY_MS
    local.open_round_1()
    local.clock.now_ms += 5000
    local.host.go_live(local.clock())
    Heartbeat(local.host).beat()
    local.host.close()
    with closing(open_live(local.host.folder)) as host:
        assert host.auction_state.clock.paused_at_ms == local.clock()


class Sender(threading.Thread):
    """Amends one bid without rest, repeating each submission until it is answered."""

    def __init__(self, gateway, cmu_id):
        super().__init__(daemon=True)
        self.gateway, self.cmu_id, self.answers = gateway, cmu_id, []
        self.stopping = threading.Event()

    def run(self):
        for version in count():
            sent = submission(f"{self.cmu_id}{version}", 1, version, **{self.cmu_id: version % 999})
            while len(self.answers) == version:
                try:
                    self.answers.append(self.gateway.submit(sent))
                except NoAnswer:
                    self.stopping.wait(0.02)
                if self.stopping.is_set():
                    return


@pytest.mark.skipif(sys.platform == "win32", reason="It forks each server, to start it quickly")
def test_fifty_kills_under_load_lose_no_acknowledged_bid_and_apply_none_twice(tmp_path):
    folder, chance = tmp_path / "auction", random.Random(1)
    create_folder(folder)
    forks = multiprocessing.get_context("forkserver")
    forks.set_forkserver_preload(["exitbid.cli.host", "exitbid_host.web.server"])
    with server_process(folder) as first, socket.socket() as keeper:
        owners = {"A": "A1", "AT": "A2", "BETA-CMU": "Beta One"}
        senders = [Sender(first.gateway(name), cmu_id) for cmu_id, name in owners.items()]
        first.desk().start(StartPlan(0))
        assert first.desk().overview().public.clock.phase is Phase.OPEN
        first.process.kill()
        first.process.wait()
        port = first.address.rpartition(":")[2]
        # Bound but not listening, so that no other test is given the port between two runs.
        keeper.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        keeper.bind(("127.0.0.1", int(port)))
        for sender in senders:
            sender.start()
        for _ in range(50):
            server = forks.Process(
                target=main, args=(["host", "serve", str(folder), "--port", port],)
            )
            server.start()
            goal = sum(len(sender.answers) for sender in senders) + chance.randint(4, 12)
            try:
                wait_until(lambda goal=goal: sum(len(each.answers) for each in senders) >= goal)
            finally:
                server.kill()
                server.join()
        for sender in senders:
            sender.stopping.set()
            sender.join()

    with closing(open_live(folder)) as host:
        host_state = verify(full_record(host)).content
    kept = [receipt for group in host_state.groups.values() for receipt in group.receipts]
    acknowledged = {answer for sender in senders for answer in sender.answers}
    assert len(acknowledged) >= 200
    assert acknowledged <= set(kept)
    assert len({receipt.submission.id for receipt in kept}) == len(kept)
    assert len(kept) - len(acknowledged) <= len(senders)
