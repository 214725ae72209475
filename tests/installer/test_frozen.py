import re
import runpy
import sys
from importlib import metadata
from pathlib import Path

import httpx
import numpy
import PySide6
import pytest

from installer.frozen import contents, notices

ROOT = Path(__file__).parents[2]


def test_modules_that_are_imported_by_name_and_resources_are_found():
    assert {"exitbid.cli.doctor", "exitbid.ui.live.screen"} < set(contents.our_modules())
    held = {Path(folder, Path(file).name) for file, folder in contents.our_data()}
    assert Path("exitbid_resources/icons/exitbid.svg") in held


def test_no_part_of_qt_that_the_client_uses_is_left_out():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("client/**/*.py"))
    used = set(re.findall(r"PySide6\.Qt(\w+)", source))
    assert {"Widgets"} < used <= set(contents.QT_LIBRARIES)
    assert not {f"PySide6.Qt{name}" for name in used} & set(contents.UNUSED_MODULES)


@pytest.mark.parametrize(
    ("name", "is_wanted"),
    [
        ("PySide6/Qt/plugins/platforms/libqwayland.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/Qt/plugins/tls/libqopensslbackend.so", False),
        ("PySide6/Qt6PrintSupport.dll", True),
        ("PySide6/Qt6Network.dll", False),
        ("PySide6/Qt/lib/QtSvg.framework/Versions/A/QtSvg", True),
        ("PySide6/Qt/lib/QtQuick.framework/Resources/Info.plist", False),
        ("libQt6Qml.so.6", False),
        ("PySide6/Qt/lib/libicudata.so.73", True),
        ("PySide6/Qt/translations/qt_de.qm", False),
    ],
)
def test_unused_parts_of_qt_are_left_out_on_each_system(name, is_wanted):
    assert contents.is_wanted(name, f"/build/{name}") == is_wanted


@pytest.mark.parametrize(
    ("source", "is_wanted"),
    [
        ("/lib/x86_64-linux-gnu/libxcb-cursor.so.0", True),
        ("/usr/lib/x86_64-linux-gnu/libpython3.11.so.1.0", True),
        ("/usr/lib/python3.11/lib-dynload/_ssl.so", True),
        ("/lib/x86_64-linux-gnu/libssl.so.3", False),
        ("/lib/x86_64-linux-gnu/libstdc++.so.6", False),
    ],
)
def test_few_of_the_systems_libraries_are_carried(source, is_wanted):
    assert contents.is_wanted(Path(source).name, source) == is_wanted


def test_the_notices_quote_what_is_frozen_and_nothing_else():
    text = notices.gather([httpx.__file__, numpy.__file__, PySide6.__file__])
    [licence] = [file for file in metadata.files("httpx") if "LICENSE" in file.name]
    assert licence.read_text().strip() in text
    assert f"numpy {numpy.__version__}" in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text
    assert "You may replace these libraries" in text
    assert "pytest" not in text


def test_a_distribution_with_no_licence_fails_the_build(tmp_path, monkeypatch):
    (info := tmp_path / "bare-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: bare\nVersion: 1\n")
    (info / "RECORD").write_text("bare.py,,\n")
    (tmp_path / "bare.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(notices.NoLicence, match="bare 1"):
        notices.gather([str(tmp_path / "bare.py")])


def test_the_program_runs_with_no_console(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["exitbidw", "isem", "clear", "--auction", "isem-example"])
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    with pytest.raises(SystemExit) as ended:
        runpy.run_path(str(ROOT / "installer" / "frozen" / "launch.py"))
    for stream in (sys.stdout, sys.stderr):
        stream.close()
    assert ended.value.code == 0
