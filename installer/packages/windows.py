"""The per-user installer and the portable archive."""

import os
import shutil
import subprocess
from pathlib import Path

from exitbid import __version__
from installer.environment import SetUpFailed, run

_SCRIPT = Path(__file__).with_name("exitbid.nsi")
_USUAL_FOLDER = r"C:\Program Files (x86)\NSIS"


def pack(program: Path, icons: Path, dist: Path) -> list[Path]:
    """`EXITBID_SIGN_COMMAND` signs the file whose name is put after it."""
    stem = dist / f"exitbid-{__version__}-windows"
    installer = Path(f"{stem}-setup.exe")
    defined = {
        "VERSION": __version__,
        "PROGRAM": program,
        "ICON": icons / "exitbid.ico",
        "TARGET": installer,
    }
    if signer := os.environ.get("EXITBID_SIGN_COMMAND"):
        defined["SIGN"] = signer
        for executable in sorted(program.glob("*.exe")):
            subprocess.run(f'{signer} "{executable}"', shell=True, check=True)
    run(_makensis(), "-V2", "-WX", *(f"-D{name}={text}" for name, text in defined.items()), _SCRIPT)
    archive = shutil.make_archive(str(stem), "zip", program.parent, program.name)
    return [installer, Path(archive)]


def _makensis() -> str:
    if found := shutil.which("makensis") or shutil.which("makensis", path=_USUAL_FOLDER):
        return found
    raise SetUpFailed("The installer needs NSIS 3.08 or newer. Install it, and run this again.")
