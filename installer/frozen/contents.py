"""Decides what goes into the frozen program, and what stays out."""

import re
from importlib.util import find_spec
from pathlib import Path, PurePath

OUR_PACKAGES = ("exitbid", "exitbid_engine", "exitbid_host", "exitbid_resources")
# pyqtgraph imports these by name. zoneinfo does the same, and only Windows would get its data.
IMPORTED_BY_NAME = ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets", "tzdata")
UNUSED_MODULES = (
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "numpy.f2py", "numpy.testing"),
    *("pkg_resources", "setuptools", "_distutils_hack", "tkinter", "curses", "readline"),
)
QT_LIBRARIES = (
    *("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "PrintSupport", "Svg", "Widgets"),
    *("WaylandClient", "XcbQpa"),
)
_QT_PLUGINS = {
    "iconengines": "svgicon",
    "imageformats": "svg",
    "platforminputcontexts": "compose|ibus",
    "platforms": "cocoa|offscreen|wayland|windows|xcb",
    "platformthemes": "xdgdesktopportal",
    "printsupport": ".",
    "styles": ".",
    "wayland-decoration-client": ".",
    "wayland-shell-integration": "xdg-shell",
}
_QT_LIBRARY = re.compile(r"(?:lib)?Qt6?(\w+)(?:\.so|\.dll|\.framework|$)")
# Small, and often absent from a desktop whose user may not install them. The system's own copy of
# any other library suits its drivers and fonts, and gets its security updates.
_CARRIED = re.compile(r"lib(python|xcb-(cursor|icccm|image|keysyms|render-util|util)\.)")
_SYSTEM_FOLDERS = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")


def our_modules() -> list[str]:
    """Every one, since screens and commands are imported by name."""
    return sorted(
        ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__")
        for folder in map(_folder_of, OUR_PACKAGES)
        for path in folder.rglob("*.py")
        if path.stem != "__main__"
    )


def our_data() -> list[tuple[str, str]]:
    """Each file that is not Python, with its folder in the program."""
    return [
        (str(path), str(path.parent.relative_to(folder.parent)))
        for folder in map(_folder_of, OUR_PACKAGES)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.suffix not in (".py", ".pyc")
    ]


def is_wanted(name: str, source: str) -> bool:
    """`name` is a file's place in the program, and `source` is where PyInstaller found it."""
    place = PurePath(name)
    if is_from_the_system(source):
        return bool(_CARRIED.match(place.name))
    if place.parts[0] == "PySide6" and "plugins" in place.parts:
        wanted = _QT_PLUGINS.get(place.parent.name)
        return bool(wanted and re.search(wanted, place.stem))
    if place.suffix == ".qm" or place.name == "opengl32sw.dll":
        return False
    libraries = [found[1] for part in place.parts if (found := _QT_LIBRARY.match(part))]
    return place.parts[0] == "pyqtgraph" or all(name in QT_LIBRARIES for name in libraries)


def is_from_the_system(source: str) -> bool:
    """Debian's Python keeps its own modules among the system's libraries."""
    return source.startswith(_SYSTEM_FOLDERS) and "/python3" not in source


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(package)
    return Path(spec.origin).parent
