"""What a simulation is asked: my plan, who my rivals are, and what has been announced."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from operator import attrgetter

import numpy as np

from exitbid.market.assumptions import HIGHEST_PRICE_PENCE, Assumptions, Market, assumption_problems
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.history.parameters import History, shipped_history
from exitbid.market.invented_field import at_least_room_for, generate_rivals
from exitbid.market.rivals import assume_statuses
from exitbid.market.simulation.announced import Announced
from exitbid.market.volumes import default_volume_kw, drawn_volume_kw, volume_problem
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.format import unknown_cmu
from exitbid_engine.gb.announcements import Announcement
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
    market: Market | None = Market.HISTORY
    """None mixes the three named markets equally."""
    assumptions: Assumptions = field(default_factory=default_assumptions)
    limits: Mapping[str, int] = field(default_factory=dict)
    """The lowest price, in pence, that my company would accept for a CMU."""
    announcements: Sequence[Announcement] = ()
    """Every market that is kept would have given all of these."""
    entered_kw: int | None = None
    """The size of a generated market, mine included, where it has been published."""
    history: History = field(default_factory=shipped_history)
    """A back-test gives parameters that were fitted without the auction."""


def with_real_volume(trial: Trial) -> Trial:
    """On `history`, a past auction takes its real volume if nothing else tells the volume."""
    is_told = trial.rivals or trial.entered_kw is not None or trial.announcements
    if is_told or trial.market is not Market.HISTORY:
        return trial
    return replace(trial, entered_kw=default_volume_kw(trial.auction, trial.mine))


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
            all((told.excess_kw or 0) <= _MOST_KW for told in trial.announcements),
            f"A simulation takes an excess of at most {megawatts(_MOST_KW)}.",
        ),
        (
            not any((told.excess_kw or 0) % step_kw for told in trial.announcements),
            f"An announced excess is 0 or a multiple of {megawatts(step_kw)}.",
        ),
    ]
    is_sized = trial.entered_kw is not None and trial.rivals is None
    if is_sized and (problem := volume_problem(auction, trial.mine, trial.entered_kw or 0)):
        problems.append(problem)
    return problems + [Problem("bad-trial", text) for holds, text in rules if not holds]


def draw_rivals(
    trial: Trial, market: Market, place: float, random: np.random.Generator
) -> RivalField:
    """One possible set of rivals, in order of id, so that row order never matters.

    `place`, from 0 to 1, says how large a volume to take from past auctions if none is known.
    """
    seed, given = int(random.integers(2**63)), trial.rivals
    if given is None:
        entered_kw = _volume_kw(trial, market, place, random)
        rivals = generate_rivals(
            trial.auction, trial.mine, market, seed, trial.assumptions, entered_kw, trial.history
        )
        status_assumed: Collection[str] = [cmu.cmu_id for cmu in rivals]
    else:
        status_assumed = given.status_assumed
        rivals = assume_statuses(
            given.cmus, status_assumed, given.kind_assumed, seed, trial.assumptions, market
        )
        if rivals and is_short_of_announcements(trial):
            entered_kw = _announced_volume_kw(trial, market, random) or 0
            rivals = _scaled(rivals, entered_kw - _total_kw(trial.mine))
    return RivalField(sorted(rivals, key=attrgetter("cmu_id")), status_assumed)


def is_short_of_announcements(trial: Trial) -> bool:
    """Whether more has been announced as still in than the file or the given volume holds."""
    given_kw = _total_kw([*trial.mine, *trial.rivals.cmus]) if trial.rivals else trial.entered_kw
    least_kw = Announced(trial.auction, trial.announcements).least_kw
    return given_kw is not None and bool((least_kw > given_kw).any())


def _volume_kw(
    trial: Trial, market: Market, place: float, random: np.random.Generator
) -> int | None:
    if trial.entered_kw and not is_short_of_announcements(trial):
        return trial.entered_kw
    announced_kw = _announced_volume_kw(trial, market, random)
    if announced_kw is None and market is Market.HISTORY:
        return at_least_room_for(trial.mine, drawn_volume_kw(trial.auction, trial.history, place))
    return announced_kw


def _announced_volume_kw(trial: Trial, market: Market, random: np.random.Generator) -> int | None:
    """The first announced supply, and more for what had left by then."""
    auction = trial.auction
    if not (told := Announced(auction, trial.announcements)):
        return None
    supplies_kw = sorted(int(bounds[0]) for bounds in (told.least_kw, told.most_kw))
    if market is Market.HISTORY:
        year = random.normal(0, trial.history.profile(auction).year_spread)
        still_in = 1 - trial.history.share_gone(auction, int(told.cap_pence[0]), year)
        supplies_kw = [ceil(supply_kw / still_in) for supply_kw in supplies_kw]
    else:
        supplies_kw[1] += auction.excess_rounding_kw
    least_kw, most_kw = (min(supply_kw, _MOST_KW) for supply_kw in supplies_kw)
    return int(random.integers(least_kw, most_kw + 1))


def _total_kw(cmus: Sequence[Cmu]) -> int:
    return sum(cmu.capacity_kw for cmu in cmus)


def _scaled(cmus: Sequence[Cmu], total_kw: int) -> tuple[Cmu, ...]:
    scale = total_kw / _total_kw(cmus)
    return tuple(
        replace(
            cmu,
            capacity_kw=ceil(cmu.capacity_kw * scale),
            pre_refurb_kw=cmu.pre_refurb_kw and ceil(cmu.pre_refurb_kw * scale),
        )
        for cmu in cmus
    )
