"""An auction's times on paper, with none that a pause has made void."""

from exitbid.common.london import date_time_text
from exitbid.common.text import counted
from exitbid.printing.document import PrintColumn, PrintTable
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.auction import Auction

_NOT_SET = ("Not set yet", "Not set yet")
_VOID = "Not known: paused"


def ladder_table(auction: Auction, clock: Clock) -> PrintTable:
    times = _times(clock)
    rows = [
        (
            str(each.number),
            pounds(each.cap_pence),
            pounds(each.floor_pence + 1),
            *(times[each.number - 1] if times else _NOT_SET),
        )
        for each in auction.rounds
    ]
    shares = {"Round": 0.6, "From": 1, "Down to": 1, "Opens": 2.2, "Closes": 2.2}
    return PrintTable(
        [PrintColumn(title, share, right=True) for title, share in shares.items()], rows
    )


def rounds_table(clock: Clock) -> PrintTable:
    """Where a round's prices depend on how the zones before it end."""
    rows = [(str(number), *each) for number, each in enumerate(_times(clock) or [_NOT_SET], 1)]
    return PrintTable(
        (PrintColumn("Round", 0.3), PrintColumn("Opens"), PrintColumn("Closes")), rows
    )


def gate_table(clock: Clock) -> PrintTable:
    return PrintTable(
        (PrintColumn("The gate opens"), PrintColumn("The gate closes")), _times(clock) or [_NOT_SET]
    )


def pause_cautions(clock: Clock, round_name: str, *, is_offline: bool = False) -> list[str]:
    """Empty while the clock runs."""
    if clock.paused_at_ms is None:
        return []
    state = "was PAUSED at the last contact" if is_offline else "is PAUSED"
    left = _duration_text(clock.left_ms(clock.paused_at_ms) or 0)
    verb = "closes" if clock.phase is Phase.OPEN else "opens"
    return [
        f"The auction {state}. It stopped at {date_time_text(clock.paused_at_ms)}, with {left} "
        f"left until {round_name} {verb}. That time runs again as soon as it resumes, and the "
        "times to come are set only then: print this pack again."
    ]


def offline_caution(heard_ms: int | None) -> str:
    when = "" if heard_ms is None else f", {date_time_text(heard_ms)}"
    return (
        f"Printed OFFLINE. The timetable is as of the last contact with the server{when}. "
        "The auction may have paused, moved on or ended since."
    )


def _times(clock: Clock) -> list[tuple[str, str]]:
    is_paused = clock.paused_at_ms is not None
    closed = clock.round_number - 1
    opened = closed + (clock.phase is Phase.OPEN)
    return [
        (
            _VOID if is_paused and number > opened else date_time_text(window.opens_ms),
            _VOID if is_paused and number > closed else date_time_text(window.closes_ms),
        )
        for number, window in enumerate(clock.timetable, 1)
    ]


def _duration_text(left_ms: int) -> str:
    """`12 minutes 41 seconds`: on paper, 12:41 reads as a time of day."""
    minutes, seconds = divmod(left_ms // 1000, 60)
    hours, minutes = divmod(minutes, 60)
    parts = ((hours, "hour"), (minutes, "minute"), (seconds, "second"))
    return " ".join(counted(number, unit) for number, unit in parts if number) or "under a second"
