"""The server as a child process."""

import socket
import subprocess
import sys

import pytest

from exitbid.rehearsal.team import process
from exitbid.rehearsal.team.network import free_port
from exitbid.rehearsal.team.pace import MINUTES, plan_for
from exitbid_host.deploy import admin
from exitbid_host.file_lock import InUse, lock_folder
from tests.host.helpers import refused
from tests.servers import create_folder, wait_until

PARENT = """
import sys
from pathlib import Path
from exitbid.rehearsal.team.process import ServerProcess
server = ServerProcess(Path(sys.argv[1]), "127.0.0.1")
print("serving", flush=True)
sys.stdin.read()
"""


def is_free(folder):
    """The lock goes only with the process that holds it."""
    try:
        lock_folder(folder).close()
    except InUse:
        return False
    return True


def test_the_server_ends_when_its_parent_is_killed(tmp_path):
    create_folder(folder := tmp_path / "a server’s folder")
    admin.remember_port(folder, port := free_port(admin.LOOPBACK))
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", PARENT, folder], stdin=pipe, stdout=pipe
    ) as parent:
        assert parent.stdout.readline().strip() == b"serving"
        assert not is_free(folder)
        parent.kill()
    wait_until(lambda: is_free(folder))
    socket.create_server((admin.LOOPBACK, port)).close()


def test_a_child_that_dies_without_a_report_is_explained(tmp_path, monkeypatch):
    command = [sys.executable, "-c", "raise SystemExit('Blocked by policy')"]
    monkeypatch.setattr(process, "serve_command", lambda *_: command)
    with refused("server-stopped") as caught:
        process.ServerProcess(tmp_path, admin.LOOPBACK)
    assert str(caught.value).endswith("It said: Blocked by policy")


def test_the_frozen_window_starts_the_program_that_has_a_console(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "exitbidw.exe"))
    command = process.serve_command(tmp_path, admin.LOOPBACK)
    assert command[:3] == [str(tmp_path / "exitbid.exe"), "host", "serve"]


@pytest.mark.parametrize("round_count", [1, 7, 15, 30])
def test_each_pace_takes_about_as_long_as_it_says(round_count):
    for minutes in MINUTES:
        plan = plan_for(minutes, round_count)
        assert (plan.round_ms + plan.recess_ms) * round_count == pytest.approx(
            minutes * 60_000, 0.05
        )
