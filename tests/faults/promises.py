"""Holds a desktop to its user's second thoughts, and to its alarms while it is offline."""

from dataclasses import dataclass

from exitbid.bidding.alarms import CloseAlarm

_LAST_MOMENT_MS = 1_000
_WAKING_MS = 4_000
_CLOCK_ERROR_MS = 5_000


@dataclass
class _Thought:
    place: int
    """In the trace."""
    saved: bool = False


class SecondThoughts:
    """What the user took back or typed over, compared with each send that reaches the line."""

    def __init__(self, events):
        self._events = events
        self._taken_back, self._typed_over, self._first_asked_at = {}, {}, {}

    def took_back(self, submission_id):
        self._taken_back.setdefault(submission_id, _Thought(len(self._events.trace)))

    def typed_over(self, submission_id):
        self._typed_over.setdefault(submission_id, _Thought(len(self._events.trace)))

    def saved(self):
        for thought in (*self._taken_back.values(), *self._typed_over.values()):
            thought.saved = True

    def went_down(self):
        self._taken_back = {key: each for key, each in self._taken_back.items() if each.saved}
        self._typed_over = {key: each for key, each in self._typed_over.items() if each.saved}

    def check_submit(self, submission_id, outbox):
        """A request that was already on its way to the line is beyond the session's reach."""
        asked_at = self._events.job_asked_at
        is_repeat = asked_at > self._first_asked_at.setdefault(submission_id, asked_at)
        taken_back = {key for key, each in self._taken_back.items() if each.place <= asked_at}
        typed_over = self._typed_over.get(submission_id)
        assert submission_id not in taken_back, "A send went out after it was taken back."
        assert not (is_repeat and typed_over and typed_over.place <= asked_at), (
            "A send went out again after it was typed over."
        )
        assert not taken_back & outbox.keys() & self._first_asked_at.keys(), (
            "A send went out before one that was taken back had been closed."
        )


class AlarmWatch:
    """Drives the real alarm as the window does, and notes each close that it must announce."""

    def __init__(self, events, server):
        self._events, self._server = events, server
        self._warned = {}
        """By round and deadline: whether the alarm had sounded, and whether it took an estimate."""
        self.started()

    def started(self):
        self._alarm, self._sounded = CloseAlarm(), set()
        self._started_ms = self._events.now_ms

    def tick(self, session, is_cut):
        position, now_ms = session.position, session.clock.now_ms()
        warning = self._alarm.check(position.expected.clock, now_ms)
        if warning and warning.must_sound:
            self._sounded.add(position.expected.clock.round_number)
        known, true_ms = position.view.clock, self._server.now_ms()
        can_know = (
            known.next_change_ms is not None
            and known.paused_at_ms is None
            and abs(now_ms - true_ms) <= _CLOCK_ERROR_MS
            and self._events.now_ms - self._started_ms >= _WAKING_MS
        )
        if not (is_cut and can_know and (position.drafts or position.unconfirmed)):
            return
        for number, window in enumerate(known.timetable, 1):
            # The desktop's clock may be ahead, and then the round seems to close first.
            left_ms = window.closes_ms - max(now_ms, true_ms)
            if number >= known.round_number and 0 < left_ms <= _LAST_MOMENT_MS:
                is_unheard = number > known.round_number
                self._warned[number, window.closes_ms] = (number in self._sounded, is_unheard)

    def check(self, closes):
        """`closes` are the journal's, so a deadline that moved is left out."""
        for close in self._warned.keys() & closes:
            has_sounded, is_unheard = self._warned[close]
            assert has_sounded, f"Round {close[0]} closed on a draft with no alarm."
            self._events.counts["alarm for a round never heard of"] += is_unheard
