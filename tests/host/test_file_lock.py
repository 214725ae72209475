"""One owner of a folder at a time, whichever release the other is."""

import errno
import subprocess
import sys

import pytest

from exitbid_host.file_lock import InUse, lock_folder

RELEASED_SERVER = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], timeout=0)
try:
    database.execute("PRAGMA journal_mode = OFF")
    database.execute("BEGIN EXCLUSIVE")
    print("owner", flush=True)
except sqlite3.Error:
    print("kept out", flush=True)
sys.stdin.read()
"""


def released_server(folder):
    command = [sys.executable, "-c", RELEASED_SERVER, folder / "lock"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("read_only", [False, True])
def test_a_folder_has_one_owner_until_it_is_given_up(tmp_path, read_only):
    with lock_folder(tmp_path), pytest.raises(InUse):
        lock_folder(tmp_path, read_only=read_only)
    with lock_folder(tmp_path, read_only=read_only), pytest.raises(InUse):
        lock_folder(tmp_path)


def test_a_released_server_keeps_this_one_out(tmp_path):
    with released_server(tmp_path) as other:
        assert other.stdout.readline() == "owner\n"
        with pytest.raises(InUse):
            lock_folder(tmp_path)


def test_this_server_keeps_a_released_one_out(tmp_path):
    with lock_folder(tmp_path), released_server(tmp_path) as other:
        assert other.stdout.readline() == "kept out\n"


@pytest.mark.parametrize("cause", [errno.EACCES, 0], ids=["Windows", "Wine"])
def test_each_systems_refusal_means_in_use(tmp_path, monkeypatch, cause):
    def refuse(_):
        raise OSError(cause, "Refused")

    monkeypatch.setattr("exitbid_host.file_lock._lock", refuse)
    with pytest.raises(InUse):
        lock_folder(tmp_path)
