"""The spelling of an Offline Verification Code: its alphabet, groups and check character."""

import secrets
import unicodedata

from exitbid_engine.problems import Problem, Refusal

# No 0/O/Q, 1/I/L, 5/S, 8/B, Z, G or V. Its size is prime, so the weighted check below catches
# any one wrong character and any two that are swapped.
ALPHABET = "234679ACDEFHJKMNPRTUWXY"
RANDOM_CHARACTERS = 11
"""49.7 bits."""
CODES_A_SHEET = 30

_GROUP = 4
_LENGTH = RANDOM_CHARACTERS + 1


def new_code() -> str:
    body = "".join(secrets.choice(ALPHABET) for _ in range(RANDOM_CHARACTERS))
    return _grouped(body + check_character(body))


def check_character(body: str) -> str:
    total = sum(place * ALPHABET.index(character) for place, character in enumerate(body, 1))
    return ALPHABET[total % len(ALPHABET)]


def normalise(typed: str) -> str:
    """The code as printed, from any letter case and spacing. A slip raises `Refusal`."""
    code = "".join(c for c in unicodedata.normalize("NFKC", typed).upper() if not _is_spacing(c))
    if len(code) != _LENGTH:
        fault = f"A code has {_LENGTH} characters, and this has {len(code)}."
    elif strays := [place for place, c in enumerate(code, 1) if c not in ALPHABET]:
        fault = f"Character {strays[0]} is one that no code has."
    elif check_character(code[:-1]) != code[-1]:
        fault = "A character is wrong or out of place."
    else:
        return _grouped(code)
    raise Refusal(Problem("code-mistyped", f"{fault} Read it again; this try does not count."))


def _grouped(code: str) -> str:
    return "-".join(code[start : start + _GROUP] for start in range(0, len(code), _GROUP))


def _is_spacing(character: str) -> bool:
    return character.isspace() or unicodedata.category(character) in ("Pd", "Cf")
