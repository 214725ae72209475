"""The one bridge between the GUI thread and the threads that wait."""

import gc
import logging
import threading
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from exitbid.common.runner import CONCURRENT, Lane
from exitbid.files.errors import FileError
from exitbid_engine.problems import Refusal

T = TypeVar("T")
_Jobs = SimpleQueue[Callable[[], object] | None]

_COLLECT_EVERY_MS = 1_000
_FULL_COLLECTION_EVERY = 120

_log = logging.getLogger(__name__)


class Crash(Exception):
    """Stands for what a job raised that is no `Exception`, such as a Rust library's panic."""

    def __init__(self, cause: BaseException) -> None:
        super().__init__(f"A library stopped with {type(cause).__name__}.")
        self.__cause__ = cause


def is_explained(error: Exception) -> bool:
    """Whether its text is a sentence for the user. Any other error is a fault in Exitbid."""
    # The gateway brings in the server's protocol, which the first screen must not wait for.
    from exitbid.connection.gateway import NoAnswer

    return isinstance(error, FileError | Refusal | NoAnswer | OSError)


class Worker(QObject):
    """A `Runner` on threads. Every outcome returns through one signal."""

    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._queues: dict[Lane, _Jobs] = {}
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
            except BaseException as raised:
                error = raised if isinstance(raised, Exception) else Crash(raised)
                # Here, since whoever asked for the job may have gone.
                if isinstance(error, OSError) or not is_explained(error):
                    _log.warning("A job failed", exc_info=error)
                outcome = partial(failed, error)
            self.post(outcome)

        if lane in CONCURRENT:
            threading.Thread(target=attempt, name=lane.name, daemon=True).start()
            return
        if lane is Lane.STORAGE and not self._stopped:
            written = threading.Event()
            self._queue(Lane.DISK).put(written.set)
            self._queue(lane).put(written.wait)
        self._queue(lane).put(attempt)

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
        for lane in self._threads.keys() & {Lane.DISK, Lane.STORAGE}:
            self._threads[lane].join()

    def _queue(self, lane: Lane) -> _Jobs:
        if lane not in self._queues:
            queue = self._queues[lane] = SimpleQueue()
            thread = threading.Thread(target=_serve, args=(queue,), name=lane.name, daemon=True)
            self._threads[lane] = thread
            thread.start()
        return self._queues[lane]

    def _deliver(self, call: Callable[[], object]) -> None:
        if not self._stopped:
            call()

    def _collect(self) -> None:
        self._collections += 1
        gc.collect(1 if self._collections % _FULL_COLLECTION_EVERY else 2)


def _serve(queue: _Jobs) -> None:
    while job := queue.get():
        job()
        del job
