"""Branch and bound in exact arithmetic. It completes and checks what the solver proposes."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from exitbid_engine.isem.choice import Choice, ScoredChoice


class Pins(NamedTuple):
    """Candidates that must clear whole, and those that must not clear."""

    whole: frozenset[int] = frozenset()
    shut: frozenset[int] = frozenset()


NO_PINS = Pins()


def pinned(choice: Choice, free: Collection[int], taken: Collection[int]) -> Pins:
    """Holds each inflexible candidate that is not `free` in or out, as `taken` has it."""
    whole: set[int] = set()
    shut: set[int] = set()
    for index, candidate in enumerate(choice.candidates):
        if candidate.flexible or index in free:
            continue
        if index in taken:
            whole |= candidate.cheaper | {index}
        else:
            shut |= candidate.dearer | {index}
    return Pins(frozenset(whole), frozenset(shut - whole))


def relax(choice: Choice, pins: Pins = NO_PINS) -> ScoredChoice | None:
    """The best answer if every unpinned step were flexible. None if an area cannot be met.

    Areas nest, so taking the best steps for each from the inside out is optimal.
    """
    candidates = choice.candidates
    added_kw = {index: candidates[index].size_kw for index in pins.whole}

    def take(index: int, most_kw: int) -> int:
        had_kw = added_kw.get(index, 0)
        added_kw[index] = min(candidates[index].size_kw, had_kw + most_kw)
        return added_kw[index] - had_kw

    for need in choice.needs:
        missing_kw = need.size_kw - sum(filter(None, map(added_kw.get, need.members)))
        for index in need.members:
            if missing_kw <= 0:
                break
            if index not in pins.shut:
                missing_kw -= take(index, missing_kw)
        if missing_kw > 0:
            return None
    total_kw = sum(added_kw.values())
    for index, candidate in enumerate(candidates):
        if candidate.last_resort or candidate.gainful_kw <= total_kw:
            break
        if index not in pins.shut:
            total_kw += take(index, candidate.gainful_kw - total_kw)
    return choice.answer(added_kw)


def offenders(choice: Choice, answer: ScoredChoice) -> Iterable[int]:
    """Candidates that are split though inflexible, or are ahead of their unit's cheaper steps."""
    candidates = choice.candidates
    whole = {index for index, kw in answer.added_kw.items() if kw == candidates[index].size_kw}
    return (
        index
        for index in answer.added_kw
        if not (
            (candidates[index].flexible or index in whole) and candidates[index].cheaper <= whole
        )
    )


def round_up(choice: Choice) -> ScoredChoice:
    """An answer that keeps every rule, found without search."""
    pins = NO_PINS
    while True:
        answer = relax(choice, pins)
        assert answer is not None, "each need was cut to what can be had"
        index = _worst_offender(choice, answer)
        if index is None:
            return answer
        pins = _admitting(choice, pins, index)


def improve(
    choice: Choice, best: ScoredChoice, pins: Pins, most_nodes: int
) -> tuple[ScoredChoice, bool]:
    """The best answer found within those pins, and whether the search ruled out all others."""
    waiting = [pins]
    for _ in range(most_nodes):
        if not waiting:
            break
        pins = waiting.pop()
        bound = relax(choice, pins)
        if bound is None or bound.score >= best.score:
            continue
        index = _worst_offender(choice, bound)
        if index is None:
            best = bound
        else:
            waiting.append(Pins(pins.whole, pins.shut | choice.candidates[index].dearer | {index}))
            waiting.append(_admitting(choice, pins, index))
    return best, not waiting


def _admitting(choice: Choice, pins: Pins, index: int) -> Pins:
    candidate = choice.candidates[index]
    whole = candidate.cheaper if candidate.flexible else candidate.cheaper | {index}
    return Pins(pins.whole | whole, pins.shut)


def _worst_offender(choice: Choice, answer: ScoredChoice) -> int | None:
    def weight(index: int) -> tuple[bool, int, int]:
        # Until last resorts are settled, welfare rules nothing out.
        candidate, kw = choice.candidates[index], answer.added_kw[index]
        resorts = any(choice.candidates[i].last_resort for i in (index, *candidate.cheaper))
        return resorts, min(kw, candidate.size_kw - kw), index

    return max(offenders(choice, answer), key=weight, default=None)
