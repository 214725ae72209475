"""Prices and names as they are said on the telephone."""

import string
from typing import NamedTuple

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ALPHABET = (
    "Alfa Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima Mike November Oscar "
    "Papa Quebec Romeo Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu"
)
_NUMBERS = dict(enumerate(_SMALL.split())) | dict(
    zip(range(20, 100, 10), _TENS.split(), strict=True)
)
_SCALES = ((10**9, "billion"), (10**6, "million"), (1000, "thousand"), (100, "hundred"))
_CHARACTERS = {
    **dict(zip(string.ascii_uppercase, _ALPHABET.split(), strict=True)),
    **{digit: _NUMBERS[int(digit)].capitalize() for digit in string.digits},
    **{"-": "dash", "_": "underscore", ".": "point", "/": "slash", " ": "space"},
}

POUNDS = ("pound", "pounds", "penny", "pence")
EURO = ("euro", "euro", "cent", "cent")


def number_in_words(number: int) -> str:
    """`one hundred and five`, for 0 or more."""
    if number in _NUMBERS:
        return _NUMBERS[number]
    for size, name in _SCALES:
        count, rest = divmod(number, size)
        if count:
            joint = " and " if rest < 100 else " "
            return f"{number_in_words(count)} {name}" + (
                joint + number_in_words(rest) if rest else ""
            )
    return f"{_NUMBERS[number - number % 10]}-{_NUMBERS[number % 10]}"


def price_in_words(hundredths: int, currency: tuple[str, str, str, str] = POUNDS) -> str:
    """`thirty-two pounds and fifty pence`, or `thirty-two pounds exactly`."""
    whole, part = divmod(hundredths, 100)
    said = f"{number_in_words(whole)} {currency[whole != 1]}"
    if part:
        return f"{said} and {number_in_words(part)} {currency[2 + (part != 1)]}"
    return f"{said} exactly"


def price_in_digits(hundredths: int) -> str:
    """`one five point five zero`: fifteen and fifty sound alike on a poor line."""
    return spelled(f"{hundredths // 100}.{hundredths % 100:02}").lower()


def spelled(text: str) -> str:
    """`Foxtrot Echo Zero Four`. A character with no name is given as it is."""
    return " ".join(_CHARACTERS.get(character.upper(), character) for character in text)


def spelled_code(code: str) -> tuple[str, ...]:
    """Each group of a verification code, as it is printed: `Alfa Three Kilo Nine`."""
    return tuple(map(spelled, code.split("-")))


class Phrase(NamedTuple):
    """Something to say on the telephone, both in figures and in words."""

    figures: str
    words: str
