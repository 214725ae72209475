"""The one bridge between the GUI thread and the threads that wait."""

import gc
import threading
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from exitbid.bidding.runner import Lane

T = TypeVar("T")

_COLLECT_EVERY_MS = 1_000
_FULL_COLLECTION_EVERY = 120


class Worker(QObject):
    """A `Runner` with a thread for each lane. Every outcome returns through one signal."""

    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._queues: dict[Lane, SimpleQueue[Callable[[], None] | None]] = {}
        self._threads: dict[Lane, threading.Thread] = {}
        self._stopped = False
        # Without it, this could be stopped and deleted between a thread's check and its signal.
        self._posting = threading.Lock()
        self._collections = 0
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Python collects garbage on whichever thread allocates, and Qt objects must die on this.
        gc.disable()
        collector = QTimer(self)
        collector.timeout.connect(self._collect)
        collector.start(_COLLECT_EVERY_MS)

    def run(
        self,
        lane: Lane,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object],
    ) -> None:
        def attempt() -> None:
            try:
                outcome = partial(done, job())
            except Exception as error:
                outcome = partial(failed, error)
            self.post(outcome)

        if lane not in self._threads:
            queue = self._queues.setdefault(lane, SimpleQueue())
            self._threads[lane] = threading.Thread(target=_serve, args=(queue,), daemon=True)
            self._threads[lane].start()
        self._queues[lane].put(attempt)

    def post(self, call: Callable[[], object]) -> None:
        """Has the GUI thread make a call, such as a report of progress. Any thread may ask."""
        with self._posting:
            if not self._stopped:
                self._finished.emit(call)

    def stop(self) -> None:
        """Waits for the disk, so that no draft is lost. A call to the network is left behind."""
        with self._posting:
            self._stopped = True
        for queue in self._queues.values():
            queue.put(None)
        if disk := self._threads.get(Lane.DISK):
            disk.join()

    def _deliver(self, call: Callable[[], object]) -> None:
        if not self._stopped:
            call()

    def _collect(self) -> None:
        self._collections += 1
        gc.collect(1 if self._collections % _FULL_COLLECTION_EVERY else 2)


def _serve(queue: SimpleQueue[Callable[[], None] | None]) -> None:
    while job := queue.get():
        job()
        del job
