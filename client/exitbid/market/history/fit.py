"""Fits the `history` market to past auctions, by least squares. It draws nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from exitbid.market.history.evidence import GroupOutcome, HeldAuction
from exitbid.market.history.parameters import (
    BIDDERS,
    REFERENCE_CAP,
    History,
    Profile,
    RivalGroup,
    is_top_up,
    log_odds,
    share_of,
)

_Floats = NDArray[np.float64]

_ONE_CMU_MW = 20
"""Added to what won and to what left, so that a group in which nobody left has finite odds."""
_DEPTHS = np.linspace(-15, 15, 3001)
_REWEIGHTINGS = 10


def fit(held: Sequence[HeldAuction]) -> History:
    """Who left tells how the groups stand to each other. Prices then tell where they all stand."""
    kinds = [[each for each in held if is_top_up(each.auction) is kind] for kind in (False, True)]
    profiles, gaps = [_entrants(kind) for kind in kinds], [_gaps(kind) for kind in kinds]
    points = [_points(*each) for each in zip(kinds, profiles, gaps, strict=True)]
    bid_spread, centres, year_spreads = _parallel_lines(points)
    whole_market, top_up = (
        replace(
            profile,
            middle_prices={
                group: REFERENCE_CAP * float(share_of(centre + bid_spread * gap[group]))
                for group in BIDDERS
            },
            year_spread=year_spread,
        )
        for profile, gap, centre, year_spread in zip(
            profiles, gaps, centres, year_spreads, strict=True
        )
    )
    return History(bid_spread, whole_market, top_up)


def _entrants(held: Sequence[HeldAuction]) -> Profile:
    """All of a profile but its prices."""
    complete = [each.fates for each in held if each.fates.keys() >= set(BIDDERS)]
    entered = np.array([[sum(fates.get(group, ())) for group in RivalGroup] for fates in complete])
    shares = (entered / entered.sum(axis=1, keepdims=True)).mean(axis=0)
    known = [(each.entered_kw, each.auction.target_kw) for each in held if each.entered_kw]
    return Profile(
        mix=dict(zip(RivalGroup, shares.tolist(), strict=True)),
        middle_prices={},
        year_spread=0,
        most_refurbishing=max(each.refurbishing_share for each in held),
        surpluses_mw=tuple(sorted(round((entered - target) / 1000) for entered, target in known)),
        least_target_mw=min(target for _, target in known) // 1000,
    )


def _gaps(held: Sequence[HeldAuction]) -> dict[RivalGroup, float]:
    """Each group's log odds of leaving, above existing plant's in the same auction."""
    telling = [each.fates for each in held if any(fate.left_mw for fate in each.fates.values())]
    rows, odds = [], []
    for place, fates in enumerate(telling):
        for group in (group for group in BIDDERS if group in fates):
            in_auction = [place == other for other in range(len(telling))]
            rows.append([group is other for other in BIDDERS[1:]] + in_auction)
            odds.append(_log_odds_of_leaving(fates[group]))
    found = np.linalg.lstsq(np.array(rows, np.float64), np.array(odds), rcond=None)[0]
    return dict(zip(BIDDERS, [0, *found[: len(BIDDERS) - 1].tolist()], strict=True))


def _log_odds_of_leaving(fate: GroupOutcome) -> float:
    return float(np.log((fate.left_mw + _ONE_CMU_MW) / (fate.won_mw + _ONE_CMU_MW)))


def _points(
    held: Sequence[HeldAuction], profile: Profile, gaps: Mapping[RivalGroup, float]
) -> _Floats:
    """For each auction: how deep into existing plant its exits had to go, and its price.

    Both are log odds. An auction that was short of capacity says nothing of bids.
    """
    points = []
    for each in held:
        if each.entered_kw and each.price_pence < each.auction.price_cap_pence:
            mix = profile.mix_in(each.auction)
            gone = sum(mix[group] * share_of(_DEPTHS + gaps[group]) for group in BIDDERS)
            depth = np.interp(1 - each.awarded_kw / each.entered_kw, gone, _DEPTHS)
            points.append((depth, log_odds(each.price_pence / each.auction.price_cap_pence)))
    return np.array(points)


def _parallel_lines(kinds: Sequence[_Floats]) -> tuple[float, list[float], list[float]]:
    """How fast price falls with depth; and each kind's price at depth 0, and scatter about it.

    The kinds share one slope, since five T-1s cannot tell their own. The noisier counts for less.
    """
    means = [points.mean(axis=0) for points in kinds]
    centred = [(points - mean).T for points, mean in zip(kinds, means, strict=True)]
    variances, fall = np.ones(len(kinds)), 0.0
    for _ in range(_REWEIGHTINGS):
        products = np.array([(depths @ prices, depths @ depths) for depths, prices in centred])
        covariance, variance = (products / variances[:, None]).sum(axis=0)
        fall = float(-covariance / variance)
        variances = np.array([np.var(prices + fall * depths, ddof=1) for depths, prices in centred])
    # The next year is further from the fitted line than from the true one.
    spreads = np.sqrt(variances * [1 + 1 / len(points) for points in kinds])
    return fall, [float(price + fall * depth) for depth, price in means], spreads.tolist()
