"""Installs the Linux packages that Qt and the tests need, or prints the line that does."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import which

from exitbid.doctor import display
from exitbid.doctor.display import Dependency
from installer.environment import say, succeeds

_BUILD_PROGRAMS = (
    Dependency("dpkg-deb", "dpkg", "dpkg"),
    Dependency("dpkg-shlibdeps", "dpkg-dev", "dpkg-dev"),
    Dependency("objdump", "binutils", "binutils"),
)
_TEST_PROGRAMS = (
    *_BUILD_PROGRAMS,
    Dependency("Xvfb", "xvfb", "xorg-x11-server-Xvfb"),
    Dependency("dbus-daemon", "dbus", "dbus-daemon"),
    Dependency("dbus-run-session", "dbus", "dbus-daemon"),
    Dependency("dbus-send", "dbus", "dbus-tools"),
    Dependency("gnome-keyring-daemon", "gnome-keyring", "gnome-keyring"),
    Dependency("makensis", "nsis", "mingw32-nsis"),
    Dependency("openbox", "openbox", "openbox"),
    Dependency("pdftoppm", "poppler-utils", "poppler-utils"),
    Dependency("pdftotext", "poppler-utils", "poppler-utils"),
    Dependency("readelf", "binutils", "binutils"),
    Dependency("update-mime-database", "shared-mime-info", "shared-mime-info"),
    Dependency("xauth", "xauth", "xorg-x11-xauth"),
    Dependency("xdotool", "xdotool", "xdotool"),
)


def provide(*, with_tests: bool) -> None:
    """Never fails: the commands that draw nothing work without any of these."""
    if with_tests:
        _provide("some tests need", _lacking_for_tests)
    else:
        wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
        _provide("the window or printing needs", lambda: _libraries(wayland=wayland))


def provide_for_building() -> None:
    _provide("the build needs", _lacking_for_building)


def _provide(user: str, lacking: Callable[[], list[Dependency]]) -> None:
    if sys.platform != "linux" or not lacking():
        return
    manager, as_root = display.package_manager(), _as_root()
    if manager and as_root is not None:
        with _alone():
            if needs := lacking():
                _install(needs, manager, as_root)
    if needs := lacking():
        say(f"System packages that {user} are missing. {display.install_advice(needs)}")


@contextmanager
def _alone() -> Iterator[None]:
    """A build and a bootstrap may run at once, and apt would turn the second away."""
    with Path(__file__).open("rb") as file:
        if sys.platform == "linux":
            import fcntl

            # A network drive may have no locks.
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _lacking_for_building() -> list[Dependency]:
    needs = _libraries(wayland=True) + _absent(_BUILD_PROGRAMS)
    if sys.base_prefix == "/usr":
        # The system's Python comes without the shared library that a frozen program runs on.
        library = f"libpython3.{sys.version_info.minor}"
        needs += display.missing([Dependency(f"{library}.so.1.0", library, "python3-libs")])
    return needs


def _lacking_for_tests() -> list[Dependency]:
    has_font = any(Path("/usr/share/fonts").rglob(display.FONT.file))
    return _libraries(wayland=True) + _absent(_TEST_PROGRAMS) + ([] if has_font else [display.FONT])


def _libraries(*, wayland: bool) -> list[Dependency]:
    libraries = [*display.GUI_LIBRARIES, *display.PLATFORM_LIBRARIES["xcb"], display.PRINTING]
    return display.missing(
        [*libraries, *(display.PLATFORM_LIBRARIES["wayland"] if wayland else ())]
    )


def _absent(programs: Iterable[Dependency]) -> list[Dependency]:
    return [program for program in programs if not which(program.file)]


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root with no password, if anything does."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    return ["sudo", "-n"] if succeeds(["sudo", "-n", "true"], silently=True) else None


def _install(needs: list[Dependency], manager: str, as_root: list[str]) -> None:
    command = display.install_command(needs, manager)
    say(f"Installing system packages: {' '.join(command)}")
    if manager == "apt-get":
        as_root = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive"]
        # One stale source fails the update, and need not stop the install.
        succeeds([*as_root, "apt-get", "update", "-qq"])
        command += ["-qq", "--no-install-recommends", "--no-remove"]
    succeeds([*as_root, *command, "-y"])
