"""A whole process that paints a full Home, against one that paints an empty window."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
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
        run = partial(subprocess.run, env=variables, check=True, capture_output=True)
        picture = f"{folder}/window.png"
        ours, empty = best_seconds(
            partial(run, [sys.executable, "-m", "exitbid", "--screenshot", picture]),
            partial(run, [sys.executable, "-c", EMPTY, picture]),
            repeats=9,
        )
    detail = (
        f"{ours * 1000:.0f} ms against {empty * 1000:.0f} ms, each saving a picture of itself. "
        f"Once unlocked, the steps' states take {states * 1000:.0f} ms"
    )
    yield Figure("Home", ours / empty, "times an empty window", at_most=2, detail=detail)
