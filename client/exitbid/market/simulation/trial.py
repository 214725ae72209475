"""What a simulation is asked: my plan, who my rivals are, and what has been announced."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from exitbid.market.assumptions import HIGHEST_PRICE_PENCE, Assumptions, Market, assumption_problems
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.invented_field import generate_rivals
from exitbid.market.rivals import assume_statuses
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.format import unknown_cmu
from exitbid_engine.gb.announcements import Announcement, supply_band
from exitbid_engine.gb.auction import Auction, auction_problems
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem

_MOST_KW = 10**10
"""With the highest price, keeps every sum of money below 2**53."""


@dataclass(frozen=True, slots=True)
class RivalField:
    """Everybody else's CMUs, and the ids of those whose file gave no status or no kind."""

    cmus: Sequence[Cmu]
    status_assumed: Collection[str] = ()
    kind_assumed: Collection[str] = ()


@dataclass(frozen=True, slots=True)
class Trial:
    """What a simulation is given: the auction, my bids, my rivals and what has been announced."""

    auction: Auction
    mine: Sequence[Cmu]
    bids: Mapping[str, Bid]
    rivals: RivalField | None = None
    """None generates them."""
    market: Market | None = Market.TYPICAL
    """None mixes the three equally."""
    assumptions: Assumptions = field(default_factory=default_assumptions)
    limits: Mapping[str, int] = field(default_factory=dict)
    """The lowest price, in pence, that my company would accept for a CMU."""
    announcements: Sequence[Announcement] = ()
    """Only the markets that would have given all of these are kept."""
    entered_kw: int | None = None
    """The size of a generated market, mine included, where it has been published."""


def trial_problems(trial: Trial) -> list[Problem]:
    auction = trial.auction
    if problems := auction_problems(auction) + assumption_problems(trial.assumptions):
        return problems
    mine = {cmu.cmu_id: cmu for cmu in trial.mine}
    for cmu_id, bid in trial.bids.items():
        cmu = mine.get(cmu_id)
        problems += check_bid(auction, cmu, bid).errors if cmu else [unknown_cmu(cmu_id)]

    cmus = [*trial.mine, *(trial.rivals.cmus if trial.rivals else ())]
    supply_kw = sum(max(cmu.capacity_kw, cmu.pre_refurb_kw or 0) for cmu in cmus)
    step_kw = auction.excess_rounding_kw
    rules = [
        (bool(cmus) or trial.rivals is None, "A simulation needs at least one CMU."),
        (
            len({cmu.cmu_id for cmu in cmus}) == len(cmus),
            "A CMU is listed twice. Each must be either mine or a rival's, once.",
        ),
        (
            auction.price_cap_pence <= HIGHEST_PRICE_PENCE,
            f"A simulation takes a Price Cap of at most {pounds(HIGHEST_PRICE_PENCE)}.",
        ),
        (
            max(supply_kw, auction.volume_at_zero_kw, trial.entered_kw or 0) <= _MOST_KW,
            f"A simulation takes a market of at most {megawatts(_MOST_KW)}.",
        ),
        (
            all(told.round in auction.rounds for told in trial.announcements),
            "An announcement is for a round that this auction does not have.",
        ),
        (
            not any((told.excess_kw or 0) % step_kw for told in trial.announcements),
            f"An announced excess is 0 or a multiple of {megawatts(step_kw)}.",
        ),
    ]
    return problems + [Problem("bad-trial", text) for holds, text in rules if not holds]


def draw_rivals(trial: Trial, market: Market, random: np.random.Generator) -> list[Cmu]:
    """One possible set of rivals, in order of id, so that row order never matters."""
    seed, given = int(random.integers(2**63)), trial.rivals
    if given is None:
        entered_kw = trial.entered_kw or _plausible_volume_kw(trial, random)
        rivals = generate_rivals(
            trial.auction, trial.mine, market, seed, trial.assumptions, entered_kw
        )
    else:
        rivals = assume_statuses(
            given.cmus, given.status_assumed, given.kind_assumed, seed, trial.assumptions
        )
    return sorted(rivals, key=attrgetter("cmu_id"))


def _plausible_volume_kw(trial: Trial, random: np.random.Generator) -> int | None:
    """The first announced supply, and up to one step more for what had left by then."""
    for told in sorted(trial.announcements, key=attrgetter("round.number")):
        if band := supply_band(trial.auction, told):
            least_kw, most_kw = band[0], band[1] + trial.auction.excess_rounding_kw
            return int(random.integers(min(least_kw, _MOST_KW), min(most_kw, _MOST_KW) + 1))
    return None
