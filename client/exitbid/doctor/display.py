"""Says why Qt could not open a window, before Qt aborts the process for it.

The installer imports this before anything is installed, so it needs the standard library alone.
"""

import ctypes
import os
import sys
from collections.abc import Sequence
from shutil import which
from typing import NamedTuple


class Dependency(NamedTuple):
    """A library or a program, and the package that holds it on Debian and on Fedora."""

    file: str
    apt: str
    dnf: str


# What PySide6's wheel links to directly. A test compares these with the wheel itself.
GUI_LIBRARIES = (
    Dependency("libEGL.so.1", "libegl1", "libglvnd-egl"),
    Dependency("libGL.so.1", "libgl1", "libglvnd-glx"),
    Dependency("libX11.so.6", "libx11-6", "libX11"),
    Dependency("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    Dependency("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Dependency("libfreetype.so.6", "libfreetype6", "freetype"),
    Dependency("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Dependency("libgthread-2.0.so.0", "libglib2.0-0", "glib2"),
    Dependency("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Dependency("libz.so.1", "zlib1g", "zlib"),
    Dependency("libzstd.so.1", "libzstd1", "libzstd"),
)
PLATFORM_LIBRARIES = {
    "xcb": (
        Dependency("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
        Dependency("libxcb.so.1", "libxcb1", "libxcb"),
        Dependency("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        Dependency("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        Dependency("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        Dependency("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        Dependency("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        Dependency("libxcb-render.so.0", "libxcb-render0", "libxcb"),
        Dependency("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        Dependency("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        Dependency("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
        Dependency("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        Dependency("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        Dependency("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
        Dependency("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
        Dependency("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ),
    "wayland": (
        Dependency("libwayland-client.so.0", "libwayland-client0", "libwayland-client"),
        Dependency("libwayland-cursor.so.0", "libwayland-cursor0", "libwayland-cursor"),
    ),
}
# Without it Qt starts, but finds no printer.
PRINTING = Dependency("libcups.so.2", "libcups2", "cups-libs")
FONT = Dependency("DejaVuSans.ttf", "fonts-dejavu-core", "dejavu-sans-fonts")
NO_DISPLAY = "There is no display to open a window on"
_DISPLAY_VARIABLES = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}


def display_problem() -> str | None:
    """A message for the user, or None if Qt can start. It loads only what Qt would load next."""
    if sys.platform != "linux":
        return None
    problems = []
    for platform in platforms():
        problem = _problem_on(platform)
        if problem is None:
            return None
        problems.append(problem)
    if problems:
        return problems[-1]
    return f"{NO_DISPLAY}: DISPLAY and WAYLAND_DISPLAY are not set."


def missing(libraries: Sequence[Dependency]) -> list[Dependency]:
    return [library for library in libraries if not _loads(library.file)]


def package_manager() -> str | None:
    return next((name for name in ("apt-get", "dnf") if which(name)), None)


def install_command(needs: Sequence[Dependency], manager: str) -> list[str]:
    packages = sorted({need.dnf if manager == "dnf" else need.apt for need in needs})
    return [manager, "install", *packages]


def install_advice(needs: Sequence[Dependency]) -> str:
    manager = package_manager()
    if manager is None:
        return f"Install the packages that hold {', '.join(need.file for need in needs)}."
    refresh = "sudo apt-get update && " if manager == "apt-get" else ""
    return f"Install them with:\n  {refresh}sudo {' '.join(install_command(needs, manager))}"


def platforms() -> list[str]:
    """Qt's platform plugins in the order that it tries them. The variable is "a:option;b"."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        names = [entry.partition(":")[0].lower() for entry in chosen.split(";") if entry]
        return ["wayland" if name.startswith("wayland") else name for name in names]
    if sys.platform != "linux":
        # An X server on Windows or macOS sets DISPLAY, and Qt takes no notice.
        return []
    return [name for name, variable in _DISPLAY_VARIABLES.items() if os.environ.get(variable)]


def _problem_on(platform: str) -> str | None:
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        return f"{NO_DISPLAY}: DISPLAY is not set."
    if absent := missing(GUI_LIBRARIES + PLATFORM_LIBRARIES.get(platform, ())):
        return f"The window needs system libraries that are missing. {install_advice(absent)}"
    answers = {"xcb": _x_answers, "wayland": _wayland_answers}.get(platform)
    if answers is None or answers():
        return None
    variable = _DISPLAY_VARIABLES[platform]
    return (
        f"{NO_DISPLAY}: {variable}={os.environ.get(variable, '')} "
        "does not answer, or does not let this user in."
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _wayland_answers() -> bool:
    if "WAYLAND_SOCKET" in os.environ:
        return True  # A connection made for this process, which a trial would use up.
    wayland = ctypes.CDLL("libwayland-client.so.0")
    wayland.wl_display_connect.restype = ctypes.c_void_p
    connection = wayland.wl_display_connect(None)
    if connection:
        wayland.wl_display_disconnect(ctypes.c_void_p(connection))
    return bool(connection)
