"""Whole processes that paint a full Home and a rehearsal, against one with an empty window."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

from exitbid.common.places import vault_folder
from exitbid.company.model import Company, CompanyAuction
from exitbid.company.repository import CompanyRepository
from exitbid.files.auctions import catalogue
from exitbid.planning.entries import PlanEntry
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanRepository
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.storage.vault.vault import Vault
from exitbid.ui.home.loading import read_work
from tests.benchmarks.figures import Figure, best_seconds

COMPANIES, AUCTIONS_EACH, PLANS_EACH = 5, 4, 10
EMPTY = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.resize(1366, 768)
window.show()
QTimer.singleShot(0, lambda: (window.grab().save(sys.argv[1]), window.close()))
application.exec()
"""


def fill_home():
    """Returns how long the steps' states then take to work out, in seconds."""
    cmus = sample_cmus()
    entries = {cmu.cmu_id: PlanEntry({"exit_price": "12.50"}) for cmu in cmus}
    auctions = [each.auction for each in catalogue().values()][:AUCTIONS_EACH]
    with Vault.open(vault_folder(), "four words to type") as vault:
        for number in range(COMPANIES):
            entered = tuple(CompanyAuction(auction, cmus=cmus) for auction in auctions)
            company = CompanyRepository(vault).save(Company(f"Company {number}", entered))
            for each in entered * PLANS_EACH:
                plan = Plan("Case", company.name, each.auction, cmus, entries, auction_key=each.key)
                PlanRepository(vault).save(plan)
        started = time.perf_counter()
        assert len(read_work(vault, company.key).auctions) == AUCTIONS_EACH
        return time.perf_counter() - started


def measure():
    with tempfile.TemporaryDirectory() as folder:
        variables = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "EXITBID_HOME": folder}
        # Both run from bytecode, as an installed program does.
        variables |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
        with mock.patch.dict(os.environ, EXITBID_HOME=folder):
            states = fill_home()

        def run(*words):
            # Or the window would take up a remembered size, which is smaller off screen.
            Path(folder, "window.ini").unlink(missing_ok=True)
            command = [sys.executable, *words, f"{folder}/window.png"]
            subprocess.run(command, env=variables, check=True, capture_output=True)

        home, rehearsal, empty = best_seconds(
            partial(run, "-m", "exitbid", "--screenshot"),
            partial(run, "-m", "exitbid", "rehearse", "--screenshot"),
            partial(run, "-c", EMPTY),
            repeats=9,
        )
    detail = (
        f"{home * 1000:.0f} ms against {empty * 1000:.0f} ms, each saving a picture of itself. "
        f"Once unlocked, the steps' states take {states * 1000:.0f} ms"
    )
    yield Figure("Home", home / empty, "times an empty window", at_most=2, detail=detail)
    detail = f"{rehearsal * 1000:.0f} ms, in round 1 with its rivals made and its chart drawn"
    yield Figure("A rehearsal", rehearsal / empty, "times an empty window", 4, detail=detail)
