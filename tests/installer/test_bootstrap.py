"""Runs the real bootstrap, venv and pip on a stand-in project that needs no network."""

import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from exitbid.cli import main
from installer import environment
from installer.bootstrap import DEMONSTRATION
from installer.environment import Environment, SetUpFailed

ROOT = Path(__file__).parents[2]
BOOTSTRAP = ROOT / "installer" / "bootstrap.py"
PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import os, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    name, info = "stand_in-1-py3-none-any.whl", "stand_in-1.dist-info/"
    with zipfile.ZipFile(os.path.join(wheel_directory, name), "w") as wheel:
        wheel.writestr("stand_in.pth", os.path.abspath("client"))
        wheel.writestr(info + "METADATA", "Metadata-Version: 2.1\\nName: stand-in\\nVersion: 1\\n")
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr(info + "RECORD", "")
    return name
"""
ECHO = "import sys; print(__spec__.name, *sys.argv[1:], sep='|'); sys.exit(7)"


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout é"
    shutil.copytree(ROOT / "installer", folder / "installer")
    (package := folder / "client" / "exitbid").joinpath("doctor").mkdir(parents=True)
    for name in ("__init__.py", "doctor/__init__.py", "doctor/display.py"):
        shutil.copy(ROOT / "client" / "exitbid" / name, package / name)
    (package / "__main__.py").write_text(ECHO)
    (folder / "client" / "pytest.py").write_text(ECHO)
    (folder / "backend.py").write_text(BACKEND)
    (folder / "pyproject.toml").write_text(PROJECT)
    return folder


def start(checkout, *arguments, **variables):
    # An empty PATH holds no package manager, so the system is left alone.
    variables |= {"PATH": str(checkout / "nothing"), "PIP_NO_INDEX": "1", "PYTHONUTF8": "1"}
    command = [sys.executable, "-S", checkout / "installer" / "bootstrap.py", *arguments]
    return subprocess.run(command, env=variables, capture_output=True, encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks a display")
def test_a_checkout_is_set_up_once_and_again_only_after_a_change(checkout):
    (checkout / "backend.py").write_text("raise SystemExit(1)")
    failed = start(checkout)
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "run this again" in failed.stderr

    (checkout / "backend.py").write_text(BACKEND)
    first = start(checkout)
    assert (first.returncode, first.stdout) == (7, f"exitbid.__main__|{'|'.join(DEMONSTRATION)}\n")
    assert "There is no display" in first.stderr
    assert "tested versions" not in first.stderr

    second = start(checkout, "cmus", "my file.csv")
    assert second.stdout == "exitbid.__main__|cmus|my file.csv\n"
    assert "Installing" not in second.stderr

    tests = start(checkout, "test", "-k", "vault")
    assert re.fullmatch(r"pytest\|-n\|[2-8]\|-rfEs\|-k\|vault\n", tests.stdout)
    assert "Installing" in tests.stderr

    window = start(checkout, QT_QPA_PLATFORM="offscreen")
    assert window.stdout == "exitbid.__main__\n"
    assert "Installing" not in window.stderr

    (checkout / "installer" / "constraints.txt").write_text("stand-in==2\n")
    unpinned = start(checkout, "develop")
    assert (unpinned.returncode, unpinned.stdout) == (0, "")
    assert "Trying the newest versions" in unpinned.stderr


def test_the_demonstration_shows_several_rounds(capsys):
    assert main([*DEMONSTRATION, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["clearing_round"] >= 3


def test_a_folder_that_is_no_environment_is_left_alone(checkout, monkeypatch):
    monkeypatch.setattr(environment, "find_spec", lambda _: True)
    (checkout / ".venv").mkdir()
    (checkout / ".venv" / "bids.csv").touch()
    with pytest.raises(SetUpFailed, match="Move it away"):
        Environment(checkout).install(with_tests=False)
    assert [path.name for path in (checkout / ".venv").iterdir()] == ["bids.csv"]


def test_a_python_without_venv_is_told_the_package(checkout, monkeypatch):
    monkeypatch.setattr(environment, "find_spec", lambda name: name != "ensurepip")
    with pytest.raises(SetUpFailed, match=r"apt-get install python3\.\d+-venv"):
        Environment(checkout).install(with_tests=False)


def test_an_old_python_gets_as_far_as_a_clear_message(monkeypatch, capsys):
    tree = ast.parse(BOOTSTRAP.read_text(encoding="utf-8"), feature_version=(3, 6))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 12))
        with pytest.raises(SystemExit, match="2"):
            exec(compile(tree, BOOTSTRAP, "exec"), {})
    assert "needs Python 3.11 or newer" in capsys.readouterr().err


def test_every_dependency_has_a_plain_pin():
    def plain(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "installer" / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; .+)?", pin) for pin in pins)
    wanted = chain(project["dependencies"], *project["optional-dependencies"].values())
    assert set(map(plain, wanted)) <= set(map(plain, pins))


@pytest.mark.parametrize("machine", ["x86_64", "arm64"])
@pytest.mark.parametrize("system", ["darwin", "linux", "win32"])
def test_each_system_has_one_pin_for_each_dependency_and_it_is_above_the_floor(system, machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "installer" / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    here = {"sys_platform": system, "platform_machine": machine}
    pins = [pin for pin in pins if not pin.marker or pin.marker.evaluate(here)]
    for wanted in map(Requirement, project["dependencies"]):
        name = canonicalize_name(wanted.name)
        [[pinned]] = [pin.specifier for pin in pins if canonicalize_name(pin.name) == name]
        assert pinned.version in wanted.specifier, name
