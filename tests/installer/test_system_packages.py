import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from exitbid.doctor import display
from installer import system_packages

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux needs packages")

APT = [
    "apt-get update -qq",
    "apt-get install libxcb-icccm4 -qq --no-install-recommends --no-remove -y",
]
SUDO = 'shift; exec "$@"'


@pytest.fixture
def provide(tmp_path, monkeypatch):
    """A machine that lacks one library, and has only the stand-in programs given."""
    installed, log = tmp_path / "installed", tmp_path / "log"
    log.touch()
    (tmp_path / "env").symlink_to(shutil.which("env"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(display, "_loads", lambda name: "icccm" not in name or installed.exists())

    def run(*, user_id, manager="apt-get", sudo=None, works=True, with_tests=False):
        install = f'[ "$1" = install ] && : > {installed}' if works else "exit 100"
        scripts = {manager: f'echo {manager} "$@" >> {log}; {install}', "true": ":", "sudo": sudo}
        for name, script in scripts.items():
            if script:
                (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
                (tmp_path / name).chmod(0o755)
        monkeypatch.setattr(os, "geteuid", lambda: user_id)
        system_packages.provide(with_tests=with_tests)
        return log.read_text().splitlines()

    return run


@pytest.mark.parametrize(("user_id", "sudo"), [(0, None), (1000, SUDO)])
def test_root_or_sudo_without_a_password_installs_what_is_missing_once(
    provide, capfd, user_id, sudo
):
    provide(user_id=user_id, sudo=sudo)
    assert provide(user_id=user_id, sudo=sudo) == APT
    assert "are missing" not in capfd.readouterr().err


def test_fedora_gets_its_own_names(provide):
    assert provide(user_id=0, manager="dnf") == ["dnf install xcb-util-wm -y"]


@pytest.mark.parametrize(
    ("user_id", "sudo", "tried"), [(1000, None, []), (1000, "exit 1", []), (0, None, APT)]
)
def test_otherwise_the_one_line_is_printed(provide, capfd, user_id, sudo, tried):
    assert provide(user_id=user_id, sudo=sudo, works=False) == tried
    printed = capfd.readouterr()
    assert printed.err.endswith("\n  sudo apt-get update && sudo apt-get install libxcb-icccm4\n")
    assert printed.out == ""


def test_the_tests_get_their_tools_too(provide, capfd):
    installed = set(provide(user_id=0, with_tests=True)[-1].split())
    assert {"xvfb", "xdotool", "poppler-utils", "dbus", "gnome-keyring"} <= installed


def test_every_program_that_a_test_requires_is_provided():
    source = "".join(path.read_text("utf-8") for path in Path(__file__).parents[1].rglob("*.py"))
    calls = "".join(re.findall(r'\brequire\(("[^)]+")\)', source))
    required = set(re.findall(r'"([^"]+)"', calls)) - {"no-such-program"}
    assert {"Xvfb"} < required <= {need.file for need in system_packages._TEST_PROGRAMS}
