"""How much capacity enters a market: as given, as it really was, or as past auctions suggest."""

from collections.abc import Sequence

import numpy as np

from exitbid.files.auctions import shipped_like
from exitbid.market.history.parameters import History
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem

_MOST_TARGETS = 10


def real_volume_kw(auction: Auction) -> int | None:
    """What entered a past auction, if that is known and its demand curve is still the real one."""
    real = shipped_like(auction)
    if real is None or real.outcome is None or _volumes(real.auction) != _volumes(auction):
        return None
    return real.outcome.entered_kw


def default_volume_kw(auction: Auction, mine: Sequence[Cmu]) -> int | None:
    """The real volume, unless my CMUs are too large to have been part of it."""
    real_kw = real_volume_kw(auction)
    return real_kw if real_kw and real_kw > sum(cmu.capacity_kw for cmu in mine) else None


def drawn_volume_kw(auction: Auction, history: History, place: float) -> int:
    """The target, and the surplus that far, from 0 to 1, through past auctions' of the kind."""
    profile, target_kw = history.profile(auction), auction.target_kw
    places = (np.arange(len(profile.surpluses_mw)) + 0.5) / len(profile.surpluses_mw)
    surplus_kw = 1000 * float(np.interp(place, places, profile.surpluses_mw))
    surplus_kw *= min(target_kw / 1000 / profile.least_target_mw, 1)
    return round(min(max(target_kw + surplus_kw, target_kw / 2, 1), _MOST_TARGETS * target_kw))


def volume_problem(auction: Auction, mine: Sequence[Cmu], entered_kw: int) -> Problem | None:
    """Why that cannot be the capacity that entered."""
    my_kw, said = sum(cmu.capacity_kw for cmu in mine), megawatts(entered_kw)
    if entered_kw < my_kw:
        message = (
            f"The capacity entered includes your own {megawatts(my_kw)}, so it cannot be {said}. "
            "Give the whole auction’s, in MW."
        )
    elif entered_kw <= 0:
        message = "The capacity entered must be above 0 MW."
    elif entered_kw > _MOST_TARGETS * auction.target_kw and not _is_real(auction, entered_kw):
        message = (
            f"The capacity entered, {said}, is over ten times the target of "
            f"{megawatts(auction.target_kw)}. Check that it is de-rated, and in MW."
        )
    else:
        return None
    return Problem("bad-volume", message, field="entered_mw")


def _is_real(auction: Auction, entered_kw: int) -> bool:
    """The T-1 for 2020/21 drew just over ten times its target. Its figure may be typed rounded."""
    real_kw = real_volume_kw(auction)
    return real_kw is not None and entered_kw <= real_kw * 1.05


def _volumes(auction: Auction) -> tuple[int, int, int]:
    return auction.volume_at_cap_kw, auction.target_kw, auction.volume_at_zero_kw
