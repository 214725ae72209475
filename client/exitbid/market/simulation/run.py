"""Runs a trial, a bounded chunk of markets at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from exitbid.market.assumptions import NAMED_MARKETS, Market
from exitbid.market.bid_model import Pence, Prices
from exitbid.market.rivals import bid_model
from exitbid.market.seeds import Stream, generator
from exitbid.market.simulation.announced import Announced, Chunk, NearMisses
from exitbid.market.simulation.fast_clearing import Cleared, Curve, FastClearing, Lottery
from exitbid.market.simulation.findings import ENOUGH_MARKETS, Findings, RunningTotals
from exitbid.market.simulation.trial import (
    Trial,
    draw_rivals,
    is_short_of_announcements,
    trial_problems,
)
from exitbid_engine.gb.bids import NO_BID, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

MOST_RUNS = 1_000_000

_RIVAL_SETS = 12
"""Who the rivals are, and which are Price Makers, is drawn this often. Prices are drawn anew for
every market. A multiple of three, so that a mix of the kinds of market is even."""
_CHUNK_CELLS = 250_000
"""Markets times CMUs. It bounds the memory used, and the wait for a cancel."""
_CHUNK_BYTES = 80 * _CHUNK_CELLS
_MOST_ADJUSTED = 1_000
_LOTTERY_NUMBERS = 2**32
"""As many as the engine draws from."""


class SimulationCancelled(Exception):
    """The caller asked a simulation to stop."""


def simulate(
    trial: Trial,
    runs: int,
    seed: int = 0,
    *,
    progress: Callable[[int, int], object] = lambda done, runs: None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Findings:
    """Raises `Refusal` if it cannot run, and `SimulationCancelled` once `cancelled()` holds.

    Where too few markets fit the announcements, the nearest are adjusted until enough do. Both
    callbacks are called on this thread, after each chunk.
    """
    problems = trial_problems(trial)
    if not 1 <= runs <= MOST_RUNS:
        problems.append(Problem("bad-runs", f"Run from 1 to {MOST_RUNS:,} markets.", field="runs"))
    if problems:
        raise Refusal(problems)
    tally, done = RunningTotals(trial.mine, trial.limits), 0
    announced = Announced(trial.auction, trial.announcements)
    wanted = min(runs, max(ENOUGH_MARKETS, min(runs // 10, _MOST_ADJUSTED)))
    # Twice as many, since some cannot be made to fit.
    near_misses = NearMisses(announced, len(trial.mine), 2 * wanted)
    for chunk in chunks(trial, runs, seed):
        misfit_kw = announced.misfit_kw(chunk.cleared)
        tally.add(Cleared(*(values[misfit_kw == 0] for values in chunk.cleared)))
        if tally.kept < wanted:
            near_misses.add(chunk, misfit_kw)
        done += len(chunk.lottery)
        progress(done, runs)
        if cancelled():
            raise SimulationCancelled
    fitted = tally.kept
    adjusted = near_misses.adjusted(generator(seed, Stream.ADJUSTMENTS))
    for market in islice(adjusted, max(wanted - fitted, 0)):
        tally.add(market.cleared)
        if cancelled():
            raise SimulationCancelled
    return replace(
        tally.findings(runs),
        adjusted=tally.kept - fitted,
        is_announced=bool(announced),
        is_enlarged=is_short_of_announcements(trial),
    )


def chunks(trial: Trial, runs: int, seed: int, *, watch_all: bool = False) -> Iterator[Chunk]:
    """The markets themselves. My bids change no draw, so two plans meet the same markets."""
    # Once glibc has freed a block this large, it keeps each chunk's memory for the next. Asking
    # the system for it afresh took a third of the time.
    np.empty(_CHUNK_BYTES, np.uint8)
    curve, random = Curve(trial.auction), generator(seed, Stream.SIMULATION)
    my_prices = _my_prices(trial)
    markets = cycle([trial.market] if trial.market else NAMED_MARKETS)
    sets = min(runs, _RIVAL_SETS)
    for index, market in enumerate(islice(markets, sets)):
        rivals = draw_rivals(trial, market, (index + 0.5) / sets, random)
        cmus = [*trial.mine, *rivals.cmus]
        model = bid_model(
            trial.auction,
            rivals.cmus,
            market,
            trial.assumptions,
            trial.history,
            rivals.status_assumed,
        )
        clearing = FastClearing(curve, cmus, len(cmus if watch_all else trial.mine))
        lottery = _Lottery(cmus)
        columns = max(len(cmus), trial.auction.round_count)
        for size in _sizes(len(range(index, runs, _RIVAL_SETS)), _CHUNK_CELLS // columns or 1):
            # A rival's term only ranks exits of the same price and size. Named markets draw it
            # still, so that their seeds keep their meaning.
            drawn = model.draw(random, size, with_terms=market is not Market.HISTORY)
            prices = Prices(*map(_beside, my_prices, drawn))
            numbers = lottery.draw(random, size)
            yield Chunk(cmus, clearing, prices, numbers, clearing.clear(prices, numbers))


class _Lottery:
    """Drawn for each market, except where a CMU has its own number."""

    def __init__(self, cmus: Sequence[Cmu]) -> None:
        own = {column: cmu.lottery for column, cmu in enumerate(cmus) if cmu.lottery is not None}
        self._cmu_count, self._columns = len(cmus), list(own)
        self._own = np.array([max(-(2**62), min(n, 2**62)) for n in own.values()], np.int64)

    def draw(self, random: np.random.Generator, markets: int) -> Lottery:
        drawn = random.integers(_LOTTERY_NUMBERS, size=(markets, self._cmu_count), dtype=np.uint32)
        if not self._columns:
            return drawn
        numbers = drawn.astype(np.int64)
        numbers[:, self._columns] = self._own
        return numbers


def _my_prices(trial: Trial) -> list[Pence]:
    bids = [trial.bids.get(cmu.cmu_id, NO_BID) for cmu in trial.mine]
    return [np.array([bid.price(field) or 0 for bid in bids], np.int32) for field in PriceField]


def _beside(mine: Pence, rivals: Pence) -> Pence:
    return np.hstack([np.broadcast_to(mine, (len(rivals), len(mine))), rivals])


def _sizes(total: int, most: int) -> Iterator[int]:
    return (min(most, total - start) for start in range(0, total, most))
