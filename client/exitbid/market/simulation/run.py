"""Runs a trial, a bounded chunk of markets at a time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from exitbid.market.assumptions import Market
from exitbid.market.bid_model import BidModel, Ints, Pence, Prices
from exitbid.market.seeds import Stream, generator
from exitbid.market.simulation.fast_clearing import Cleared, Curve, FastClearing
from exitbid.market.simulation.findings import Findings, RunningTotals
from exitbid.market.simulation.trial import Trial, draw_rivals, trial_problems
from exitbid_engine.gb.announcements import supply_band
from exitbid_engine.gb.bids import NO_BID, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

MOST_RUNS = 1_000_000

_RIVAL_SETS = 12
"""Who the rivals are, and which are Price Makers, is drawn this often. Prices are drawn anew for
every market. A multiple of three, so that a mix of the kinds of market is even."""
_CHUNK_CELLS = 250_000
"""Markets times CMUs. It bounds the memory used, and the wait for a cancel."""
_LOTTERY_NUMBERS = 2**32
"""As many as the engine draws from."""


class Cancelled(Exception):
    """The caller asked a simulation to stop."""


class Chunk(NamedTuple):
    """Some markets and their results. My CMUs are the first columns."""

    cmus: Sequence[Cmu]
    prices: Prices
    lottery: Ints
    cleared: Cleared


def simulate(
    trial: Trial,
    runs: int,
    seed: int = 0,
    *,
    progress: Callable[[int, int], object] = lambda done, runs: None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Findings:
    """Raises `Refusal` for a trial that cannot run, and `Cancelled` once `cancelled()` holds.

    Both callbacks are called on this thread, after each chunk.
    """
    problems = trial_problems(trial)
    if not 1 <= runs <= MOST_RUNS:
        problems.append(Problem("bad-runs", f"Run from 1 to {MOST_RUNS:,} markets.", field="runs"))
    if problems:
        raise Refusal(problems)
    tally, done = RunningTotals(trial.mine, trial.limits), 0
    for chunk in chunks(trial, runs, seed):
        tally.add(_that_fit(trial, chunk.cleared))
        done += len(chunk.lottery)
        progress(done, runs)
        if cancelled():
            raise Cancelled
    return tally.findings(runs)


def chunks(trial: Trial, runs: int, seed: int, *, watch_all: bool = False) -> Iterator[Chunk]:
    """The markets themselves. My bids change no draw, so two plans meet the same markets."""
    curve, random = Curve(trial.auction), generator(seed, Stream.SIMULATION)
    my_prices = _my_prices(trial)
    markets = cycle([trial.market] if trial.market else Market)
    for index, market in enumerate(islice(markets, min(runs, _RIVAL_SETS))):
        rivals = draw_rivals(trial, market, random)
        cmus = [*trial.mine, *rivals]
        model = BidModel(trial.auction, rivals, market, trial.assumptions)
        clearing = FastClearing(curve, cmus, len(cmus if watch_all else trial.mine))
        lottery = _Lottery(cmus)
        columns = max(len(cmus), trial.auction.round_count)
        for size in _sizes(len(range(index, runs, _RIVAL_SETS)), _CHUNK_CELLS // columns or 1):
            prices = Prices(*map(_beside, my_prices, model.draw(random, size)))
            numbers = lottery.draw(random, size)
            yield Chunk(cmus, prices, numbers, clearing.clear(prices, numbers))


class _Lottery:
    """Drawn for each market, except where a CMU has its own number."""

    def __init__(self, cmus: Sequence[Cmu]) -> None:
        own = {column: cmu.lottery for column, cmu in enumerate(cmus) if cmu.lottery is not None}
        self._cmu_count, self._columns = len(cmus), list(own)
        self._own = np.array([max(-(2**62), min(n, 2**62)) for n in own.values()], np.int64)

    def draw(self, random: np.random.Generator, markets: int) -> Ints:
        numbers = random.integers(_LOTTERY_NUMBERS, size=(markets, self._cmu_count))
        numbers[:, self._columns] = self._own
        return numbers


def _my_prices(trial: Trial) -> list[Pence]:
    bids = [trial.bids.get(cmu.cmu_id, NO_BID) for cmu in trial.mine]
    return [np.array([bid.price(field) or 0 for bid in bids], np.int32) for field in PriceField]


def _beside(mine: Pence, rivals: Pence) -> Pence:
    return np.hstack([np.broadcast_to(mine, (len(rivals), len(mine))), rivals])


def _sizes(total: int, most: int) -> Iterator[int]:
    return (min(most, total - start) for start in range(0, total, most))


def _that_fit(trial: Trial, cleared: Cleared) -> Cleared:
    fits = np.ones(len(cleared.round_number), np.bool_)
    for told in trial.announcements:
        if band := supply_band(trial.auction, told):
            number = told.round.number
            at_cap_kw = cleared.remaining_kw[:, number - 2]
            fits &= (band[0] <= at_cap_kw) & (at_cap_kw <= band[1])
            fits &= (cleared.round_number == 0) | (cleared.round_number >= number)
    return Cleared(*(values[fits] for values in cleared))
