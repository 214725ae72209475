"""The CMUs that were read from a file, what was left out or assumed, and each company's own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar
from unicodedata import normalize

from exitbid.files.errors import Fault, FileError
from exitbid.files.reading import Reading
from exitbid.files.spelling import key, near, suggestion
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.stored import added

U = TypeVar("U")

_MOST_SUGGESTIONS = 5

TOTAL_ROW = "The row is a total, not a CMU."


class Sourced:
    """What was read from a file. How it was read is not compared, copied or stored with it."""

    __slots__ = ("_sources",)

    @property
    def sources(self) -> dict[str, dict[str, Any]]:
        """As in a command's JSON: the sheet, the columns used or passed over, the rows left out."""
        return getattr(self, "_sources", {})

    def read_from(self, option: str, reading: Reading) -> Self:
        object.__setattr__(self, "_sources", {option: reading.to_json()})
        return self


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


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A row of a CMU table that was not taken, and why."""

    cmu_id: str
    row: int
    reason: str


@dataclass(frozen=True, slots=True)
class CmuTable(Sourced):
    """The CMUs read from one file, with what was left out or assumed."""

    cmus: tuple[Cmu, ...]
    left_out: tuple[LeftOut, ...] = ()
    status_assumed: frozenset[str] = frozenset()
    """Ids whose Price Maker status the file does not state. They have their kind's default."""
    kind_assumed: frozenset[str] = frozenset()
    """Ids whose kind the file does not state. They are taken to be existing."""
    auction_name: str | None = None
    file: str = ""
    conditional: frozenset[str] | None = added(None)
    """Ids that are only conditionally prequalified. None if the file gives no decisions."""

    @property
    def capacity_kw(self) -> int:
        return sum(cmu.capacity_kw for cmu in self.cmus)

    @property
    def passed_over(self) -> list[str]:
        """The columns with values that were not read, in which the file may say what is assumed."""
        return list(self.sources.get("cmus", {}).get("passed_over", ()))

    @property
    def owners(self) -> Companies[Cmu]:
        return Companies(self.file, self.cmus, lambda cmu: (cmu.company, cmu.parent_company))

    def companies(self) -> list[str]:
        """Applicants and parents in alphabetical order."""
        return self.owners.names()

    def of_company(self, name: str) -> tuple[Cmu, ...]:
        """The CMUs of an applicant or a parent company."""
        return self.owners.units_of(name)


def is_total(cmu_id: str) -> bool:
    return "total" in cmu_id.lower() and key(cmu_id) in (
        "total",
        "totals",
        "subtotal",
        "grandtotal",
    )
