"""The real packers, on a stand-in for the frozen program. installer/check.py tries the real one."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from exitbid.cli import OPENED_SUFFIXES
from exitbid.planning import repository
from exitbid_host.actions import invitations
from installer.environment import SetUpFailed
from installer.frozen import icons
from installer.frozen.notices import FILE_NAME as NOTICES
from installer.packages import downloads, windows
from tests.tools import require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="They use Debian's tools")

SUFFIXES = [invitations.SUFFIX, repository.SUFFIX]


@pytest.fixture
def work(tmp_path, qapp):
    icons.draw(tmp_path / "work" / "icons")
    (tmp_path / "work" / NOTICES).write_text("The notices")
    return tmp_path / "work"


@pytest.fixture
def dist(tmp_path):
    (inner := tmp_path / "my dist" / "exitbid" / "_internal").mkdir(parents=True)
    shutil.copy(shutil.which("true"), inner.parent / "exitbid")
    (inner / "library").write_text("part")
    return inner.parents[1]


@pytest.fixture
def packed(dist, work):
    require("dpkg-deb", "dpkg-shlibdeps")
    return downloads.pack(dist, work)


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


def test_the_deb_holds_only_the_program_and_runs_no_script(packed, tmp_path):
    output("dpkg-deb", "--raw-extract", packed[0], root := tmp_path / "root")
    assert {str(path.relative_to(root)) for path in root.rglob("*") if not path.is_dir()} == {
        "DEBIAN/control",
        *(f"opt/exitbid/{name}" for name in ("exitbid", "_internal/library", NOTICES)),
        "usr/bin/exitbid",
        "usr/share/applications/exitbid.desktop",
        "usr/share/doc/exitbid/copyright",
        "usr/share/icons/hicolor/256x256/apps/exitbid.png",
        "usr/share/icons/hicolor/scalable/apps/exitbid.svg",
        "usr/share/mime/packages/exitbid.xml",
    }
    assert output("dpkg-deb", "--field", packed[0], "Depends").startswith("libc6 (>= ")


def test_the_portable_copy_adds_itself_to_the_menu_and_leaves_it(packed, tmp_path):
    require("update-mime-database")
    with tarfile.open(packed[1]) as archive:
        archive.extractall(tmp_path / "my programs", filter="data")
    [folder] = (tmp_path / "my programs").iterdir()
    variables = {"HOME": str(tmp_path), "PATH": os.environ["PATH"]}
    entry = tmp_path / ".local" / "share" / "applications" / "exitbid.desktop"
    output(folder / "add-to-menu", env=variables)
    assert re.findall("(?m)^Exec=(.*)", entry.read_text()) == [f'"{folder}/exitbid" %f']
    assert Path(re.search("(?m)^Icon=(.*)", entry.read_text())[1]).exists()
    known = entry.parents[1] / "mime" / "globs2"
    types = dict(re.findall(r"(?m)^\d+:(.+):\*(.+)", known.read_text()))
    assert sorted(types.values()) == SUFFIXES
    assert f"MimeType={';'.join(sorted(types))};" in entry.read_text()
    output(folder / "add-to-menu", "--remove", env=variables)
    assert not entry.exists()
    assert "exitbid" not in known.read_text()


def test_windows_is_given_the_files_that_the_command_opens_and_gives_them_up():
    assert sorted(OPENED_SUFFIXES) == SUFFIXES
    script = Path(windows.__file__).with_name("exitbid.nsi").read_text(encoding="utf-8")
    given = re.findall(r"!insertmacro Associate (\S+) (\S+)", script)
    assert [suffix for suffix, _ in given] == SUFFIXES
    assert re.findall(r"!insertmacro Dissociate (\S+) (\S+)", script) == given


def test_the_checksums_cover_each_download(packed, dist):
    checked = output("sha256sum", "--check", "SHA256SUMS", cwd=dist, env=os.environ | {"LANG": "C"})
    assert checked.splitlines() == [f"{path.name}: OK" for path in packed[:2]]


def test_a_download_of_100_mb_fails_the_build(tmp_path):
    with (path := tmp_path / "large.deb").open("wb") as file:
        file.truncate(100_000_000)
    with pytest.raises(SetUpFailed, match="not under 100 MB"):
        downloads.write_checksums([path], tmp_path / "SHA256SUMS")


def test_the_windows_installer_compiles_and_every_program_is_signed(
    dist, work, tmp_path, monkeypatch
):
    require("makensis")
    for name in ("exitbid.exe", "exitbidw.exe"):
        (dist / "exitbid" / name).write_text("program")
    (signer := tmp_path / "sign").write_text(f'echo "$1" >> {tmp_path}/signed')
    monkeypatch.setenv("EXITBID_SIGN_COMMAND", f"sh {signer}")
    installer, archive = windows.pack(dist / "exitbid", work / "icons", dist)
    assert b'level="asInvoker"' in installer.read_bytes()
    assert "exitbid/exitbidw.exe" in zipfile.ZipFile(archive).namelist()
    signed = [Path(line).name for line in (tmp_path / "signed").read_text().splitlines()]
    *programs, _uninstaller, last = signed
    assert (programs, last) == (["exitbid.exe", "exitbidw.exe"], installer.name)
