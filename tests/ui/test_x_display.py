"""The real program on a real X display, driven from outside by real key presses."""

import os
import subprocess
import sys

import pytest

from exitbid.rehearsal import embedded
from exitbid.rehearsal.saved import list_rehearsals
from tests.doctor.test_display import x_display as x_display
from tests.tools import require
from tests.ui.user import PATIENCE_MS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X is Linux's")


def test_a_bid_is_typed_sent_and_kept(x_display, qtbot):
    require("xdotool")
    variables = os.environ | {"DISPLAY": x_display, "QT_QPA_PLATFORM": "xcb"}

    def xdotool(*words):
        command = ["xdotool", *words]
        return subprocess.check_output(command, env=variables, timeout=PATIENCE_MS / 1000).split()

    def press(title, *keys):
        xdotool("search", "--sync", "--onlyvisible", "--name", title, "windowfocus", "--sync")
        xdotool("key", *keys)

    def has_receipt():
        return any(b"Receipt 1" in each.read_bytes() for each in folder.glob("work.json"))

    command = [sys.executable, "-m", "exitbid", "rehearse", "--seed", "1"]
    with subprocess.Popen(command, env=variables) as program:
        try:
            press("^REHEARSAL", "1", "9", "comma", "5", "Return", "ctrl+Return")
            press("^Review and send", "Return", "alt+s")
            folder = list_rehearsals()[0].folder
            qtbot.waitUntil(has_receipt, timeout=PATIENCE_MS)
            size = xdotool("search", "--name", "^REHEARSAL", "getwindowgeometry")[-1].split(b"x")
            screen = xdotool("getdisplaygeometry")
            assert all(int(need) <= int(room) for need, room in zip(size, screen, strict=True))
            press("^REHEARSAL", "ctrl+q")
            assert program.wait(PATIENCE_MS / 1000) == 0
        finally:
            program.kill()

    kept = embedded.resume(folder)
    kept.host.close()
    assert kept.position.standing("HARB01").bid.exit_pence == 1950
