"""When to warn that a round is about to close."""

from enum import IntEnum

from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import MINUTE_MS


class Urgency(IntEnum):
    NONE = 0
    FIVE_MINUTES = 1
    ONE_MINUTE = 2


def urgency(clock: Clock, now_ms: int) -> Urgency:
    left_ms = clock.left_ms(now_ms)
    if clock.phase is not Phase.OPEN or left_ms is None or left_ms > 5 * MINUTE_MS:
        return Urgency.NONE
    return Urgency.ONE_MINUTE if left_ms <= MINUTE_MS else Urgency.FIVE_MINUTES
