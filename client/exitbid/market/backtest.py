"""Tries the `history` market on each past auction, fitted without it, beside two baselines."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from exitbid.market.history.evidence import HeldAuction, held_auctions
from exitbid.market.history.fit import fit
from exitbid.market.history.record import MOST_NOT_CLEARED, RangeAndOutcome, Record
from exitbid.market.simulation import Trial, simulate

RUNS, SEED = 6_000, 0
"""Those of the shipped record."""

_PERCENTILES = (10, 50, 90)


class Backtest(NamedTuple):
    """The record of the model, and those of two methods that need no model."""

    history: Record
    past_prices: Record
    surplus_line: Record


def backtest(
    runs: int = RUNS,
    seed: int = SEED,
    *,
    with_volume: bool = True,
    progress: Callable[[int, int], object] = lambda *_: None,
) -> Backtest:
    """Of every auction whose entered volume is known. `progress` counts the auctions."""
    tried, rows = known_volumes(), []
    for each in tried:
        others = [other for other in tried if other is not each]
        baselines = _past_prices(each, others), _surplus_line(each, others)
        rows.append((left_out(each, runs, seed, with_volume=with_volume), *baselines))
        progress(len(rows), len(tried))
    return Backtest(*(Record(tuple(verdicts)) for verdicts in zip(*rows, strict=True)))


def known_volumes() -> list[HeldAuction]:
    return [each for each in held_auctions() if each.entered_kw]


def left_out(
    held: HeldAuction, runs: int, seed: int, *, with_volume: bool = True
) -> RangeAndOutcome:
    """The model is told the auction's parameters and its entered volume, and no more."""
    history = fit([each for each in held_auctions() if each.key != held.key])
    entered_kw = held.entered_kw if with_volume else None
    trial = Trial(held.auction, (), {}, entered_kw=entered_kw, history=history)
    findings = simulate(trial, runs, seed)
    prices_pence = [0, 0, 0]
    if findings.price and findings.not_cleared_share <= MOST_NOT_CLEARED:
        prices_pence = [findings.price.percentile(percent) for percent in _PERCENTILES]
    return _verdict(held, prices_pence, findings.not_cleared_share)


def _past_prices(held: HeldAuction, others: Sequence[HeldAuction]) -> RangeAndOutcome:
    prices_pence = [each.price_pence for each in others]
    return _verdict(held, np.percentile(prices_pence, _PERCENTILES).tolist())


def _surplus_line(held: HeldAuction, others: Sequence[HeldAuction]) -> RangeAndOutcome:
    """Least squares for the root of the price, with the percentiles of its own errors."""
    terms = np.array([_surplus_terms(each) for each in others])
    roots = np.sqrt([each.price_pence for each in others])
    line = np.linalg.lstsq(terms, roots, rcond=None)[0]
    range_ = line @ _surplus_terms(held) + np.percentile(roots - terms @ line, _PERCENTILES)
    prices_pence = np.minimum(np.maximum(range_, 0) ** 2, held.auction.price_cap_pence)
    return _verdict(held, prices_pence.tolist())


def _surplus_terms(held: HeldAuction) -> tuple[float, float, float]:
    assert held.entered_kw
    surplus_kw = max(held.entered_kw - held.auction.volume_at_cap_kw, 0)
    return 1, (surplus_kw / held.entered_kw) ** 0.5, (surplus_kw / 1e6) ** 0.5


def _verdict(
    held: HeldAuction, prices_pence: Sequence[float], not_cleared: float = 0
) -> RangeAndOutcome:
    assert held.entered_kw
    low, middle, high = map(round, prices_pence)
    name, real = held.auction.name, held.price_pence
    return RangeAndOutcome(held.key, name, held.entered_kw, low, middle, high, real, not_cleared)
