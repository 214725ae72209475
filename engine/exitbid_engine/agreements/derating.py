"""De-rated capacity, from a technology and a connection capacity."""

import re
from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, number, percent
from exitbid_engine.amounts import megawatts, quoted, round_half_up
from exitbid_engine.problems import Problem, Refusal

_STORAGE = re.compile(r"storage\D*([0-9]{1,3}(?:\.[0-9]{1,3})?)\s*h", re.IGNORECASE)
_NAMES_LISTED = 6


@dataclass(frozen=True, slots=True)
class Factor:
    """One technology's de-rating factor."""

    technology: str
    share: Fraction

    @property
    def storage_hours(self) -> Fraction | None:
        return _storage_hours(self.technology)


@dataclass(frozen=True, slots=True)
class DeratingTable:
    """An auction's de-rating factors, and where they were published."""

    source: str
    factors: tuple[Factor, ...]

    def factor(self, technology: str) -> Factor:
        """By name, by whole words that only one name has, or by duration: `Storage 2.2h`."""
        if (hours := _storage_hours(technology)) is not None:
            return self._storage(hours)
        wanted = _words(technology)
        found = [each for each in self.factors if _words(each.technology) == wanted] or [
            each for each in self.factors if wanted and wanted <= _words(each.technology)
        ]
        if len(found) == 1:
            return found[0]
        names = ", ".join(each.technology for each in (found or self.factors)[:_NAMES_LISTED])
        fault = "fits several technologies" if found else "is not a technology"
        message = f"{quoted(technology)} {fault} in {self.source}. Choose one, such as {names}."
        raise Refusal(Problem("unknown-technology", message, field="technology"))

    def _storage(self, hours: Fraction) -> Factor:
        """A store belongs to the longest class that it can sustain."""
        classes = {each.storage_hours: each for each in self.factors if each.storage_hours}
        if reached := [length for length in classes if length <= hours]:
            return classes[max(reached)]
        message = f"No storage class in {self.source} is as short as {number(hours)} hours."
        raise Refusal(Problem("unknown-technology", message, field="technology"))


def derated(table: DeratingTable, technology: str, connection_kw: int) -> Figure:
    factor = table.factor(technology)
    capacity_kw = round_half_up(connection_kw * factor.share)
    product = f"{megawatts(connection_kw)} × {percent(factor.share)}"
    lines = (
        WorkingStep(f"{factor.technology}: {percent(factor.share)}", table.source),
        WorkingStep(f"{product} = {megawatts(capacity_kw)}, to the nearest kW"),
    )
    return Figure("De-rated capacity", capacity_kw, UnitOfMeasure.CAPACITY, lines)


def _storage_hours(technology: str) -> Fraction | None:
    match = _STORAGE.search(technology)
    return Fraction(match[1]) if match else None


def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", name.casefold()))
