# PyInstaller's recipe for the one-folder program. installer/build.py runs it.
import os
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

HERE = Path(SPECPATH)
sys.path.append(str(HERE.parents[1]))

from exitbid import __version__
from installer.frozen import contents, icons, notices

WORK = Path(workpath).parent
ICONS = WORK / "icons"
icons.draw(ICONS)

found = Analysis(
    [str(HERE / "launch.py")],
    hiddenimports=[*contents.our_modules(), *contents.IMPORTED_BY_NAME],
    datas=contents.our_data() + collect_data_files("tzdata"),
    excludes=list(contents.UNUSED_MODULES),
)
if lost := set(contents.our_modules()) - {name for name, _, _ in found.pure}:
    raise SystemExit(f"These modules could not be frozen: {', '.join(sorted(lost))}")

files = [entry for entry in found.binaries + found.datas if contents.is_wanted(*entry[:2])]
sources = [source for _, source, _ in files + found.pure + found.scripts]
(WORK / notices.FILE_NAME).write_text(notices.gather(sources), encoding="utf-8")
files.append((notices.FILE_NAME, str(WORK / notices.FILE_NAME), "DATA"))
modules = PYZ(found.pure)


def program(name, *, console):
    return EXE(
        modules,
        found.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ICONS / "exitbid.ico") if sys.platform == "win32" else None,
        upx=False,
        codesign_identity=os.environ.get("EXITBID_CODESIGN_IDENTITY"),
    )


# A macOS app prints to the terminal that starts it. A Windows program either always has a console
# or never does, so Windows gets a second one for the window, as Python has pythonw.exe.
programs = [program("exitbid", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("exitbidw", console=False))
folder = COLLECT(*programs, files, name="exitbid", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Exitbid.app",
        icon=str(ICONS / "exitbid.icns"),
        version=__version__,
        bundle_identifier=os.environ.get("EXITBID_BUNDLE_ID", "invalid.example.exitbid"),
        info_plist={
            "LSApplicationCategoryType": "public.app-category.business",
            # What the pinned wheels of Qt and NumPy need.
            "LSMinimumSystemVersion": "14.0",
            "NSHighResolutionCapable": True,
        },
    )
