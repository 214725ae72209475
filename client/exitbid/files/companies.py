"""Finds a company's units by its name, however it is capitalised or spaced."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar
from unicodedata import normalize

from exitbid.files.errors import Fault, FileError
from exitbid.files.spelling import key, near, suggestion

U = TypeVar("U")

_MOST_SUGGESTIONS = 5


class Companies(Generic[U]):
    """The companies in a file, and the units that each owns."""

    def __init__(self, file: str, units: Sequence[U], owners: Callable[[U], Iterable[str]]) -> None:
        """`owners` gives a unit's applicant first, and then any parent company."""
        self._file = file
        self._owned = [(unit, [name for name in owners(unit) if name]) for unit in units]

    def names(self) -> list[str]:
        """In alphabetical order, each once whatever its letter case."""
        names = [name for _, owners in self._owned for name in owners]
        spellings = {_folded(name): name for name in reversed(names)}
        return [spellings[folded] for folded in sorted(spellings)]

    def units_of(self, name: str) -> tuple[U, ...]:
        wanted = _folded(name)
        if own := tuple(unit for unit, owners in self._owned if wanted in map(_folded, owners)):
            return own
        companies = self.names()
        like = [company for company in companies if key(name) in key(company)]
        like.sort(key=lambda company: not key(company).startswith(key(name)))
        like = like[:_MOST_SUGGESTIONS] or near(name, companies, likeness=0.6, most=3)
        remedy = "Name an applicant or a parent company" if companies else "Add a company column"
        message = f"No CMU in the auction belongs to “{name}”.{suggestion(like) or f' {remedy}.'}"
        raise FileError(Fault(self._file, message))


def _folded(name: str) -> str:
    return " ".join(normalize("NFKC", name).casefold().split())
