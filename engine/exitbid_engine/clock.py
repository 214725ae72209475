"""The clock that every format runs on: its events, and the commands that give them."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import assert_never

from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added
from exitbid_engine.timetable import (
    Timetable,
    Window,
    even_timetable,
    shortest_recess_ms,
    timetable_problems,
    with_window,
)


class Phase(StrEnum):
    """Whether an auction is waiting, in a recess, in an open round or ended."""

    WAITING = "waiting"
    """Not started: there is no timetable yet."""
    RECESS = "recess"
    """Before a round, the first included."""
    OPEN = "open"
    ENDED = "ended"


@dataclass(frozen=True, slots=True)
class Clock:
    """Where the auction stands. All of it is public."""

    phase: Phase = Phase.WAITING
    round_number: int = 1
    """The open round; in a recess, the coming one; at the end, the last one."""
    timetable: Timetable = ()
    paused_at_ms: int | None = None
    recess_ms: int | None = added(None)
    """The least that a delay leaves of a later recess. None is the timetable's shortest."""

    @property
    def next_change_ms(self) -> int | None:
        """When the round closes or opens, if the clock is not stopped first."""
        if self.phase not in (Phase.OPEN, Phase.RECESS):
            return None
        window = self.timetable[self.round_number - 1]
        return window.closes_ms if self.phase is Phase.OPEN else window.opens_ms

    def left_ms(self, now_ms: int) -> int | None:
        due_ms = self.next_change_ms
        counted_ms = now_ms if self.paused_at_ms is None else self.paused_at_ms
        return None if due_ms is None else max(0, due_ms - counted_ms)

    def is_due(self, now_ms: int) -> bool:
        return self.paused_at_ms is None and self.left_ms(now_ms) == 0


@dataclass(frozen=True, slots=True)
class Started:
    """The auction was started on this timetable."""

    timetable: Timetable


@dataclass(frozen=True, slots=True)
class RoundOpened:
    """A round opened for bids."""

    round_number: int


@dataclass(frozen=True, slots=True)
class Paused:
    """The clock was stopped."""

    paused_at_ms: int


@dataclass(frozen=True, slots=True)
class Resumed:
    """The clock was restarted, and the timetable moved to give back the time."""

    timetable: Timetable


@dataclass(frozen=True, slots=True)
class Extended:
    """A round or recess was lengthened, and the rest of the timetable moved."""

    timetable: Timetable


@dataclass(frozen=True, slots=True)
class PaceChanged:
    """The rounds that had not opened were given a new length, and a new recess between them."""

    round_ms: int
    recess_ms: int
    timetable: Timetable


@dataclass(frozen=True, slots=True)
class CutShort:
    """A round or recess was ended early, and the rest of the timetable brought forward."""

    timetable: Timetable


ClockEvent = Started | RoundOpened | Paused | Resumed | Extended | PaceChanged | CutShort


def advance(clock: Clock, event: ClockEvent) -> Clock:
    match event:
        case Started(timetable):
            return Clock(Phase.RECESS, 1, timetable)
        case RoundOpened(round_number):
            return replace(clock, phase=Phase.OPEN, round_number=round_number)
        case Paused(paused_at_ms):
            return replace(clock, paused_at_ms=paused_at_ms)
        case Resumed(timetable):
            return replace(clock, paused_at_ms=None, timetable=timetable)
        case Extended(timetable):
            return replace(clock, timetable=timetable)
        case PaceChanged(_, recess_ms, timetable):
            return replace(clock, timetable=timetable, recess_ms=recess_ms)
        case CutShort(timetable):
            return replace(clock, timetable=timetable, recess_ms=usual_recess_ms(clock))
        case _:
            assert_never(event)


def start(clock: Clock, timetable: Timetable, round_count: int) -> Started:
    if clock.phase is not Phase.WAITING:
        raise Refusal(Problem("already-started", "The auction has already started."))
    if problems := timetable_problems(timetable, round_count):
        raise Refusal(problems)
    return Started(timetable)


def why_closed(clock: Clock, round_number: int, now_ms: int) -> Problem | None:
    """Why a bid made for that round cannot be taken now. A paused round stays open."""
    is_current = round_number == clock.round_number
    if clock.phase is Phase.OPEN and is_current:
        if clock.left_ms(now_ms):
            return None
    elif clock.phase is Phase.ENDED:
        message = "The auction has ended and takes no more bids."
        return Problem("auction-ended", message, brief="The auction has ended")
    elif round_number >= clock.round_number:
        message = f"Round {round_number} is not open yet. Bids are taken only during a round."
        return Problem("round-not-open", message, brief=f"Round {round_number} is not open yet")
    message = f"Round {round_number} has closed. Bids are taken only during a round."
    return Problem("round-closed", message, brief=f"Round {round_number} had closed")


def pause(clock: Clock, at_ms: int) -> Paused:
    _require_running(clock)
    if clock.paused_at_ms is not None:
        raise Refusal(Problem("already-paused", "The auction is already paused."))
    return Paused(at_ms)


def resume(clock: Clock, now_ms: int) -> Resumed:
    """Gives back the time that was left when the clock stopped."""
    if clock.paused_at_ms is None:
        raise Refusal(Problem("not-paused", "The auction is not paused."))
    return Resumed(_delayed(clock, max(0, now_ms - clock.paused_at_ms)))


def extend(clock: Clock, by_ms: int) -> Extended:
    """Lengthens the open round, or the recess."""
    _require_running(clock)
    if by_ms <= 0:
        raise Refusal(Problem("bad-extension", "An extension must add time."))
    return Extended(_delayed(clock, by_ms))


def change_pace(clock: Clock, round_ms: int, recess_ms: int) -> PaceChanged:
    """The deadline that bidders are counting down to stays where it is."""
    _require_running(clock)
    is_open, opens_ms = clock.phase is Phase.OPEN, clock.next_change_ms or 0
    if not (to_come := rounds_to_open(clock)):
        raise Refusal(Problem("bad-timetable", "No round is still to open. Extend this one."))
    if round_ms <= 0 or recess_ms < 0:
        raise Refusal(Problem("bad-timetable", "A round must take some time."))
    later = even_timetable(opens_ms + recess_ms * is_open, to_come, round_ms, recess_ms)
    return PaceChanged(round_ms, recess_ms, clock.timetable[:-to_come] + later)


def cut_short(clock: Clock, now_ms: int) -> CutShort:
    """Makes the open round's close, or the recess's end, due now."""
    _require_running(clock)
    if clock.paused_at_ms is not None:
        raise Refusal(Problem("already-paused", "The auction is paused. Resume it first."))
    index = clock.round_number - 1
    window, sooner_ms = clock.timetable[index], clock.left_ms(now_ms) or 0
    if clock.phase is Phase.OPEN:
        window = Window(window.opens_ms, max(now_ms, window.opens_ms + 1))
        sooner_ms = clock.timetable[index].closes_ms - window.closes_ms
    else:
        window = window.moved(-sooner_ms)
    later = (each.moved(-sooner_ms) for each in clock.timetable[index + 1 :])
    return CutShort((*clock.timetable[:index], window, *later))


def rounds_to_open(clock: Clock) -> int:
    """Of a clock that is running."""
    return len(clock.timetable) - clock.round_number + (clock.phase is Phase.RECESS)


def usual_recess_ms(clock: Clock) -> int:
    return shortest_recess_ms(clock.timetable) if clock.recess_ms is None else clock.recess_ms


def _require_running(clock: Clock) -> None:
    if clock.next_change_ms is None:
        raise Refusal(Problem("not-running", "The auction has not started, or has ended."))


def _delayed(clock: Clock, by_ms: int) -> Timetable:
    window = clock.timetable[clock.round_number - 1]
    if clock.phase is Phase.OPEN:
        window = Window(window.opens_ms, window.closes_ms + by_ms)
    else:
        window = window.moved(by_ms)
    return with_window(clock.timetable, clock.round_number, window, clock.recess_ms)
