"""What a simulation found, and the running totals that lead to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from exitbid.common.text import counted
from exitbid.market.bid_model import Ints
from exitbid.market.simulation.fast_clearing import Cleared
from exitbid_engine.gb.cmus import Cmu

ENOUGH_MARKETS = 100
"""With fewer, one market moves a share by more than a percentage point."""


def percent_of(share: float) -> Decimal:
    """Never shows a risk as impossible or certain when it is only nearly so."""
    return Decimal(f"{100 * (share if share in (0, 1) else min(max(share, 0.001), 0.999)):.1f}")


@dataclass(frozen=True, eq=False)
class Spread:
    """A price or a revenue across the markets, in pence, lowest first. Never empty."""

    values_pence: Ints

    def percentile(self, percent: int) -> int:
        """The lowest value that at least that share of markets do not exceed."""
        rank = -(-percent * len(self.values_pence) // 100)
        return int(self.values_pence[max(rank, 1) - 1])


@dataclass(frozen=True, slots=True)
class CmuFindings:
    """How one of my CMUs fared in a simulation. Shares are of the markets kept, from 0 to 1."""

    cmu_id: str
    win_share: float
    below_limit_share: float | None
    """Wins at a price below its own lowest limit. None if it has no limit."""
    mean_revenue_pence: int


@dataclass(frozen=True, slots=True)
class Findings:
    """What a simulation found: the spreads of price and revenue, and how each CMU fared."""

    runs: int
    kept: int
    """The markets that fit the announcements: all of them, if there are none."""
    not_cleared: int
    """Of those kept."""
    price: Spread | None
    """Over the markets that clear. None if none does."""
    revenue: Spread | None
    """All my agreements, a year, before indexation. None if no market was kept."""
    cmus: tuple[CmuFindings, ...]
    """In the order given. Empty if no market was kept."""
    adjusted: int = 0
    """Of those kept: the markets in which rivals' bids were moved to fit the announcements."""
    is_announced: bool = False
    is_enlarged: bool = False
    """Whether the announcements show more capacity than was given, so that rivals were enlarged."""

    @property
    def not_cleared_share(self) -> float:
        return self.not_cleared / self.kept if self.kept else 0.0

    @property
    def too_few(self) -> bool:
        return self.kept < ENOUGH_MARKETS

    @property
    def caution(self) -> str | None:
        """Why the figures should not be relied on even as a scenario, for the user."""
        if not self.too_few:
            return None
        if self.kept == self.runs:
            return f"Too few markets to go on. Run at least {ENOUGH_MARKETS}."
        return (
            f"Too few markets fit the announcements: {self.kept:,} of {self.runs:,}, even with "
            "rivals’ bids moved. Check each figure, and that these bids are the ones you placed."
        )

    @property
    def account(self) -> str:
        """Which markets the figures come from, for the user."""
        said = f"From {counted(self.kept, 'market')}"
        if self.is_announced:
            said += " that fit the announcements"
        if self.adjusted:
            how_many = "all" if self.adjusted == self.kept else f"{self.adjusted:,}"
            said += f", {how_many} of them adjusted to fit"
        if self.is_enlarged:
            said += ". More is still in than you gave, so the rivals were enlarged"
        return f"{said}."


class RunningTotals:
    """Adds up a simulation's results as they come.

    It keeps two numbers a market and three a CMU, so memory barely grows with the runs.
    """

    def __init__(self, mine: Sequence[Cmu], limits: Mapping[str, int]) -> None:
        self.kept = 0
        self._mine, self._limits = mine, limits
        self._limit_pence = np.array([limits.get(cmu.cmu_id, 0) for cmu in mine], np.int64)
        self._prices: list[Ints] = []
        self._revenues: list[Ints] = []
        self._wins, self._below_limit = np.zeros((2, len(mine)), np.int64)
        self._revenue_pence = np.zeros(len(mine))

    def add(self, cleared: Cleared) -> None:
        self.kept += len(cleared.price_pence)
        price_pence = cleared.price_pence[:, None]
        wins, revenue_pence = cleared.awarded_kw > 0, cleared.awarded_kw * price_pence
        self._prices.append(cleared.price_pence[cleared.round_number > 0])
        self._revenues.append(revenue_pence.sum(axis=1))
        self._wins += wins.sum(axis=0)
        self._below_limit += (wins & (price_pence < self._limit_pence)).sum(axis=0)
        self._revenue_pence += revenue_pence.sum(axis=0, dtype=np.float64)

    def findings(self, runs: int) -> Findings:
        kept, cleared = self.kept, sum(map(len, self._prices))
        cmus = tuple(self._cmu(index, kept) for index in range(len(self._mine) if kept else 0))
        price, revenue = _spread(self._prices), _spread(self._revenues)
        return Findings(runs, kept, kept - cleared, price, revenue, cmus)

    def _cmu(self, index: int, kept: int) -> CmuFindings:
        cmu_id = self._mine[index].cmu_id
        return CmuFindings(
            cmu_id,
            int(self._wins[index]) / kept,
            int(self._below_limit[index]) / kept if cmu_id in self._limits else None,
            round(float(self._revenue_pence[index]) / kept),
        )


def _spread(chunks: list[Ints]) -> Spread | None:
    values_pence = np.sort(np.concatenate(chunks))
    return Spread(values_pence) if len(values_pence) else None
