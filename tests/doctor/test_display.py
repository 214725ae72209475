import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from exitbid.doctor import display
from tests.tools import require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks a display")

ASK = "from exitbid.doctor.display import display_problem; print(display_problem())"
OPEN = "from PySide6.QtWidgets import QApplication; print(QApplication([]).platformName())"
DISPLAY_VARIABLES = re.compile("DISPLAY|WAYLAND_.*|QT_QPA_PLATFORM|XDG_SESSION_TYPE")


def run(script=ASK, **variables):
    """In a new process, since a library that has been loaded cannot go missing."""
    kept = {
        name: text for name, text in os.environ.items() if not DISPLAY_VARIABLES.fullmatch(name)
    }
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=kept | variables, text=True).strip()


@pytest.fixture
def x_display():
    require("Xvfb")
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def without(tmp_path):
    """Variables under which the loader finds a broken file in place of each library."""

    def variables(*libraries, manager="apt-get"):
        for name in (*libraries, manager):
            (tmp_path / name).touch(mode=0o755)
        return {"LD_LIBRARY_PATH": str(tmp_path), "PATH": str(tmp_path)}

    return variables


def test_qt_opens_on_a_display_that_passed_the_check(x_display):
    assert run(f"{ASK}; {OPEN}", DISPLAY=x_display).split() == ["None", "xcb"]


def test_no_display_is_named_before_any_library(without):
    assert run(**without("libEGL.so.1")).startswith("There is no display")
    assert run(QT_QPA_PLATFORM="xcb").endswith("DISPLAY is not set.")


def test_a_dead_display_is_named():
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        dead = f"127.0.0.1:{refusing.getsockname()[1] - 6000}"
        assert f"DISPLAY={dead} does not answer" in run(DISPLAY=dead)


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "sudo apt-get install libxcb-icccm4 libxcb-keysyms1"),
        ("dnf", "sudo dnf install xcb-util-keysyms xcb-util-wm"),
        ("another", "hold libxcb-icccm.so.4, libxcb-keysyms.so.1."),
    ],
)
def test_missing_libraries_come_with_the_line_that_installs_them(
    x_display, without, manager, advice
):
    variables = without("libxcb-icccm.so.4", "libxcb-keysyms.so.1", manager=manager)
    assert run(DISPLAY=x_display, **variables).endswith(advice)


def test_offscreen_needs_qtguis_libraries_but_no_display_and_no_xcb(without):
    assert run(QT_QPA_PLATFORM="offscreen:option", **without("libxcb-cursor.so.0")) == "None"
    assert run(QT_QPA_PLATFORM="offscreen", **without("libEGL.so.1")).endswith("install libegl1")


def test_wayland_needs_no_xcb_and_falls_back_on_x(x_display, without, tmp_path):
    address = str(tmp_path / "w")
    assert "does not answer" in run(WAYLAND_DISPLAY=address)
    assert run(WAYLAND_DISPLAY=address, DISPLAY=x_display) == "None"
    assert run(WAYLAND_DISPLAY=address, QT_QPA_PLATFORM="wayland;offscreen") == "None"
    with socket.socket(socket.AF_UNIX) as compositor:
        compositor.bind(address)
        compositor.listen()
        assert run(WAYLAND_DISPLAY=address, **without("libxcb-cursor.so.0")) == "None"


def linked_by(file, bundled):
    listing = subprocess.check_output(["readelf", "-d", file], text=True)
    for name in re.findall(r"\(NEEDED\).*\[(.*)\]", listing):
        if (bundled / name).exists():
            yield from linked_by(bundled / name, bundled)
        elif not re.match(r"ld-|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.", name):
            yield name


@pytest.mark.parametrize("platform", ["offscreen", "xcb", "wayland"])
def test_the_lists_hold_every_library_that_the_wheel_links_to(platform):
    require("readelf")
    import PySide6

    qt = Path(PySide6.__file__).parent / "Qt"
    linked = set(linked_by(qt / "plugins" / "platforms" / f"libq{platform}.so", qt / "lib"))
    listed = display.GUI_LIBRARIES + display.PLATFORM_LIBRARIES.get(platform, ())
    assert "libEGL.so.1" in linked
    assert linked <= {need.file for need in listed}
