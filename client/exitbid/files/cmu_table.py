"""The CMUs that were read from a file, and what was left out or assumed."""

from dataclasses import dataclass
from unicodedata import normalize

from exitbid.files.errors import Fault, FileError
from exitbid.files.spelling import key, near, suggestion
from exitbid_engine.gb.cmus import Cmu

TOTAL_ROW = "The row is a total, not a CMU."

_MOST_SUGGESTIONS = 5


@dataclass(frozen=True, slots=True)
class LeftOut:
    cmu_id: str
    row: int
    reason: str


@dataclass(frozen=True, slots=True)
class CmuTable:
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

    def companies(self) -> list[str]:
        """Applicants and parents in alphabetical order, each once whatever its letter case."""
        names = [cmu.company for cmu in self.cmus] + [cmu.parent_company for cmu in self.cmus]
        spellings = {_folded(name): name for name in reversed(names) if name}
        return [spellings[folded] for folded in sorted(spellings)]

    def of_company(self, name: str) -> tuple[Cmu, ...]:
        """The CMUs of an applicant or a parent company."""
        wanted = _folded(name)
        own = tuple(
            cmu
            for cmu in self.cmus
            if wanted and wanted in (_folded(cmu.company), _folded(cmu.parent_company))
        )
        if own:
            return own
        companies = self.companies()
        like = [company for company in companies if key(name) in key(company)]
        like.sort(key=lambda company: not key(company).startswith(key(name)))
        like = like[:_MOST_SUGGESTIONS] or near(name, companies, likeness=0.6, most=3)
        remedy = "Name an applicant or a parent company" if companies else "Add a company column"
        message = f"No CMU in the auction belongs to “{name}”.{suggestion(like) or f' {remedy}.'}"
        raise FileError(Fault(self.file, message))


def is_total(cmu_id: str) -> bool:
    return key(cmu_id) in ("total", "totals", "subtotal", "grandtotal")


def _folded(name: str) -> str:
    return " ".join(normalize("NFKC", name).casefold().split())
