"""What the `history` market knows: who enters each kind of auction, and how dearly they bid."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from exitbid.market.assumptions import Technology, technology_of
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_resources import FOLDER

SHIPPED = FOLDER / "history.toml"
REFERENCE_CAP = 75
"""Middle prices are in pounds under this Price Cap, and scale with another."""
GAS = (Technology.CCGT, Technology.PEAKERS)

_WHOLE_MARKET_KW = 20_000_000
"""No T-1 that tops up a T-4 has wanted half as much, and no T-4 under twice as much."""
_HEADER = """\
# The `history` market, fitted to the past auctions in the folder `auctions`. Each key is in
# docs/reference/rivals.md. Do not edit: `python -m exitbid.market.refit` writes this file.
format = 1
"""


class RivalGroup(StrEnum):
    """Rivals that have left real auctions at much the same prices."""

    EXISTING = "existing"
    """With refurbishing CMUs, which can fall back to what they already are."""
    NEW_GAS = "new_gas"
    NEW_OTHER = "new_other"
    """Mostly storage."""
    DSR = "dsr"
    INTERCONNECTOR = "interconnector"


BIDDERS = tuple(group for group in RivalGroup if group is not RivalGroup.INTERCONNECTOR)
"""No interconnector has left an auction whose exits are known."""


def group_of(cmu: Cmu) -> RivalGroup:
    technology = technology_of(cmu)
    if technology is Technology.DSR:
        return RivalGroup.DSR
    if technology is Technology.INTERCONNECTOR:
        return RivalGroup.INTERCONNECTOR
    if cmu.kind is Kind.NEW_BUILD:
        return RivalGroup.NEW_GAS if technology in GAS else RivalGroup.NEW_OTHER
    return RivalGroup.EXISTING


@dataclass(frozen=True, slots=True)
class Profile:
    """Who enters one kind of auction, and how they bid."""

    mix: Mapping[RivalGroup, float]
    """Each group's share of the capacity that enters."""
    middle_prices: Mapping[RivalGroup, float]
    """In an ordinary year, half of a group has left by this price, in pounds."""
    year_spread: float
    """How much dearer or cheaper a whole year is: a standard deviation, in log odds."""
    most_refurbishing: float
    """The largest share of an auction that refurbishing CMUs have won."""
    surpluses_mw: tuple[int, ...]
    """What entered past auctions beyond their targets, least first."""
    least_target_mw: int
    """Of those auctions. A smaller auction's surplus is smaller in proportion."""

    def mix_in(self, auction: Auction) -> dict[RivalGroup, float]:
        """A whole market that is bought one year ahead has no time for new build."""
        is_too_soon = auction.longest_term_years == 1 and not is_top_up(auction)
        absent = (RivalGroup.NEW_GAS, RivalGroup.NEW_OTHER) if is_too_soon else ()
        total = sum(share for group, share in self.mix.items() if group not in absent)
        return {g: 0 if g in absent else share / total for g, share in self.mix.items()}


@dataclass(frozen=True, slots=True)
class History:
    """All the parameters of the `history` market."""

    bid_spread: float
    """How far single bids lie from their group's middle: a logistic scale, in log odds."""
    whole_market: Profile
    top_up: Profile

    def profile(self, auction: Auction) -> Profile:
        return self.top_up if is_top_up(auction) else self.whole_market

    def share_gone(self, auction: Auction, price_pence: int, year: float) -> float:
        """Of what entered, on average, when the clock reaches a price between £0 and the cap."""
        profile, price = self.profile(auction), log_odds(price_pence / auction.price_cap_pence)
        mix = profile.mix_in(auction)
        middles = log_odds([profile.middle_prices[group] / REFERENCE_CAP for group in BIDDERS])
        gone = share_of((middles + year - price) / self.bid_spread)
        return float(gone @ [mix[group] for group in BIDDERS])


def is_top_up(auction: Auction) -> bool:
    """Whether it is a T-1 among the plant that the T-4 passed over, and not for all plant."""
    return auction.longest_term_years == 1 and auction.target_kw < _WHOLE_MARKET_KW


def log_odds(share: ArrayLike) -> NDArray[np.float64]:
    """The scale on which the model adds and subtracts, so no price passes £0 or the cap."""
    shares = np.asarray(share, np.float64)
    return np.asarray(np.log(shares / (1 - shares)))


def share_of(odds: ArrayLike) -> NDArray[np.float64]:
    """The inverse of `log_odds`."""
    return np.asarray(1 / (1 + np.exp(-np.asarray(odds, np.float64))))


@cache
def shipped_history() -> History:
    return history_from(SHIPPED.read_text("utf-8"))


def history_from(toml: str) -> History:
    found = tomllib.loads(toml)
    return History(found["bid_spread"], _profile(found["whole_market"]), _profile(found["top_up"]))


def history_toml(history: History) -> str:
    """Four figures of each number are more than the auctions can tell."""
    lines = [f"{_HEADER}bid_spread = {history.bid_spread:.4g}"]
    for name, profile in (("whole_market", history.whole_market), ("top_up", history.top_up)):
        lines += [
            f"\n[{name}]",
            f"mix = {_table(profile.mix)}",
            f"middle_prices = {_table(profile.middle_prices)}",
            f"year_spread = {profile.year_spread:.4g}",
            f"most_refurbishing = {profile.most_refurbishing:.4g}",
            f"surpluses_mw = {list(profile.surpluses_mw)}",
            f"least_target_mw = {profile.least_target_mw}",
        ]
    return "\n".join([*lines, ""])


def _profile(found: Mapping[str, Any]) -> Profile:
    return Profile(
        mix={RivalGroup(name): share for name, share in found["mix"].items()},
        middle_prices={RivalGroup(name): price for name, price in found["middle_prices"].items()},
        year_spread=found["year_spread"],
        most_refurbishing=found["most_refurbishing"],
        surpluses_mw=tuple(found["surpluses_mw"]),
        least_target_mw=found["least_target_mw"],
    )


def _table(values: Mapping[RivalGroup, float]) -> str:
    return f"{{ {', '.join(f'{group} = {value:.4g}' for group, value in values.items())} }}"
