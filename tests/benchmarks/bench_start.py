"""A whole process that paints the start screen, against one that paints an empty window."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from tests.benchmarks.figures import Figure, best_seconds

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


def measure():
    with tempfile.TemporaryDirectory() as folder:
        variables = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "EXITBID_HOME": folder}
        run = partial(subprocess.run, env=variables, check=True, capture_output=True)
        picture = f"{folder}/window.png"
        ours, empty = best_seconds(
            partial(run, [sys.executable, "-m", "exitbid", "--screenshot", picture]),
            partial(run, [sys.executable, "-c", EMPTY, picture]),
            repeats=9,
        )
    detail = f"{ours * 1000:.0f} ms against {empty * 1000:.0f} ms, each saving a picture of itself"
    yield Figure("Start screen", ours / empty, "times an empty window", at_most=2, detail=detail)
