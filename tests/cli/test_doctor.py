import json
import os
import subprocess
import sys
import zipfile
from collections import namedtuple

import pytest

from exitbid.doctor import probes
from exitbid.doctor.findings import Status
from tests.doctor.test_display import x_display as x_display
from tests.ui.user import PATIENCE_MS

CHECKS = ["window", "printing", "keyring", "time-zones", "solver", "data-folder"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks a display")


def doctor(*words, lacking=(), **variables):
    """In a new process, in which the modules named in `lacking` cannot be imported."""
    script = f"import sys; sys.modules.update(dict.fromkeys({lacking!r})); import exitbid.__main__"
    command = [sys.executable, "-c", script, "doctor", *map(str, words)]
    variables = os.environ | {"DISPLAY": "", "WAYLAND_DISPLAY": ""} | variables
    timeout = PATIENCE_MS / 1000
    return subprocess.run(command, env=variables, capture_output=True, text=True, timeout=timeout)


def checks(ran):
    report = json.loads(ran.stdout)
    assert report["ok"] == (ran.returncode == 0)
    assert [each["name"] for each in report["checks"]] == CHECKS
    assert all(bool(each["remedy"]) == (each["status"] != "ok") for each in report["checks"])
    return {each["name"]: each for each in report["checks"]}


def failed(ran):
    assert ran.returncode == 1
    return {name: each for name, each in checks(ran).items() if each["status"] == "failed"}


@linux_only
def test_a_sound_computer_passes_and_nothing_is_stored(x_display, tmp_path):
    ran = doctor("--json", DISPLAY=x_display, QT_QPA_PLATFORM="", EXITBID_HOME=f"{tmp_path}/a/b")
    assert ran.returncode == 0
    assert "xcb" in checks(ran)["window"]["text"]
    assert not list(tmp_path.iterdir())


@linux_only
def test_no_display_is_no_failure_and_a_bundle_is_written(tmp_path):
    ran = doctor("--bundle", tmp_path / "help.zip", QT_QPA_PLATFORM="")
    assert ran.returncode == 0
    assert "Window       Look at this  There is no display" in ran.stdout
    assert "PDF files can be written" in ran.stdout
    with zipfile.ZipFile(tmp_path / "help.zip") as bundle:
        report = json.loads(bundle.read("report.json"))
    assert report["format"] == 1
    assert list(report) == ["format", "ok", "version", "frozen", "python", "system", "checks"]


def test_each_lost_part_is_named_and_the_rest_are_still_checked():
    found = failed(doctor("--json", lacking=("highspy", "keyring", "PySide6")))
    assert list(found) == ["window", "printing", "keyring", "solver"]
    assert "highspy" in found["solver"]["text"]


def test_it_runs_with_no_time_zones():
    found = failed(doctor("--json", lacking=("tzdata",), PYTHONTZPATH=""))
    assert "Europe/London" in found["time-zones"]["text"]


@linux_only
def test_a_missing_library_is_named_with_its_package(tmp_path):
    for name in ("libEGL.so.1", "apt-get"):
        (tmp_path / name).touch(mode=0o755)
    found = failed(doctor("--json", LD_LIBRARY_PATH=str(tmp_path), PATH=str(tmp_path)))
    assert found["window"]["remedy"].endswith("sudo apt-get install libegl1")


def test_a_missing_platform_is_reported_where_qt_would_abort():
    found = failed(doctor("--json", QT_QPA_PLATFORM="teletype"))
    assert found["window"]["text"] == "Qt has no plug-in for teletype."


def test_a_data_folder_that_cannot_be_made_fails(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("EXITBID_HOME", str(tmp_path / "file" / "data"))
    finding = probes.probe_data_folder()
    assert finding.status is Status.FAILED
    assert "EXITBID_HOME" in finding.remedy


def test_a_nearly_full_disk_gets_a_warning(monkeypatch):
    usage = namedtuple("Usage", "free")(probes.LEAST_FREE_BYTES - 1)
    monkeypatch.setattr(probes.shutil, "disk_usage", lambda _: usage)
    assert probes.probe_data_folder().status is Status.WARNING
