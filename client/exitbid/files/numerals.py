"""Rewrites a number as a spreadsheet or a person wrote it in the one form that the engine reads."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction

from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal

_DECIMAL = re.compile(r"[+-]?(?=\.?[0-9])[0-9]{0,12}(?:\.[0-9]{0,24})?")
_GROUP = r"[ '’\xa0\u202f\u2009]"
_WITH_POINT = re.compile(
    rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:(?:,|{_GROUP})[0-9]{{3}})+)(?:\.(?P<part>[0-9]*))?"
)
_WITH_COMMA = re.compile(
    rf"(?P<whole>[0-9]+|[1-9][0-9]{{0,2}}(?:(?:\.|{_GROUP})[0-9]{{3}})+)(?:,(?P<part>[0-9]+))?"
)
_EXPONENT = re.compile(r"[0-9](?:\.[0-9]{1,20})?[eE][+-]?0?[0-9]")
_WHOLE_NUMBER = re.compile(r"([0-9]{1,18})(?:\.0*)?")
_ROUGH = re.compile(
    r"[-−(]?\s*(?:[£€$]|GBP|EUR)?\s*-?([0-9][0-9,. \xa0]{0,24}|\.[0-9]{1,9})\)?"
    r"\s*(?:[£€%]|GBP|EUR|[kM]Wh?)?(?:\s*/\s*[kM]W.{0,6})?",
    re.IGNORECASE,
)
_NOTHING = re.compile(
    r"[£€]?\s*[-–—−]{1,3}\s*[£€]?|n[/.]?a\.?|none|no (?:exit|bid|exit bid|offer)|not applicable",
    re.IGNORECASE,
)
_NOT_DIGIT = re.compile(r"[^0-9]")
_NOISE = re.compile(r"[0-9]{1,9}\.[0-9]{3}(?:0{6}|9{6})[0-9]{1,12}")


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks of those numbers that can be read only one way."""
    marks = set()
    for text in texts:
        point, comma = _WITH_POINT.fullmatch(text), _WITH_COMMA.fullmatch(text)
        if point and not comma and "." in text:
            marks.add(".")
        elif comma and not point and "," in text:
            marks.add(",")
    return marks


def plain(text: str, marks_in_file: Callable[[], set[str]]) -> str:
    """`1234.5` from `1,234.5` or `1 234,5`. What is no number comes back as it was."""
    if _EXPONENT.fullmatch(text):
        return f"{Decimal(text).normalize():f}"
    point, comma = _WITH_POINT.fullmatch(text), _WITH_COMMA.fullmatch(text)
    if point and comma and ("," in text or "." in text):
        # Such as 1,200 or 1.200: only the file's other numbers can say which is meant.
        marks = marks_in_file()
        if marks == {","} and "," in text:
            point = None
        elif "," in marks or ("," in text and not marks):
            raise Refusal(_ambiguous(text))
    match = point or comma
    if match is None or not (match["whole"] or match["part"]):
        return text
    whole, part = _NOT_DIGIT.sub("", match["whole"]), match["part"]
    number = f"{whole}.{part}" if part else whole
    if _NOISE.fullmatch(number):
        return f"{Decimal(number):.3f}".rstrip("0").rstrip(".")
    # Three places stay, so that the price 25.000 is refused: it may mean 25,000 a MW.
    if part and len(part) > 3:
        return number.rstrip("0").rstrip(".") or "0"
    return number


def is_number(text: str) -> bool:
    """Whether it looks like one, with or without its unit."""
    return _ROUGH.fullmatch(text.strip()) is not None


def is_nothing(text: str) -> bool:
    """Whether it is a dash, or words such as `n/a`."""
    return _NOTHING.fullmatch(text.strip()) is not None


def rough_number(text: str) -> Decimal | None:
    """Good enough to know a total or a wrong size by, and never taken as a value."""
    if (match := _ROUGH.fullmatch(text.strip())) is None:
        return None
    digits = match[1].strip()
    found = _WITH_POINT.fullmatch(digits) or _WITH_COMMA.fullmatch(digits)
    if found is None:
        return None
    size = Decimal(f"0{_NOT_DIGIT.sub('', found['whole'])}.{found['part'] or ''}")
    return -size if text.strip()[0] in "-−(" else size


def parse_whole_number(text: str) -> int:
    match = _WHOLE_NUMBER.fullmatch(text)
    if match is None:
        message = f"{quoted(text)} is not a whole number. Write digits only."
        raise Refusal(Problem("not-a-whole-number", message))
    return int(match[1])


def parse_decimal(text: str) -> Fraction:
    if not _DECIMAL.fullmatch(text := text.strip()):
        message = f"{quoted(text)} is not a number. Write digits, such as 4.75."
        raise Refusal(Problem("not-a-number", message))
    return Fraction(text)


def parse_percent(text: str) -> Fraction:
    """A share of 1, from `2.5` or `2.5%`."""
    return parse_decimal(text.strip().removesuffix("%")) / 100


def _ambiguous(text: str) -> Problem:
    whole, part = re.split("[.,]", text)
    small = f"{whole}.{part}".rstrip("0").rstrip(".")
    small += "0" if small == text else ""
    message = f"{quoted(text)} could mean {whole}{part} or {small}. Write the one that you mean."
    return Problem("ambiguous-number", message)
