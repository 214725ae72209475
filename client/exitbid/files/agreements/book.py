"""What a company has recorded about its agreements."""

import json
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from pydantic import TypeAdapter

from exitbid.files.agreements import rates
from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.agreements.entry import Application
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.interim import AwardedPosition
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.agreements.transfers import Division, Transfer, divide
from exitbid_engine.agreements.weights import Weights
from exitbid_engine.problems import Problem, Refusal

T = TypeVar("T")

FORMAT = 1
USUAL_INFLATION = Fraction(2, 100)
"""The Bank of England's target. It stands, marked as assumed, until the user sets a rate."""


@dataclass(frozen=True, slots=True)
class Applicant:
    """A unit as the first release recorded it. It becomes a row of its company's CMU table."""

    application: Application
    auction: str
    """Its name among the rates: `t-4-2027-28`."""
    table: DeratingTable


@dataclass(frozen=True, slots=True)
class Holding:
    """An agreement that the user holds, with where it came from and its transfers."""

    agreement: Agreement
    origin: str = ""
    """Such as REHEARSAL or PLAN. Empty if the user entered it."""
    transfers: tuple[Transfer, ...] = ()

    def divided(self, basis: Basis) -> Division:
        return divide(self.agreement, self.transfers, basis)


@dataclass(frozen=True, slots=True)
class Book:
    """A company's recorded agreements and settings.

    A setting of None is the shipped figure.
    """

    applicants: tuple[Applicant, ...] = ()
    holdings: tuple[Holding, ...] = ()
    irish: tuple[AwardedPosition, ...] = ()
    weights: Weights | None = None
    cpi: Cpi | None = None
    inflation: Fraction | None = None

    def basis(self) -> Basis:
        inflation = USUAL_INFLATION if self.inflation is None else self.inflation
        weights, cpi = self.weights or rates.shipped_weights(), self.cpi or rates.shipped_cpi()
        return Basis(weights, cpi, inflation)

    def place_of(self, holding: Holding) -> int:
        """Of this record or, failing that, of the same agreement with its transfers."""
        if holding in self.holdings:
            return self.holdings.index(holding)
        return [replace(each, transfers=()) for each in self.holdings].index(holding)

    def joined(self, newer: "Book") -> "Book":
        """All that either holds. Where two records differ, both stay for the user to choose."""
        bare = {replace(each, transfers=()) for each in self.holdings}
        return Book(
            _union(self.applicants, newer.applicants),
            _union(self.holdings, tuple(each for each in newer.holdings if each not in bare)),
            _union(self.irish, newer.irish),
            newer.weights or self.weights,
            newer.cpi or self.cpi,
            self.inflation if newer.inflation is None else newer.inflation,
        )


def decode(data: bytes) -> Book:
    """The document in which the first release kept one book for the whole computer."""
    try:
        document = json.loads(data)
        if document["format"] == FORMAT:
            return TypeAdapter(Book).validate_python(document)
        message = "They were saved by a newer Exitbid. Install that version to open them."
    except (ValueError, KeyError, TypeError):
        message = "The saved agreements are damaged. They are left as they are."
    raise Refusal(Problem("bad-book", message))


def _union(older: tuple[T, ...], newer: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(dict.fromkeys((*older, *newer)))
