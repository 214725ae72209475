"""Names as people type them: compared without case or punctuation, and near misses named."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from unicodedata import normalize

FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}
"""By `key`."""

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


@lru_cache(maxsize=256)
def key(text: str) -> str:
    """`De-Rated Capacity` and `de_rated capacity` have one key."""
    return _NOT_ALPHANUMERIC.sub("", normalize("NFKC", text).casefold())


def near(text: str, names: Iterable[str], *, likeness: float = 0.75, most: int = 1) -> list[str]:
    """The names most like the text, best first."""
    by_key = {key(name): name for name in names}
    return [by_key[found] for found in get_close_matches(key(text), by_key, most, likeness)]


def suggestion(names: Iterable[str]) -> str:
    """A sentence to append to a message. Empty if there is nothing to suggest."""
    choices = either(f"“{name}”" for name in names)
    return f" Did you mean {choices}?" if choices else ""


def either(words: Iterable[str]) -> str:
    """`a, b or c`"""
    listed = list(words)
    return " or ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def auction_marks(name: str) -> set[str]:
    """What `2028-29 (T-4) Four Year Ahead…` and `T-4 for 2028/29` have in common."""
    return set(re.findall(r"T-\d|\d{4}(?=[-/]\d\d)", name.upper()))
