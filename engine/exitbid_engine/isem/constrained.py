"""The constrained run: HiGHS finds the optimum, and exact arithmetic checks it and breaks ties."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from exitbid_engine.isem.choice import Choice, ScoredChoice
from exitbid_engine.isem.exact import NO_PINS, improve, pinned, relax, round_up
from exitbid_engine.isem.results import Optimality, Proof

# The exact search is limited by work done, not by time, so that a replay takes the same path.
_CHECK_WORK = 3_000_000
_NODE_OVERHEAD = 100
_COMPLETION_NODES = 200
_CENT_MILLICENTS = 1000


@dataclass(frozen=True, slots=True)
class Solved:
    """The constrained run's answer, and how near to the best it is proved to be."""

    answer: ScoredChoice
    optimality: Optimality


@dataclass(frozen=True, slots=True)
class Bounds:
    """Limits that no answer does better than."""

    fewest_last_resort_kw: int
    least_loss_millicents: Fraction

    def judge(self, answer: ScoredChoice) -> Optimality:
        gap_kw = max(0, answer.score.last_resort_kw - self.fewest_last_resort_kw)
        gap_cents = (answer.score.loss_millicents - self.least_loss_millicents) / _CENT_MILLICENTS
        if gap_kw == 0 and gap_cents < 1:
            return Optimality(Proof.SOLVER)
        return Optimality(Proof.UNFINISHED, max(0, ceil(gap_cents)), gap_kw)


def run_constrained(choice: Choice, time_limit_s: float) -> Solved:
    best = round_up(choice)
    if best == relax(choice):
        return Solved(best, Optimality(Proof.EXACT))
    best, bounds = solve(choice, best, time_limit_s)
    most_nodes = _CHECK_WORK // (_NODE_OVERHEAD + len(choice.candidates))
    best, finished = improve(choice, best, NO_PINS, most_nodes)
    if finished:
        return Solved(best, Optimality(Proof.EXACT))
    best = _settle_equal_prices(choice, best, most_nodes)
    return Solved(best, bounds.judge(best))


def solve(choice: Choice, best: ScoredChoice, seconds: float) -> tuple[ScoredChoice, Bounds]:
    """Improves on an answer with HiGHS. Only its choice of inflexible steps is taken on trust."""
    from exitbid_engine.isem.solver import Programme, SolverAnswer

    def completed(found: SolverAnswer, best: ScoredChoice) -> tuple[ScoredChoice, set[int]]:
        if found.taken is None:
            return best, set()
        pins = pinned(choice, (), found.taken)
        filled = relax(choice, pins)
        totals_kw = {found.added_kw, *([filled.score.added_kw] if filled else [])}
        return improve(choice, best, pins, _COMPLETION_NODES)[0], totals_kw

    programme = Programme(choice)
    fewest_kw, least_loss, relaxed_kw = _relaxed_bounds(choice)
    programme.cut_at([*_around(relaxed_kw, choice), best.score.added_kw])
    if best.score.last_resort_kw > fewest_kw:
        found = programme.fewest_last_resorts(seconds)
        seconds -= found.seconds
        best, _ = completed(found, best)
        fewest_kw = max(fewest_kw, round(found.bound or 0))
    programme.limit_last_resorts(best.score.last_resort_kw)
    while best.score.loss_millicents - least_loss >= _CENT_MILLICENTS and seconds > 0:
        found = programme.least_loss(seconds)
        seconds -= found.seconds
        best, totals_kw = completed(found, best)
        if found.bound is not None:
            least_loss = max(least_loss, found.bound)
        if not (found.optimal and programme.cut_at(totals_kw)):
            break
    return best, Bounds(fewest_kw, least_loss)


def _relaxed_bounds(choice: Choice) -> tuple[int, Fraction, int]:
    """With every step flexible: the fewest last resorts, the least loss, and the kW added."""
    by_price = sorted(range(len(choice.candidates)), key=lambda i: choice.candidates[i].position)
    index_of = {old: new for new, old in enumerate(by_price)}
    unrestricted = replace(
        choice,
        candidates=tuple(replace(choice.candidates[i], last_resort=False) for i in by_price),
        needs=tuple(
            replace(need, members=tuple(sorted(index_of[i] for i in need.members)))
            for need in choice.needs
        ),
    )
    strict, loose = relax(choice), relax(unrestricted)
    assert strict and loose, "each need was cut to what can be had"  # noqa: PT018
    return strict.score.last_resort_kw, loose.score.loss_millicents, strict.score.added_kw


def _around(total_kw: int, choice: Choice) -> list[int]:
    """Totals that crowd toward the likely answer, so that few cuts are needed later."""
    most_kw = sum(candidate.size_kw for candidate in choice.candidates)
    offsets_kw = [most_kw >> halvings for halvings in range(14)]
    return [min(most_kw, total_kw + sign * kw) for kw in (0, *offsets_kw) for sign in (-1, 1)]


def _settle_equal_prices(choice: Choice, best: ScoredChoice, most_nodes: int) -> ScoredChoice:
    """When the whole search is too long, ties are still broken among steps of one price."""
    by_price: defaultdict[int, set[int]] = defaultdict(set)
    for index, candidate in enumerate(choice.candidates):
        by_price[candidate.price_cents].add(index)
    tied = [
        group
        for group in by_price.values()
        if len(group) > 1 and not group.isdisjoint(best.added_kw)
    ]
    for group in tied:
        pins = pinned(choice, group, best.added_kw)
        best, _ = improve(choice, best, pins, most_nodes // len(tied))
    return best
