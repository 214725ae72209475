"""What the constrained run has left to choose, and the exact order of merit among its answers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.demand import Curve, benefit_millicents, gainful_kw
from exitbid_engine.isem.merit import Lot, Unconstrained


@dataclass(frozen=True, slots=True)
class Candidate:
    """The part of a step that the unconstrained run left."""

    position: int
    """Its place in the merit order."""
    size_kw: int
    price_cents: int
    flexible: bool
    last_resort: bool
    """An exempt multi-year step above the clearing price."""
    tie_rank: int
    gainful_kw: int
    """Its kW add to welfare until this much has been added in all."""
    cheaper: frozenset[int]
    dearer: frozenset[int]
    """Its own unit's candidates, by index."""


@dataclass(frozen=True, slots=True)
class Need:
    """What an area still lacks, as far as the offers can meet it."""

    size_kw: int
    members: tuple[int, ...]


class Score(NamedTuple):
    """An answer's rank. The lowest is best, and no two answers score the same."""

    last_resort_kw: int
    loss_millicents: Fraction
    """Cost less benefit."""
    added_kw: int
    ranks: list[tuple[int, int]]


@dataclass(frozen=True, slots=True)
class ScoredChoice:
    """One way to fill the constrained run, and its score."""

    added_kw: Mapping[int, int]
    """The kW added, by candidate. Those that add nothing are left out."""
    score: Score


@dataclass(frozen=True, slots=True)
class Choice:
    """The problem that the constrained run solves: the candidates, and the areas' needs."""

    demand: Curve
    base_kw: int
    """What the unconstrained run cleared."""
    candidates: tuple[Candidate, ...]
    """In order of preference: by price and tie rank, with last resorts at the end."""
    needs: tuple[Need, ...]
    """What the areas still lack, Level 2 areas first."""

    def benefit_millicents(self, added_kw: int) -> Fraction:
        return benefit_millicents(self.demand, self.base_kw + added_kw)

    def answer(self, added_kw: Mapping[int, int]) -> ScoredChoice:
        last_resort_kw = cost_millicents = 0
        ranks = []
        for index, kw in added_kw.items():
            candidate = self.candidates[index]
            last_resort_kw += kw * candidate.last_resort
            cost_millicents += kw * candidate.price_cents
            ranks.append((candidate.tie_rank, -kw))
        total_kw = sum(added_kw.values())
        loss = cost_millicents - self.benefit_millicents(total_kw)
        return ScoredChoice(added_kw, Score(last_resort_kw, loss, total_kw, sorted(ranks)))


def is_long_and_dear(lot: Lot, price_cents: int) -> bool:
    """Such a step clears only if its unit is exempt, and then only as a last resort."""
    return lot.step.years > 1 and lot.price_cents > price_cents


def frame_choice(auction: IsemAuction, lots: Sequence[Lot], first: Unconstrained) -> Choice:
    base_kw = sum(first.cleared_kw)
    left_kw = {
        position: lots[position].step.size_kw - first.cleared_kw[position]
        for position in _eligible(lots, first)
    }
    lacks = list(_lacks(auction, lots, first, left_kw))
    needed = {position for _, members in lacks for position in members}
    gainful = {p: gainful_kw(auction.demand, lots[p].price_cents) - base_kw for p in left_kw}
    last_resort = {p: is_long_and_dear(lots[p], first.price_cents) for p in left_kw}
    positions = sorted(
        (p for p in left_kw if p in needed or gainful[p] > 0), key=last_resort.__getitem__
    )
    rank = {p: n for n, p in enumerate(sorted(positions, key=lambda p: lots[p].tie_key))}
    prices: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for index, position in enumerate(positions):
        prices[lots[position].unit.cmu_id][index] = lots[position].price_cents

    def candidate(position: int) -> Candidate:
        lot = lots[position]
        own = prices[lot.unit.cmu_id].items()
        return Candidate(
            position,
            left_kw[position],
            lot.price_cents,
            lot.step.flexible,
            last_resort[position],
            rank[position],
            gainful[position],
            cheaper=frozenset(index for index, cents in own if cents < lot.price_cents),
            dearer=frozenset(index for index, cents in own if cents > lot.price_cents),
        )

    needs = tuple(
        Need(size_kw, tuple(index for index, p in enumerate(positions) if p in members))
        for size_kw, members in lacks
    )
    return Choice(auction.demand, base_kw, tuple(map(candidate, positions)), needs)


def _eligible(lots: Sequence[Lot], first: Unconstrained) -> Iterator[int]:
    """A step that can never clear also bars its unit's dearer ones."""
    barred_above: dict[str, int] = {}
    for position, lot in enumerate(lots):
        if is_long_and_dear(lot, first.price_cents) and not lot.unit.exempt:
            barred_above.setdefault(lot.unit.cmu_id, lot.price_cents)
        elif first.cleared_kw[position] < lot.step.size_kw and lot.price_cents <= barred_above.get(
            lot.unit.cmu_id, lot.price_cents
        ):
            yield position


def _lacks(
    auction: IsemAuction, lots: Sequence[Lot], first: Unconstrained, left_kw: Mapping[int, int]
) -> Iterator[tuple[int, set[int]]]:
    """Clearing everything eligible gives every area its least shortfall at once.

    So the first priority needs no search: each minimum is cut to what can be had.
    """
    for area in sorted(auction.areas, key=lambda area: (area.within is None, area.name)):
        names = {inner.name for inner in auction.areas if area.name in (inner.name, inner.within)}
        inside = {position for position, lot in enumerate(lots) if lot.unit.area in names}
        lacking_kw = area.minimum_kw - sum(first.cleared_kw[position] for position in inside)
        members = inside & left_kw.keys()
        size_kw = min(lacking_kw, sum(left_kw[position] for position in members))
        if size_kw > 0:
            yield size_kw, members
