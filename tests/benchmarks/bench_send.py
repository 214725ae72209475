"""From Send to the request leaving, on a desktop that is stalled and busy against an idle one."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from exitbid.common.runner import Lane
from exitbid.planning.plan import Plan
from exitbid_host.protocol import wire
from exitbid_host.protocol.desk_messages import StartPlan
from tests.benchmarks.figures import Figure
from tests.builders import T4, maker
from tests.relay import relay_to
from tests.servers import create_folder, server_process
from tests.ui.live_user import join
from tests.ui.plans.planner import shelve
from tests.ui.user import User

PLANS, CMUS_IN_A_PLAN, SENDS = 200, 50, 15
MOST_TIMES, MOST_LATER_MS = 2, 50


def measure():
    with tempfile.TemporaryDirectory() as home:
        variables = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "EXITBID_HOME": home}
        times = json.loads(subprocess.check_output([sys.executable, "-m", __name__], env=variables))
    idle, busy = (statistics.median(each) for each in times)
    detail = (
        f"{busy / idle:.1f} times the idle {idle:.1f} ms, medians of {SENDS}. "
        f"The slowest took {max(times[1]):.0f} ms, and {max(times[0]):.0f} ms when idle"
    )
    goal = round(max(idle * MOST_TIMES, idle + MOST_LATER_MS), 1)
    yield Figure("Send to the request leaving, stalled and busy", busy, "ms", goal, detail=detail)


class Sleeper:
    """Waits in Qt's own loop, as the program does: spinning would take Python's lock."""

    def waitUntil(self, condition, timeout=30_000):
        end = time.monotonic() + timeout / 1000
        while not condition():
            assert time.monotonic() < end
            loop = QEventLoop()
            QTimer.singleShot(20, loop.quit)
            loop.exec()


def time_send(user, relay, price, before=lambda: None):
    """Until the relay has read the whole request, so the save and any handshake count."""
    user.enter("A", price)
    review = user.review()
    user.tick_all(review)
    before()
    carry, arrivals = relay.carry, []

    def note_arrival(request):
        if request.path == wire.SUBMIT.path:
            arrivals.append(time.perf_counter())
        return carry(request)

    relay.carry = note_arrival
    started = time.perf_counter()
    review.send.click()
    user.wait(lambda: arrivals and user.state("A") == "Confirmed")
    relay.carry = carry
    return (arrivals[0] - started) * 1000


def stall(user, relay):
    """Loses a send of another CMU, and holds the question about it and every poll."""
    relay.hold(wire.WATCH, wire.LOOK_UP)
    relay.drop(wire.SUBMIT)
    user.enter("AT", "20")
    user.send()
    user.wait(lambda: any(each.path == wire.LOOK_UP.path for each in relay.held))
    relay.mend()
    relay.hold(wire.WATCH, wire.LOOK_UP)
    user.wait(lambda: any(each.path == wire.WATCH.path for each in relay.held))


def time_send_while_listing(user, relay, repository, price):
    begun, sent, ended = threading.Event(), threading.Event(), []

    def list_until_sent():
        begun.set()
        while not sent.is_set():
            assert len(repository.load_all()[0]) == PLANS

    def begin():
        user.shell.worker.run(Lane.STORAGE, list_until_sent, ended.append, ended.append)
        user.wait(begun.is_set)

    taken_ms = time_send(user, relay, price, begin)
    sent.set()
    assert user.wait(lambda: ended) == [None]
    return taken_ms


def idle_and_busy():
    folder = Path(os.environ["EXITBID_HOME"]) / "host"
    create_folder(folder)
    with server_process(folder) as server, relay_to(server) as relay:
        server.desk().start(StartPlan(0))
        user = User(Sleeper())
        join(user, relay.invitation("A1"))
        cmus = tuple(maker(f"CMU{number}") for number in range(CMUS_IN_A_PLAN))
        repository = shelve(
            user, *(Plan(f"Plan {each}", "Alpha", T4, cmus) for each in range(PLANS))
        )
        idle = [time_send(user, relay, f"30.{each:02}") for each in range(SENDS)]
        stall(user, relay)
        busy = [
            time_send_while_listing(user, relay, repository, f"31.{n:02}") for n in range(SENDS)
        ]
        assert user.screen.position.in_doubt
        user.quit()
    return idle, busy


if __name__ == "__main__":
    print(json.dumps(idle_and_busy()))
