"""An open window's cost: memory through two auction days, and processor time while idle."""

import gc
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.rehearsal.scenario import Scenario
from exitbid_host.protocol.desk_messages import StartPlan
from tests.benchmarks.bench_edit import Waiter, settle
from tests.benchmarks.figures import Figure
from tests.builders import T4, maker
from tests.servers import create_folder, server_process
from tests.ui.live_user import join
from tests.ui.user import User

IDLE_S = 20
ROUNDS, WARM_ROUNDS = 20, 4
STEP_MS = 2_000


def measure():
    def run(name):
        with tempfile.TemporaryDirectory() as home:
            variables = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "EXITBID_HOME": home}
            command = [sys.executable, "-m", __name__, name]
            return json.loads(subprocess.check_output(command, env=variables))

    warm_mb, last_mb = run("two_days")
    detail = f"{warm_mb:.0f} MB in round {WARM_ROUNDS}, {last_mb:.0f} MB in round {ROUNDS}"
    yield Figure("Memory after two auction days", last_mb / warm_mb, "times", 1.05, detail=detail)
    for name in ("rehearsal", "live"):
        yield Figure(f"An idle window, {name}", run(f"idle_{name}"), "% of a core", at_most=2)


def resident_mb():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def two_days():
    """Ten rounds a day. The countdown is repainted every 2 s, and each round has a bid."""
    auction = replace(T4, decrement_pence=T4.price_cap_pence // ROUNDS, timetable=())
    never_clears = maker("GLUT", 60_000)
    user = User(Waiter())
    screen = user.rehearse(Scenario(auction, mine=(maker(), *sample_cmus(), never_clears), seed=1))
    clock, sizes = screen.rehearsal.clock, {}
    for number in range(1, ROUNDS + 1):
        user.bid(maker().cmu_id, f"1.{number:02}")
        for place in (*range(screen.tabs.count()), 0):
            screen.tabs.setCurrentIndex(place)
            user.wait(screen.is_settled)
            settle()
        sizes[number] = resident_mb()
        while number < ROUNDS and not is_open(screen, number + 1):
            clock.advance_to(clock.now_ms() + STEP_MS)
            screen.tick()
            settle()
    user.quit()
    return sizes[WARM_ROUNDS], sizes[ROUNDS]


def is_open(screen, number):
    clock = screen.position.view.clock
    return (clock.round_number, clock.phase) == (number, "open")


def idle_percent(user):
    def spin(seconds):
        loop = QEventLoop()
        QTimer.singleShot(seconds * 1000, loop.quit)
        loop.exec()

    spin(3)
    started = time.process_time()
    spin(IDLE_S)
    percent = (time.process_time() - started) / IDLE_S * 100
    user.quit()
    return percent


def idle_rehearsal():
    user = User(Waiter())
    user.rehearse(Scenario(seed=1, speed=1))
    user.click("Resume")
    return idle_percent(user)


def idle_live():
    folder = Path(os.environ["EXITBID_HOME"]) / "host"
    create_folder(folder)
    with server_process(folder) as server:
        server.desk().start(StartPlan(0))
        user = User(Waiter())
        join(user, server.invitation("A1"))
        return idle_percent(user)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
