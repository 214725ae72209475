"""How the `history` market has done on past auctions, each left out of the fit in turn."""

import json
import tomllib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache

from exitbid_resources import FOLDER

SHIPPED = FOLDER / "backtest.toml"
MOST_NOT_CLEARED = 0.1
"""If more of the markets do not clear, the range counts as £0 to £0."""

_MISS_WEIGHT = 10
"""With this weight, the true 10th to 90th percentile has the best expected score."""
_HEADER = """\
# What `exitbid backtest` gives. Do not edit: `python -m exitbid.market.refit` writes this file.
format = 1
"""


@dataclass(frozen=True, slots=True)
class RangeAndOutcome:
    """A range that was meant to hold eight prices in ten, beside an auction's real price."""

    key: str
    name: str
    entered_kw: int
    low_pence: int
    middle_pence: int
    high_pence: int
    real_pence: int
    not_cleared_share: float = 0.0

    @property
    def held(self) -> bool:
        return self.low_pence <= self.real_pence <= self.high_pence

    @property
    def verdict(self) -> str:
        """Of the range."""
        if self.held:
            return "held"
        return "too low" if self.high_pence < self.real_pence else "too high"

    @property
    def score(self) -> float:
        """In pounds: the range's width, plus ten times the distance by which it misses."""
        miss_pence = max(self.low_pence - self.real_pence, self.real_pence - self.high_pence, 0)
        return (self.high_pence - self.low_pence + _MISS_WEIGHT * miss_pence) / 100


@dataclass(frozen=True, slots=True)
class Record:
    """One method's verdicts, oldest auction first."""

    auctions: tuple[RangeAndOutcome, ...]

    @property
    def held(self) -> int:
        return sum(each.held for each in self.auctions)

    @property
    def mean_score(self) -> float:
        return sum(each.score for each in self.auctions) / len(self.auctions)

    @property
    def sentence(self) -> str:
        return (
            f"held the real price in {self.held} of {len(self.auctions)} past auctions, "
            "each left out of the fit"
        )


@cache
def shipped_record() -> Record:
    rows = tomllib.loads(SHIPPED.read_text("utf-8"))["auctions"]
    return Record(tuple(RangeAndOutcome(**row) for row in rows))


def record_toml(record: Record) -> str:
    return _HEADER + "".join(f"\n[[auctions]]\n{''.join(_pairs(v))}" for v in record.auctions)


def _pairs(verdict: RangeAndOutcome) -> Iterable[str]:
    return (f"{key} = {json.dumps(value)}\n" for key, value in asdict(verdict).items())
