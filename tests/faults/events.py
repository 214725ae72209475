"""Simulated time, and a `Runner` whose jobs take some of it."""

import heapq
from collections import Counter, defaultdict, deque
from functools import partial
from itertools import count
from random import Random

from exitbid.common.runner import CONCURRENT, Lane
from exitbid.connection.gateway import NoAnswer

START_MS = 1_800_000_000_000
_TIMEOUT_MS = 20_000


class Silence(NoAnswer):
    """A request that hangs until it times out."""


class Events:
    """Everything that happens, in one order that the seed decides."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.now_ms = START_MS
        self.calm = False
        """No new fault and no new bid: the time at the end in which both sides must agree."""
        self.trace, self.counts = [], Counter()
        self.job_asked_at = 0
        """The place in the trace at which the job that is now running was asked for."""
        self._queue, self._order = [], count()

    def after(self, delay_ms, call):
        heapq.heappush(self._queue, (self.now_ms + delay_ms, next(self._order), call))

    def within(self, most_ms, call):
        self.after(self.random.randint(0, most_ms), call)

    def repeat(self, mean_ms, call):
        """At random moments, until the calm."""

        def again():
            if not self.calm:
                call()
                self.within(2 * mean_ms, again)

        self.within(2 * mean_ms, again)

    def chance(self, probability):
        return not self.calm and self.random.random() < probability

    def note(self, who, what, detail=""):
        self.counts[what] += 1
        self.trace.append(f"{(self.now_ms - START_MS) / 1000:8.3f} {who}: {what} {detail}")

    def run_for(self, span_ms):
        until_ms = self.now_ms + span_ms
        while self._queue and self._queue[0][0] <= until_ms:
            self.now_ms, _, call = heapq.heappop(self._queue)
            call()
        self.now_ms = until_ms


class SlowRunner:
    """One life of a desktop's process. Lanes overtake each other, and so do requests for sends."""

    def __init__(self, events, after_each):
        self._events, self._after_each = events, after_each
        self._lanes = defaultdict(deque)
        self._alive = True
        self.asleep_until_ms = 0

    @property
    def is_writing(self):
        return bool(self._lanes[Lane.DISK])

    def run(self, lane, job, done, failed):
        queue = deque() if lane in CONCURRENT else self._lanes[lane]
        queue.append((job, done, failed, len(self._events.trace)))
        if len(queue) == 1:
            self._start_later(queue)

    def kill(self):
        self._alive = False

    def stop(self):
        """As the window's worker does: finishes the writes, and tells nobody."""
        self.kill()
        for job, *_ in self._lanes[Lane.DISK]:
            job()

    def _start_later(self, queue):
        most_ms = 2_000 if queue is self._lanes[Lane.WATCH] else 150
        self._later(most_ms, partial(self._start, queue))

    def _later(self, most_ms, step):
        slow = self._events.chance(0.06)
        self._events.within(4_000 if slow else most_ms, partial(self._when_awake, step))

    def _when_awake(self, step):
        if not self._alive:
            return
        if (asleep_ms := self.asleep_until_ms - self._events.now_ms) > 0:
            self._events.after(asleep_ms, partial(self._when_awake, step))
        else:
            step()

    def _start(self, queue):
        job, done, failed, self._events.job_asked_at = queue[0]
        later = partial(self._later, 150)
        try:
            outcome = partial(done, job())
        except AssertionError:
            raise
        except Exception as error:
            outcome = partial(failed, error)
            if isinstance(error, Silence):
                later = self._after_timeout
        later(partial(self._finish, outcome, queue))

    def _after_timeout(self, step):
        self._events.after(_TIMEOUT_MS, partial(self._when_awake, step))

    def _finish(self, outcome, queue):
        queue.popleft()
        if queue:
            self._start_later(queue)
        outcome()
        self._after_each()
