"""Tries one plan on many simulated markets. It gives a scenario, and never searches for bids."""

from exitbid.market.simulation.findings import (
    ENOUGH_MARKETS,
    CmuFindings,
    Findings,
    Spread,
    percent_of,
)
from exitbid.market.simulation.run import MOST_RUNS, SimulationCancelled, simulate
from exitbid.market.simulation.trial import RivalField, Trial, with_real_volume

__all__ = [
    "ENOUGH_MARKETS",
    "MOST_RUNS",
    "CmuFindings",
    "Findings",
    "RivalField",
    "SimulationCancelled",
    "Spread",
    "Trial",
    "percent_of",
    "simulate",
    "with_real_volume",
]
