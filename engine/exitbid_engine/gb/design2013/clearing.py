"""The main auction's result: today's choice of winners, at the design's prices."""

from collections.abc import Sequence
from dataclasses import replace

from exitbid_engine.gb.announcements import RoundOutcome
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.clearing import awards_at, choose_point, rank, supply_curve
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.design2013.entrants import Entrants, order_of
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013_stages import ZoneClearing
from exitbid_engine.gb.results import Award, Clearing, Explanation, Result


def is_short(auction: Auction, field: Entrants) -> bool:
    """63. Capacity that a zone cannot deliver is not supply."""
    margin_kw = options(auction).postpone_short_by_kw
    offered_kw = field.supply_kw(auction.price_cap_pence)
    return margin_kw is not None and offered_kw < auction.target_kw - margin_kw


def settle(
    auction: Auction,
    field: Entrants,
    outcomes: Sequence[RoundOutcome],
    cleared: Sequence[ZoneClearing],
    seed: str,
) -> Result:
    last, design = outcomes[-1], options(auction)
    if not last.clears:
        return Result(tuple(outcomes))
    ranking = rank(auction, field.cmus, field.bids, last.round, seed, order_of(auction))
    method, explanation = choose_point(auction, last, ranking, lambda point: _bill(field, point))
    price_pence, capacity_kw = explanation.cleared
    if design.cheapest_loser_sets_price:
        price_pence = _cheapest_loser_pence(field, last.round, explanation)
    clearing = Clearing(
        round_number=last.round.number,
        method=method,
        price_pence=price_pence,
        capacity_kw=capacity_kw,
        zones=tuple(each.told_to(()) for each in cleared),
        target_kw=auction.target_kw if design.target_range_kw else None,
    )
    won = awards_at(auction, field.cmus, field.bids, last.round, explanation, price_pence)
    awards = tuple(_zonal(field, award, price_pence) for award in won)
    return Result(tuple(outcomes), clearing, awards, explanation)


def _bill(field: Entrants, point: Point) -> int:
    """A zone that is held below the point's price costs only its own price."""
    saved = (
        cmu.capacity_kw * max(0, point.price_pence - field.held_pence[cmu.cmu_id])
        for cmu in field.cmus
        if cmu.cmu_id in field.held_pence
    )
    return point.price_pence * point.capacity_kw - sum(saved)


def _cheapest_loser_pence(field: Entrants, last: Round, explanation: Explanation) -> int:
    """40. If every unit is contracted there is no such price, and today's stands."""
    if losers := explanation.ranking[explanation.added_back :]:
        return losers[0].price_pence
    prices = (point.price_pence for point in supply_curve(field.cmus, field.bids))
    earlier = (price_pence for price_pence in prices if price_pence > last.cap_pence)
    return next(earlier, explanation.cleared.price_pence)


def _zonal(field: Entrants, award: Award, main_pence: int) -> Award:
    """72 and 74: a zone keeps its own price, unless the main auction came down to it."""
    held_pence = field.held_pence.get(award.cmu_id, main_pence)
    return replace(
        award,
        pre_refurb=award.pre_refurb or award.cmu_id in field.switched,
        zone_price_pence=held_pence if held_pence < main_pence else None,
    )
