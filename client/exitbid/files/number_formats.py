"""What a spreadsheet's cell shows, from its value and its number format."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

BUILT_IN = {
    "1": "0",
    "2": "0.00",
    "3": "#,##0",
    "4": "#,##0.00",
    **dict.fromkeys(("5", "6"), "£#,##0"),
    **dict.fromkeys(("7", "8"), "£#,##0.00"),
    "9": "0%",
    "10": "0.00%",
    "14": "dd/mm/yyyy",
    "15": "dd-mmm-yy",
    "16": "dd-mmm",
    "17": "mmm-yy",
    **dict.fromkeys(("37", "38"), "#,##0;(#,##0)"),
    **dict.fromkeys(("39", "40"), "#,##0.00;(#,##0.00)"),
    "41": '#,##0;-#,##0;"-"',
    "42": '£#,##0;-£#,##0;£"-"',
    "43": '#,##0.00;-#,##0.00;"-"',
    "44": '£#,##0.00;-£#,##0.00;£"-"',
}
"""The formats that a workbook names only by number, as a British Excel shows them."""

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|[0#?][0#?,]*(?:\.[0#?]*)?,*|\.[0#?]+|.')
_DATE_PART = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|d+|m+|y+|.', re.IGNORECASE)
_NOT_FOLLOWED = re.compile(r"\[[<>=]|[0#][eE][+-]|[?#0]/[?#0-9]")
_AT_ZERO = re.compile(r"\[=0\]([^;]*);([^;]*)(?:;.*)?")
_LONGEST_CODE = 255
_LARGEST_DIGITS = 18


@dataclass(frozen=True, slots=True)
class CellStyle:
    """What matters of a cell's style."""

    code: str = ""
    """The number format. Empty for General."""
    struck: bool = False


@dataclass(frozen=True, slots=True)
class _Section:
    before: str
    digits: str
    after: str

    @property
    def places(self) -> int | None:
        if not self.digits or self.digits == "General" or self.digits.endswith(","):
            return None
        return len(self.digits.partition(".")[2])


def is_percentage(code: str) -> bool:
    return "%" in _TOKEN.findall(code)


def formatted(number: str, code: str) -> tuple[str | None, int | None]:
    """What is shown, and to how many places. None where it is the number as it stands."""
    sections = _sections(code)
    if not sections or len(number.partition(".")[0]) > _LARGEST_DIGITS:
        return None, None
    value = Decimal(number)
    index = 2 if value == 0 else 1 if value < 0 else 0
    section = sections[index if index < len(sections) else 0]
    sign = "-" if value < 0 and len(sections) == 1 else ""
    places, digits = section.places, number.lstrip("-")
    if places is not None:
        size = abs(value) * (100 if is_percentage(code) else 1)
        size = size.quantize(Decimal(10) ** -min(places, 6), ROUND_HALF_UP)
        digits = f"{size:,f}" if "," in section.digits else f"{size:f}"
        digits = digits.zfill(section.digits.count("0") + ("." in digits))
    if not section.digits or (value == 0 and not section.digits.strip("#?,.")):
        digits = ""
    return f"{sign}{section.before}{digits}{section.after}".strip(), places


def formatted_date(day: date, code: str) -> str:
    parts = {
        **{"d": str(day.day), "dd": f"{day:%d}", "ddd": f"{day:%a}", "dddd": f"{day:%A}"},
        **{"m": str(day.month), "mm": f"{day:%m}", "mmm": f"{day:%b}", "mmmm": f"{day:%B}"},
        **{"yy": f"{day:%y}", "yyyy": f"{day:%Y}"},
    }
    tokens = _DATE_PART.findall(code.partition(";")[0])
    if not tokens or "h" in map(str.lower, tokens):
        return str(day)
    return "".join(parts.get(token.lower()) or _literal(token) for token in tokens)


@lru_cache(maxsize=256)
def _sections(code: str) -> tuple[_Section, ...]:
    """For numbers above zero, below it and at it. None for conditions, fractions and powers."""
    if at_zero := _AT_ZERO.fullmatch(code):
        code = f"{at_zero[2]};-{at_zero[2]};{at_zero[1]}"
    if code.lower() in ("", "general", "@") or _NOT_FOLLOWED.search(code):
        return ()
    parts = [["", "", ""]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        part = parts[-1]
        if token == ";":
            parts.append(["", "", ""])
        elif (token == "General" or token.lstrip(".")[:1] in tuple("0#?")) and not part[1]:
            part[1] = token
        else:
            part[2 if part[1] else 0] += _literal(token)
    return tuple(_Section(before=a, digits=b, after=c) for a, b, c in parts[:3])


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":
        return ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")
