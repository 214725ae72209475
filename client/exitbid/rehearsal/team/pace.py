"""How long a shared rehearsal's rounds last, from how long the whole of it should."""

from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.protocol.desk_messages import StartPlan

MINUTES = (20, 40, 60, 120)
USUAL_MINUTES = 20

_STEP_MS = 5_000
_RECESSES_A_TURN = 8


def plan_for(minutes: int, round_count: int) -> StartPlan:
    """It takes that long only if it runs to the last round."""
    steps = max(2, round(minutes * MINUTE_MS / round_count / _STEP_MS))
    recess_steps = max(1, steps // _RECESSES_A_TURN)
    return StartPlan(2 * _STEP_MS, (steps - recess_steps) * _STEP_MS, recess_steps * _STEP_MS)
