"""The steps of an outage and of a call, in the window."""

from PySide6.QtCore import Qt

from exitbid.ui.auction.contingency.call import CallDialog
from exitbid_host.clocks import steady_ms
from tests.ui.live_user import notice

_STEP_MS = 10_000
"""Too short for the desktop to take it for a sleep."""


class DrivenTime:
    """Moves the server's clock and the desktop's on together."""

    def __init__(self, live, user):
        self._live, self._user, self._skipped_ms = live, user, 0

    def steady_ms(self):
        return steady_ms() + self._skipped_ms

    def skip(self, seconds):
        self._run_to(self._live.clock.now_ms + seconds * 1000)

    def leave(self, seconds, *, of_round):
        """Goes on until that much is left of the round. Less than nothing is in the recess."""
        times = self._live.host.auction_state.clock.timetable[of_round - 1]
        self._run_to(times.closes_ms - seconds * 1000)

    def _run_to(self, moment_ms):
        while step_ms := min(_STEP_MS, moment_ms - self._live.clock.now_ms):
            self._skipped_ms += step_ms
            self._live.clock.now_ms += step_ms
            self._live.host.tick()
            self._user.screen.tick()


def on_show(user):
    """The notice that the strip shows."""
    notices = user.screen.notices
    return "".join(notices.text(key) for key in notices.ranked()[:1])


def open_call(user):
    user.activate(user.shell)
    notice(user, "offline")
    user.click("Bid by telephone…", user.screen.notices)
    return user.dialog(CallDialog)


def tick_and_hang_up(user, call, *cmu_ids, receipt=""):
    user.activate(call)
    for cmu_id in cmu_ids:
        user.tab_to(f"{cmu_id}: read back correctly")
        user.press(Qt.Key.Key_Space)
    if receipt:
        user.tab_to("Receipt number")
        user.type(receipt)
    user.click("End the call", call)
