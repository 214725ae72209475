"""Installs the Linux packages that Qt and the tests need, or prints the line that does."""

import os
import sys
from pathlib import Path
from shutil import which

from exitbid import display
from exitbid.display import Need
from installer.environment import say, succeeds

# Without it Qt starts, but finds no printer.
_PRINTING = Need("libcups.so.2", "libcups2", "cups-libs")
_TEST_PROGRAMS = (
    Need("Xvfb", "xvfb", "xorg-x11-server-Xvfb"),
    Need("dbus-daemon", "dbus", "dbus-daemon"),
    Need("dbus-run-session", "dbus", "dbus-daemon"),
    Need("gnome-keyring-daemon", "gnome-keyring", "gnome-keyring"),
    Need("openbox", "openbox", "openbox"),
    Need("pdftotext", "poppler-utils", "poppler-utils"),
    Need("readelf", "binutils", "binutils"),
    Need("xauth", "xauth", "xorg-x11-xauth"),
    Need("xdotool", "xdotool", "xdotool"),
)
_TEST_FONT = Need("DejaVuSans.ttf", "fonts-dejavu-core", "dejavu-sans-fonts")


def provide(*, with_tests: bool) -> None:
    """Never fails: the commands that draw nothing work without any of these."""
    if sys.platform != "linux" or not (needs := _lacking(with_tests)):
        return
    manager, as_root = display.package_manager(), _as_root()
    if manager and as_root is not None:
        _install(needs, manager, as_root)
        needs = _lacking(with_tests)
    if needs:
        user = "some tests need" if with_tests else "the window or printing needs"
        say(f"System packages that {user} are missing. {display.install_advice(needs)}")


def _lacking(with_tests: bool) -> list[Need]:
    libraries = [*display.GUI_LIBRARIES, *display.PLATFORM_LIBRARIES["xcb"], _PRINTING]
    if with_tests or os.environ.get("WAYLAND_DISPLAY"):
        libraries += display.PLATFORM_LIBRARIES["wayland"]
    needs = display.missing(libraries)
    if with_tests:
        needs += [program for program in _TEST_PROGRAMS if not which(program.file)]
        if not any(Path("/usr/share/fonts").rglob(_TEST_FONT.file)):
            needs.append(_TEST_FONT)
    return needs


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root with no password, if anything does."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    return ["sudo", "-n"] if succeeds(["sudo", "-n", "true"], silently=True) else None


def _install(needs: list[Need], manager: str, as_root: list[str]) -> None:
    command = display.install_command(needs, manager)
    say(f"Installing system packages: {' '.join(command)}")
    if manager == "apt-get":
        as_root = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive"]
        # One stale source fails the update, and need not stop the install.
        succeeds([*as_root, "apt-get", "update", "-qq"])
        command += ["-qq", "--no-install-recommends", "--no-remove"]
    succeeds([*as_root, *command, "-y"])
