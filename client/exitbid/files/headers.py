"""Says which columns a kind of table has, and which of them a heading means or may mean."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import permutations
from typing import NamedTuple
from unicodedata import normalize

from exitbid.files.spelling import key

ID_WORDS = (
    r"(?:(?:cmu|cm unit|capacity market unit|unit)s?(?: (?:id|ref|reference|code|identifier|no))?"
    r"|cmu number|id)"
)

_LONGEST_HEADING = 120
_MOST_REORDERED = 4
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_JOINED = (
    (re.compile(r"\bde rat"), "derat"),
    (re.compile(r"\b(pre|post) ?refurb\w*"), r"\1refurb"),
    (re.compile(r"\b([km]) w(h?)\b"), r"\1w\2"),
    (re.compile(r"\b(?:yrs?|years)\b"), "year"),
    (re.compile(r"\b(?:one|single) year\b|\b1 y\b"), "1 year"),
)
_ASIDE = re.compile(r"[(\[](?:[dmy/-]{6,}|1 ?- ?(?:48|50)|\d)[)\]]|\by(?:es)?/no?\b", re.IGNORECASE)


@lru_cache(maxsize=1024)
def words(heading: str) -> str:
    """`derated mw` from `De-Rated (MW)`, so that patterns match whole words."""
    bare = _ASIDE.sub("", normalize("NFKC", heading[:_LONGEST_HEADING]))
    bare = bare.replace("£", " gbp ").replace("€", " eur ")
    text = " ".join(_WORD.findall(_CAMEL.sub(" ", bare).casefold()))
    for pattern, joined in _JOINED:
        text = pattern.sub(joined, text)
    return text


class Fit(IntEnum):
    """How surely a heading means a field."""

    LOOSE = 0
    """Only with words dropped, or in another order."""
    WORDS = 1
    NAME = 2
    PREFERRED = 3
    CHOSEN = 4


class Match(NamedTuple):
    """The field that a heading means."""

    field: str
    fit: Fit
    in_thousandths: bool = False
    """It says kW or kWh where the field is in MW or MWh."""


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of table has. Patterns are for a heading's `words`."""

    what: str
    """For messages: `a bid table`."""
    columns: Mapping[str, Sequence[str]]
    """Each column's name, and the other headings that mean it."""
    required: Sequence[Sequence[str]]
    """A table has at least one column of each group."""
    numeric: Sequence[str] = ()
    unit: str = ""
    """A pattern for the units that may follow a heading or stand around a number."""
    sheet_name: str = ""
    """The sheet to take when several have these columns."""
    sheet_words: str = ""
    """Failing that, what the right sheet's name may say."""
    key: str = ""
    """The column that says what a row is about, by which totals and notes are known."""
    labels: Mapping[str, str] = field(default_factory=dict)
    means: Mapping[str, str] = field(default_factory=dict)
    """The market's ways of saying each column, matched whole."""
    unit_words: str = "(?!)"
    """The words of a unit, which may follow those."""
    filler: str = "(?!)"
    """Words that change nothing, wherever they stand in a heading."""
    other_unit: str = "(?!)"
    """In a heading as it is written, a unit that no column is in."""
    preferred: Mapping[str, str] = field(default_factory=dict)
    """Of two columns that mean a field, the one with these words is taken."""
    may_mean: Mapping[str, str] = field(default_factory=dict)
    """Words for which a column is asked about, and not just passed over."""
    unrelated: str = "(?!)"
    """Words which show that it is something else after all."""
    telling: str = "(?!)"
    """Words which outweigh those."""
    vocabulary: Mapping[str, Collection[str]] = field(default_factory=dict)
    """The keys of values by which a column is known, whatever its heading."""
    prices: Sequence[str] = ()
    capacities: Sequence[str] = ()
    in_thousandths: Sequence[str] = ()
    """The columns that may be headed kW or kWh instead."""
    companions: Collection[str] = ()
    """Exitbid's own headings from other tables, which may share the sheet."""
    own: Sequence[str] = ()
    """A publisher's file has one of these columns, or it is not that file."""
    by_position: Callable[[Sequence[str]], Mapping[int, str]] | None = None
    """Finds columns that are known by their place in a run."""

    def label(self, name: str) -> str:
        plain = re.sub(r" mw(h?)$", r" MW\1", name.replace("_", " "))
        return self.labels.get(name) or (
            "CMU" if name == "cmu_id" else plain[0].upper() + plain[1:]
        )

    def column_of(self, heading: str) -> str | None:
        found = self.match(heading)
        return found.field if found else None

    def match(self, heading: str) -> Match | None:
        if len(heading) > _LONGEST_HEADING or not any(map(str.isalpha, heading)):
            return None
        name, fit = self._named(heading), Fit.NAME
        if name is None:
            name, fit = self._worded(heading)
        elif name in self.numeric and re.search(self.other_unit, heading, re.IGNORECASE):
            return None
        if name is None:
            larger = re.sub(r"(?<![a-z/])kW(h?)\b", r"MW\1", heading, flags=re.IGNORECASE)
            found = self.match(larger) if larger != heading and self.in_thousandths else None
            if found and found.field in self.in_thousandths:
                return Match(found.field, found.fit, in_thousandths=True)
            return None
        return Match(name, Fit.PREFERRED if self.prefers(name, heading) else fit)

    def prefers(self, name: str, heading: str) -> bool:
        return name in self.preferred and _has(self.preferred[name], heading)

    def suggested_by(self, heading: str) -> list[str]:
        """The fields that an unknown heading may mean, the last in the layout first."""
        found = [name for name, pattern in self.may_mean.items() if _has(pattern, heading)]
        return [] if self.is_unrelated(heading) else found[::-1]

    def is_unrelated(self, heading: str) -> bool:
        return _has(self.unrelated, heading) and not _has(self.telling, heading)

    def is_unit(self, cell: str) -> bool:
        return bool(re.fullmatch(f"{self.unit}|years?|yrs|-", cell.strip(" ()[]"), re.IGNORECASE))

    def _named(self, heading: str) -> str | None:
        found = self._by_key.get(key(heading))
        if found is None and self.unit:
            bare = re.sub(rf"[(\[]?(?:{self.unit})[)\]]?$", "", heading.strip(), flags=re.I)
            found = self._by_key.get(key(bare))
        return found

    def _worded(self, heading: str) -> tuple[str | None, Fit]:
        if re.search(self.other_unit, heading, re.IGNORECASE):
            return None, Fit.WORDS
        said = words(heading)
        if name := self._meant_by(said):
            return name, Fit.WORDS
        bare = self._filler.sub("", said).split()
        name = self._meant_by(" ".join(bare))
        if not name and len(bare) <= _MOST_REORDERED and all(w in self._lexicon for w in bare):
            # Not for prices: “Exit price, year 1” is no one-year price.
            found = map(self._meant_by, map(" ".join, permutations(bare)))
            name = next(
                (each for each in found if each and each not in (self.key, *self.prices)), None
            )
        return name, Fit.LOOSE

    def _meant_by(self, said: str) -> str | None:
        return next((name for name, pattern in self._patterns if pattern.fullmatch(said)), None)

    @cached_property
    def _filler(self) -> re.Pattern[str]:
        return re.compile(rf"\b(?:{self.filler}|{self.unit_words})\b")

    @cached_property
    def _lexicon(self) -> set[str]:
        return set(_WORD.findall(" ".join(self.means.values())))

    @cached_property
    def _patterns(self) -> list[tuple[str, re.Pattern[str]]]:
        units = rf"(?: (?:{self.unit_words}))*"
        return [(name, re.compile(f"(?:{said}){units}")) for name, said in self.means.items()]

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {key(h): name for name, others in self.columns.items() for h in (name, *others)}


def _has(pattern: str, heading: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", words(heading)) is not None
