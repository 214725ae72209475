"""The .deb and the portable archive."""

import os
import platform
import shutil
import subprocess
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from exitbid import __version__
from exitbid.doctor import display
from installer.environment import run
from installer.frozen.notices import FILE_NAME as NOTICES

_HERE = Path(__file__).parent
# dpkg insists on the field. The domain is reserved, and reaches nobody.
_NO_MAINTAINER = "Exitbid <exitbid@example.invalid>"
_CONTROL = """\
Package: exitbid
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {size_kib}
Depends: {depends}
Recommends: {font}
Suggests: gnome-keyring
Section: misc
Priority: optional
Description: desktop client for bidding in electricity capacity auctions
 Rehearse, plan and bid in descending-clock and sealed-bid capacity auctions.
 It does not connect to the official auction.
"""


def pack(program: Path, icons: Path, dist: Path) -> list[Path]:
    return [deb(program, icons, dist), archive(program, icons, dist)]


def archive(program: Path, icons: Path, dist: Path) -> Path:
    top = f"exitbid-{__version__}"
    target = dist / f"{top}-linux-{platform.machine()}.tar.xz"
    with tarfile.open(target, "w:xz", preset=3) as packed:
        packed.add(program, top, filter=_owned_by_root)
        for_the_menu = (_HERE / name for name in ("add-to-menu", "exitbid.desktop", "exitbid.xml"))
        for extra in (*for_the_menu, icons / "exitbid.svg"):
            packed.add(extra, f"{top}/{extra.name}", filter=_owned_by_root)
    return target


def deb(program: Path, icons: Path, dist: Path) -> Path:
    """It has no maintainer scripts, so it cannot touch anybody's data."""
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    target = dist / f"exitbid_{__version__}_{architecture}.deb"
    with TemporaryDirectory() as scratch:
        root = Path(scratch, "debian", "exitbid")
        _lay_out(program, icons, root)
        files = [path for path in root.rglob("*") if path.is_file() and not path.is_symlink()]
        (root / "DEBIAN").mkdir()
        control = _CONTROL.format(
            version=__version__,
            architecture=architecture,
            maintainer=os.environ.get("EXITBID_MAINTAINER", _NO_MAINTAINER),
            size_kib=sum(path.stat().st_size for path in files) // 1024,
            depends=_depends(root, files),
            font=display.FONT.apt,
        )
        (root / "DEBIAN" / "control").write_text(control, encoding="utf-8")
        run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", root, target)
    return target


def _lay_out(program: Path, icons: Path, root: Path) -> None:
    shutil.copytree(program, root / "opt" / "exitbid", symlinks=True)
    shared = {
        "applications/exitbid.desktop": _HERE / "exitbid.desktop",
        "doc/exitbid/copyright": program / NOTICES,
        "icons/hicolor/256x256/apps/exitbid.png": icons / "exitbid.png",
        "icons/hicolor/scalable/apps/exitbid.svg": icons / "exitbid.svg",
        "mime/packages/exitbid.xml": _HERE / "exitbid.xml",
    }
    for name, source in shared.items():
        (target := root / "usr" / "share" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    (root / "usr" / "bin").mkdir()
    (root / "usr" / "bin" / "exitbid").symlink_to("/opt/exitbid/exitbid")


def _depends(root: Path, files: list[Path]) -> str:
    """What the binaries really link to. dpkg-shlibdeps wants to run in a source package."""
    (root.parent / "control").write_text("Source: exitbid\n\nPackage: exitbid\nArchitecture: any\n")
    binaries = list(filter(_is_binary, files))
    folders = sorted({f"-l{path.parent}" for path in binaries})
    command = ["dpkg-shlibdeps", "-O", "--warnings=0", "--ignore-missing-info", *folders]
    found = subprocess.check_output([*command, *binaries], cwd=root.parents[1], text=True)
    return found.strip().removeprefix("shlibs:Depends=")


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _owned_by_root(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "root", "root"
    return member
