"""Tries one plan on many simulated markets. It gives a scenario, and never searches for bids."""

from exitbid.rehearsal.simulation.outlook import ENOUGH_MARKETS, CmuOutlook, Outlook, Spread
from exitbid.rehearsal.simulation.run import MOST_RUNS, Cancelled, simulate
from exitbid.rehearsal.simulation.scenario import RivalField, Scenario

__all__ = [
    "ENOUGH_MARKETS",
    "MOST_RUNS",
    "Cancelled",
    "CmuOutlook",
    "Outlook",
    "RivalField",
    "Scenario",
    "Spread",
    "simulate",
]
