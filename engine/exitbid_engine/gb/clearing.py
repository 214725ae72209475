"""Finds the Clearing Round, the price and the winners."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import accumulate
from operator import attrgetter
from typing import Any

from exitbid_engine.gb.announcements import RoundOutcome, round_outcome
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField, capacity_at, refurbished_term
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.demand import Point, area_pence, demand_kw
from exitbid_engine.gb.results import Award, Clearing, Explanation, Method, Result, Step

Order = Callable[[Step], tuple[Any, ...]]
"""The key that ranks a round's steps, the first to be added back first."""


def clear(
    auction: Auction, cmus: Collection[Cmu], bids: Mapping[str, Bid], seed: str = "0"
) -> Result:
    """Runs a whole auction on bids, by CMU id, that have passed `check_bid`."""
    leaving_kw: Counter[int] = Counter()
    for _, price_pence, size_kw, _ in _drops(cmus, bids):
        leaving_kw[auction.round_number_of(price_pence)] += size_kw
    remaining_kw = sum(cmu.capacity_kw for cmu in cmus)
    outcomes = []
    for current in auction.rounds:
        remaining_kw -= leaving_kw[current.number]
        outcomes.append(round_outcome(auction, current, remaining_kw))
        if outcomes[-1].clears:
            break
    return settle(auction, cmus, bids, outcomes, seed)


def settle(
    auction: Auction,
    cmus: Collection[Cmu],
    bids: Mapping[str, Bid],
    outcomes: Sequence[RoundOutcome],
    seed: str,
) -> Result:
    """The result of an auction whose last round has closed."""
    last = outcomes[-1]
    if not last.clears:
        return Result(tuple(outcomes))
    ranking = rank(auction, cmus, bids, last.round, seed, by_capacity)
    method, explanation = choose_point(auction, last, ranking, _bill_pence)
    price_pence, capacity_kw = explanation.cleared
    clearing = Clearing(last.round.number, method, price_pence, capacity_kw)
    awards = awards_at(auction, cmus, bids, last.round, explanation, price_pence)
    return Result(tuple(outcomes), clearing, awards, explanation)


def supply_curve(cmus: Collection[Cmu], bids: Mapping[str, Bid]) -> list[Point]:
    """The capacity on offer at £0 and from each price at which it changes, cheapest first."""
    sizes_kw: Counter[int] = Counter()
    for _, price_pence, size_kw, _ in _drops(cmus, bids):
        sizes_kw[price_pence] += size_kw
    sizes_kw[0] = sum(cmu.capacity_kw for cmu in cmus) - sum(sizes_kw.values())
    prices = sorted(sizes_kw)
    return list(map(Point, prices, accumulate(sizes_kw[price] for price in prices)))


def lottery_number(cmu: Cmu, seed: str) -> int:
    """The CMU's own number, or one that depends on the seed and its id alone."""
    if cmu.lottery is not None:
        return cmu.lottery
    return int.from_bytes(sha256(f"{seed}:{cmu.cmu_id}".encode()).digest()[:4])


def _drops(cmus: Iterable[Cmu], bids: Mapping[str, Bid]) -> Iterator[tuple[Cmu, int, int, bool]]:
    """Each price below which a CMU's capacity changes, by how much, and whether by a switch."""
    for cmu in cmus:
        bid = bids.get(cmu.cmu_id)
        if bid is None:
            continue
        if bid.exit_pence:
            yield cmu, bid.exit_pence, capacity_at(cmu, bid, bid.exit_pence), False
        if bid.pre_refurb_pence and bid.can_take_effect(PriceField.PRE_REFURB):
            yield cmu, bid.pre_refurb_pence, cmu.capacity_kw - (cmu.pre_refurb_kw or 0), True


def by_capacity(step: Step) -> tuple[Any, ...]:
    # The id comes last so that row order cannot matter even when lottery numbers repeat.
    return step.price_pence, -step.offered_kw, step.years, step.lottery, step.cmu_id


def _bill_pence(point: Point) -> int:
    return point.price_pence * point.capacity_kw


def rank(
    auction: Auction,
    cmus: Iterable[Cmu],
    bids: Mapping[str, Bid],
    last: Round,
    seed: str,
    order: Order,
) -> tuple[Step, ...]:
    steps = []
    for cmu, price_pence, size_kw, is_switch in _drops(cmus, bids):
        if last.covers(price_pence):
            bid = bids[cmu.cmu_id]
            switched = bid.is_switched_at(price_pence)
            years = 1 if switched else refurbished_term(auction, cmu, bid, price_pence, last)
            offered_kw = capacity_at(cmu, bid, price_pence)
            lottery = lottery_number(cmu, seed)
            steps.append(
                Step(cmu.cmu_id, is_switch, price_pence, size_kw, offered_kw, years, lottery)
            )
    return tuple(sorted(steps, key=order))


def choose_point(
    auction: Auction, last: RoundOutcome, ranking: tuple[Step, ...], bill: Callable[[Point], int]
) -> tuple[Method, Explanation]:
    """`bill` is what a point costs in a year, in pence."""
    points = [Point(last.round.floor_pence, last.remaining_kw)]
    for step in ranking:
        points.append(Point(step.price_pence, points[-1].capacity_kw + step.size_kw))
    at_start = Point(last.round.cap_pence, points[-1].capacity_kw)
    points.append(at_start)

    is_first = last.round.cap_pence == auction.price_cap_pence
    if is_first and at_start.capacity_kw <= demand_kw(auction, at_start.price_pence):
        return Method.SHORT_SUPPLY, Explanation(ranking, len(ranking), at_start)

    # The round did not start cleared, so `at_start` is above demand and the search ends.
    index, high = next(
        (index, point)
        for index, point in enumerate(points)
        if point.capacity_kw >= demand_kw(auction, point.price_pence)
    )
    up_to_high = min(index, len(ranking))
    if high.capacity_kw == demand_kw(auction, high.price_pence):
        return Method.EXACT_MATCH, Explanation(ranking, up_to_high, high)

    low = points[index - 1]
    if not auction.net_welfare:
        return Method.WITHIN_DEMAND, Explanation(ranking, index - 1, low, low, high)

    benefit = area_pence(auction, low.capacity_kw, high.capacity_kw)
    cost = bill(high) - bill(low)
    added_back, cleared = (up_to_high, high) if benefit > cost else (index - 1, low)
    return Method.NET_WELFARE, Explanation(ranking, added_back, cleared, low, high, benefit, cost)


def awards_at(
    auction: Auction,
    cmus: Iterable[Cmu],
    bids: Mapping[str, Bid],
    last: Round,
    explanation: Explanation,
    paid_pence: int,
) -> tuple[Award, ...]:
    # A CMU stands as it did at the floor, or at the price of its last step added back.
    added_back = explanation.ranking[: explanation.added_back]
    restored_pence = {step.cmu_id: step.price_pence for step in added_back}
    awards = []
    for cmu in cmus:
        bid = bids.get(cmu.cmu_id, NO_BID)
        stands_pence = restored_pence.get(cmu.cmu_id, last.floor_pence)
        if bid.is_out_at(stands_pence):
            continue
        switched = bid.is_switched_at(stands_pence)
        years = 1 if switched else refurbished_term(auction, cmu, bid, paid_pence, last)
        awards.append(Award(cmu.cmu_id, capacity_at(cmu, bid, stands_pence), years, switched))
    return tuple(sorted(awards, key=attrgetter("cmu_id")))
