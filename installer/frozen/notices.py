"""Gathers the licences of all that is frozen, from the distributions that it came from."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from installer.frozen.contents import is_from_the_system

FILE_NAME = "THIRD-PARTY-NOTICES.txt"

_TEXTS = Path(__file__).with_name("licences")
# Their wheels hold no licence text.
_QT = ("pyside6_essentials", "shiboken6")
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")


class NoLicence(Exception):
    """Something would be shipped without its notice."""


def gather(sources: Iterable[str]) -> str:
    """`sources` are the files that PyInstaller took."""
    paths = sorted(set(sources))
    used = _distributions_of(paths)
    qt_version = metadata.version("PySide6_Essentials")
    contents = "\n".join(f"  {each.name} {each.version}: {_licence_name(each)}" for each in used)
    sections = [
        f"Exitbid includes the software below, each part under its own licence.\n\n{contents}",
        _section("Qt and PySide6", _read(_TEXTS / "qt.txt").format(version=qt_version)),
        *(_section(path.stem, _read(path)) for path in sorted(_TEXTS.glob("qt-*.txt"))),
        _section(f"Python {sys.version.split()[0]}", _python_licence()),
        *(_notice(each) for each in used if _key(each) not in _QT),
        *_system_notices(filter(is_from_the_system, paths)),
    ]
    return "\n\n".join(sections) + "\n"


def _distributions_of(paths: list[str]) -> list[metadata.Distribution]:
    taken = set(map(os.path.normcase, map(os.path.normpath, paths)))

    def is_used(distribution: metadata.Distribution) -> bool:
        files = (os.path.normpath(file.locate()) for file in distribution.files or ())
        return not taken.isdisjoint(map(os.path.normcase, files))

    found = {_key(each): each for each in metadata.distributions() if is_used(each)}
    return [found[key] for key in sorted(found) if key != "exitbid"]


def _notice(distribution: metadata.Distribution) -> str:
    files = [file for file in distribution.files or () if file.parts[0].endswith(".dist-info")]
    texts = [
        f"--- {'/'.join(file.parts[1:])}\n\n{_read(Path(file.locate()))}"
        for file in files
        if _LICENCE_FILE.search("/".join(file.parts[1:]))
    ]
    if not texts:
        raise NoLicence(f"{distribution.name} {distribution.version} holds no licence file.")
    bills = [Path(file.locate()) for file in files if file.match("sboms/*.json")]
    if parts := sorted({line for bill in bills for line in _components(bill)}):
        texts.append("\n".join(["--- Its bill of materials lists\n", *parts]))
    return _section(f"{distribution.name} {distribution.version}", "\n\n".join(texts))


def _components(bill: Path) -> Iterator[str]:
    """What a CycloneDX file says is compiled in, such as Rust crates."""
    for part in json.loads(_read(bill)).get("components", ()):
        names = [
            each.get("expression") or each["license"].get("id") or each["license"]["name"]
            for each in part.get("licenses", ())
        ]
        yield f"{part['name']} {part.get('version', '')}: {', '.join(names) or 'not stated'}"


def _system_notices(libraries: Iterable[str]) -> Iterator[str]:
    for package in sorted(set(map(_debian_package, libraries))):
        yield _section(package, _read(Path("/usr/share/doc", package, "copyright")))


def _debian_package(library: str) -> str:
    pattern = f"*/{Path(library).resolve().name}"
    owner = subprocess.run(["dpkg-query", "--search", pattern], capture_output=True, text=True)
    if owner.returncode:
        raise NoLicence(f"No Debian package owns {library}. Build on Debian or Ubuntu.")
    return owner.stdout.partition(":")[0]


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).exists():
            return _read(path)
    raise NoLicence("This Python has no LICENSE.txt.")


def _licence_name(distribution: metadata.Distribution) -> str:
    stated = distribution.metadata
    classifiers = [each for each in stated.get_all("Classifier", []) if each.startswith("License")]
    names = (
        stated.get_all("License-Expression")
        or [each.rpartition(":: ")[2] for each in classifiers]
        or [each.partition("\n")[0] for each in stated.get_all("License", [])]
    )
    return ", ".join(names) or "see below"


def _key(distribution: metadata.Distribution) -> str:
    return re.sub(r"[-.]", "_", distribution.name.lower())


def _section(title: str, text: str) -> str:
    return f"{'=' * 80}\n{title}\n{'=' * 80}\n\n{text}"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").rstrip()
