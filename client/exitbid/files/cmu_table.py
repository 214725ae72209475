"""The CMUs that were read from a file, and what was left out or assumed."""

from dataclasses import dataclass

from exitbid.files.companies import Companies
from exitbid.files.spelling import key
from exitbid_engine.gb.cmus import Cmu

TOTAL_ROW = "The row is a total, not a CMU."


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A row of a CMU table that was not taken, and why."""

    cmu_id: str
    row: int
    reason: str


@dataclass(frozen=True, slots=True)
class CmuTable:
    """The CMUs read from one file, with what was left out or assumed."""

    cmus: tuple[Cmu, ...]
    left_out: tuple[LeftOut, ...] = ()
    status_assumed: frozenset[str] = frozenset()
    """Ids whose Price Maker status the file does not state. They have their kind's default."""
    kind_assumed: frozenset[str] = frozenset()
    """Ids whose kind the file does not state. They are taken to be existing."""
    auction_name: str | None = None
    file: str = ""

    @property
    def capacity_kw(self) -> int:
        return sum(cmu.capacity_kw for cmu in self.cmus)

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
    return key(cmu_id) in ("total", "totals", "subtotal", "grandtotal")
