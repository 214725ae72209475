"""Reads a TOML file as people save it, key by key, and names each fault with its line."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Any

from exitbid.files.encodings import decode
from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import read_bytes
from exitbid.files.spelling import either, key, near, suggestion
from exitbid_engine.problems import Problem, Refusal

_MOST_BYTES = 100_000
_FROM_A_WORD_PROCESSOR = str.maketrans("“”\xa0", '"" ')

Readers = Mapping[str, Callable[[Any], object]]
"""How to read each key's value. A reader raises `Refusal`."""
KeyFaults = list[tuple[str, str]]
"""Each key at fault, with its message."""


@dataclass(frozen=True, slots=True)
class TomlFile:
    """A parsed TOML file, kept with its text so that a fault can name its line."""

    file: str
    source: str
    document: dict[str, object]
    """Without its `format`. A number with a decimal point is a Decimal."""

    def error(self, faults: KeyFaults) -> FileError:
        return FileError(
            Fault(self.file, message, self._line_of(name), name, row_word="line")
            for name, message in faults
        )

    def _line_of(self, name: str) -> int | None:
        if name not in self.document and name != "format":
            return None
        pattern = rf"""^[ \t\["']*{re.escape(name)}["']?[ \t]*[=\]]"""
        found = re.search(pattern, self.source, re.MULTILINE)
        return self.source.count("\n", 0, found.start()) + 1 if found else None


def read_toml(path: Path, what: str, sample_line: str, known_format: int) -> TomlFile:
    """`what` is like "an auction file". A file that states no `format` has the known one."""
    file = str(path)
    too_big = f"It is over 100 kB, far more than {what} needs. Choose {what} in TOML."
    source = re.sub(r"\r\n?", "\n", decode(file, read_bytes(path, _MOST_BYTES, too_big)))
    try:
        toml = TomlFile(file, source, _load(source))
    except (ValueError, ArithmeticError, RecursionError) as error:
        line = re.search(r"at line ([0-9]+)", str(error))
        message = (
            f"It is not valid TOML: {error}. Write each line like {sample_line}, with text "
            'in straight "quotation marks" and numbers without symbols or commas.'
        )
        number = int(line[1]) if line else None
        raise FileError(Fault(file, message, number, row_word="line")) from error
    if str(toml.document.pop("format", known_format)) != str(known_format):
        message = f"This Exitbid reads format {known_format}. If the file is newer, update Exitbid."
        raise toml.error([("format", message)])
    return toml


def read_keys(
    table: Mapping[str, object], readers: Readers, required: Iterable[str]
) -> tuple[dict[str, Any], KeyFaults]:
    """The values that could be read, by key, and every fault."""
    values, faults = {}, []
    for name, value in table.items():
        if name not in readers:
            remedy = suggestion(near(name, readers, likeness=0.6)) or " Delete it."
            faults.append((name, f"This key is not known.{remedy}"))
            continue
        try:
            values[name] = readers[name](value)
        except Refusal as refused:
            faults += [(name, problem.message) for problem in refused.problems]
    missing = (name for name in required if name not in table)
    faults += [(name, f"This key is missing. Add a line that starts {name} =") for name in missing]
    return values, faults


def refusal(message: str) -> Refusal:
    return Refusal(Problem("bad-parameter", message))


def digits(value: object) -> str:
    """A number as it was typed, for one of the strict parsers."""
    if isinstance(value, bool) or not isinstance(value, int | Decimal | str):
        raise refusal("Write a number.")
    return str(value)


def text(value: object) -> str:
    if not isinstance(value, str):
        raise refusal('Write text in quotation marks, such as "2027/28".')
    return value


def flag(value: object) -> bool:
    if str(value).lower() not in ("true", "false"):
        raise refusal("Write true or false.")
    return str(value).lower() == "true"


def choice(choices: Iterable[StrEnum], value: object) -> StrEnum:
    for each in choices:
        if isinstance(value, str) and key(value) == key(each):
            return each
    raise refusal("Write " + either(f'"{each}"' for each in choices) + ".")


def _load(source: str) -> dict[str, object]:
    try:
        return tomllib.loads(source, parse_float=Decimal)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(source.translate(_FROM_A_WORD_PROCESSOR), parse_float=Decimal)
