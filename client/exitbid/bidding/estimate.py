"""Where the auction should stand by its timetable, for a desktop that cannot hear the server."""

from dataclasses import replace

from exitbid_engine.clock import Clock, Phase

ESTIMATE = "estimate"
"""The word beside everything that is worked out from the timetable."""

CAVEAT = "The auction may have paused or ended."


def estimated_clock(clock: Clock, now_ms: int) -> Clock:
    """It stops at the last round's close, since only the server can say that an auction ended."""
    while clock.is_due(now_ms):
        if clock.phase is Phase.RECESS:
            clock = replace(clock, phase=Phase.OPEN)
        elif clock.round_number < len(clock.timetable):
            clock = replace(clock, phase=Phase.RECESS, round_number=clock.round_number + 1)
        else:
            break
    return clock


def marked(text: str) -> str:
    return f"{text} ({ESTIMATE})"
