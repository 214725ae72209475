"""An edit among 2,000 CMUs of my own, with its verdict and repaint, against a bare table's."""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableView

from tests.benchmarks.figures import Figure

CMUS, EDITS, TURNS = 2_000, 60, 5
COLUMNS, EXIT_COLUMN = 8, 4


def measure():
    """Each in a process of its own, so that the bare table has none of our style or memory."""
    with tempfile.TemporaryDirectory() as folder:
        variables = {"QT_QPA_PLATFORM": "offscreen", **os.environ}

        def run(*words):
            # A new home, or the window would take up a remembered size.
            variables["EXITBID_HOME"] = tempfile.mkdtemp(dir=folder)
            command = [sys.executable, "-m", __name__, *map(str, words)]
            return json.loads(subprocess.check_output(command, env=variables))

        turns = [(found := run(), run(*found["size"])) for _ in range(TURNS)]
    bare = statistics.median(seconds for _, seconds in turns)
    for name in found["seconds"]:
        ours = statistics.median(each["seconds"][name] for each, _ in turns)
        detail = f"{ours * 1000:.2f} ms against {bare * 1000:.2f} ms, medians of {TURNS} runs"
        yield Figure(f"An edit, {name}", ours / bare, "times a bare table", 2, detail=detail)
    if found["peak_kb"]:
        yield Figure(f"Memory with {CMUS:,} CMUs", found["peak_kb"] / 1024, "MB", at_most=300)


class Waiter:
    """What `User` needs of pytest-qt."""

    def waitUntil(self, condition, timeout=30_000):
        end = time.monotonic() + timeout / 1000
        while not condition():
            assert time.monotonic() < end
            QApplication.processEvents()


def settle():
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.processEvents()
    QApplication.processEvents()


def edit_seconds(table, number, column):
    """From the first of a price's five keys to the repaint after Enter, painting after each."""
    index, price = table.model().index(number % 6, column), f"{10 + number % 61}.25"
    table.setCurrentIndex(index)
    settle()
    started = time.perf_counter()
    for key in (*price, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.focusWidget(), key)
        settle()
    seconds = time.perf_counter() - started
    assert index.data() == price
    return seconds


def median_seconds(table, column=EXIT_COLUMN):
    table.activateWindow()
    table.setFocus()
    Waiter().waitUntil(table.hasFocus)
    return statistics.median(edit_seconds(table, number, column) for number in range(EDITS))


def bare_table(width, height):
    application = QApplication([])
    table, model = QTableView(), QStandardItemModel(application)
    for row in range(CMUS):
        model.appendRow([QStandardItem(f"{row}.{column}0") for column in range(COLUMNS)])
    table.setModel(model)
    table.resize(width, height)
    table.show()
    return median_seconds(table)


def our_table():
    from exitbid.bidding.bid_table import Edit
    from exitbid.company.cmu_rows import CmuField, CmuRow
    from exitbid.rehearsal.scenario import Scenario
    from exitbid.ui.company.model import PLACES
    from tests.builders import maker
    from tests.ui.company.driver import CmuUser
    from tests.ui.user import User

    mine = tuple(maker(f"U{number:04}", 2, name=f"Unit {number}") for number in range(CMUS))
    user = User(Waiter())
    screen = user.rehearse(Scenario(mine=mine, seed=1))
    user.wait(screen.is_settled)
    seconds = {"few drafts": median_seconds(user.table)}
    screen.position.edit(Edit(cmu.cmu_id, "exit_price", "9") for cmu in mine)
    seconds["every CMU drafted"] = median_seconds(user.table)
    user.send()
    user.wait(lambda: user.state(mine[-1].cmu_id) == "Confirmed")
    seconds["every CMU confirmed"] = median_seconds(user.table)
    size, status = user.table.size().toTuple(), Path("/proc/self/status")
    rows = [CmuRow(cmu.cmu_id, "Battery 2h", "50") for cmu in mine]
    table = CmuUser(user, rows=rows).open().table
    seconds["in the CMU table"] = median_seconds(table, PLACES[CmuField.CONNECTION])
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    user.quit()
    return {"seconds": seconds, "size": size, "peak_kb": peak and int(peak[1])}


if __name__ == "__main__":
    print(json.dumps(bare_table(*map(int, sys.argv[1:])) if sys.argv[1:] else our_table()))
