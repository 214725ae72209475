"""The disk image that holds Exitbid.app, which PyInstaller has made and signed."""

import os
import platform
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from exitbid import __version__
from installer.environment import run


def pack(app: Path, notices: Path, dist: Path) -> list[Path]:
    image = dist / f"exitbid-{__version__}-macos-{platform.machine()}.dmg"
    with TemporaryDirectory() as scratch:
        # Unlike a plain copy, ditto keeps the signatures in extended attributes.
        run("ditto", app, Path(scratch, app.name))
        shutil.copy(notices, scratch)
        Path(scratch, "Applications").symlink_to("/Applications")
        layout = ("-volname", "Exitbid", "-format", "ULMO", "-srcfolder", scratch)
        run("hdiutil", "create", *layout, image)
    if identity := os.environ.get("EXITBID_CODESIGN_IDENTITY"):
        run("codesign", "--sign", identity, "--timestamp", image)
    if profile := os.environ.get("EXITBID_NOTARY_PROFILE"):
        run("xcrun", "notarytool", "submit", image, "--keychain-profile", profile, "--wait")
        run("xcrun", "stapler", "staple", image)
    return [image]
