import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from tests.doctor.test_display import DISPLAY_VARIABLES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks a display")


def with_no_display(*words):
    kept = {key: text for key, text in os.environ.items() if not DISPLAY_VARIABLES.fullmatch(key)}
    command = [sys.executable, "-m", "exitbid", *map(str, words)]
    return subprocess.run(command, env=kept, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("words", [[], ["rehearse"]])
def test_with_no_display_it_says_so_and_stores_nothing(words, exitbid_home):
    done = with_no_display(*words)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("There is no display")
    assert not list(exitbid_home.iterdir())


@pytest.mark.parametrize(("words", "has_banner"), [([], False), (["rehearse"], True)])
def test_a_screenshot_needs_no_display(words, has_banner, tmp_path, exitbid_home):
    done = with_no_display(*words, "--screenshot", tmp_path / "shot.png")
    assert done.returncode == 0, done.stderr
    picture = QImage(str(tmp_path / "shot.png"))
    assert picture.size().toTuple() == (1366, 768)
    assert (picture.pixelColor(4, 40).name() == "#4d2d86") is has_banner
    assert not (exitbid_home / "rehearsals").exists()


def test_a_screenshot_that_cannot_be_written_is_an_error(tmp_path):
    done = with_no_display("--screenshot", tmp_path / "absent" / "shot.png")
    assert done.returncode == 2
    assert "shot.png: cannot be written" in done.stderr
