"""The error log. It has the kind and place of each error and never its text, which could quote a
price or a code."""

import errno
import logging
import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import TextIOWrapper
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path
from queue import SimpleQueue

from exitbid.common.places import home

LARGEST_BYTES = 1_000_000
MOST_REPEATS = 20
"""Or a fault in every tick would push all else out of the log."""

_log = logging.getLogger(__name__)


def log_files() -> tuple[Path, Path]:
    """The one in use, and the one before it."""
    return home() / "errors.log", home() / "errors.log.1"


@contextmanager
def logging_errors() -> Iterator[None]:
    """Writes the log, from a thread of its own, and sends to it whatever nothing has caught."""
    entries: SimpleQueue[logging.LogRecord] = SimpleQueue()
    file = _File(log_files()[0], "a", LARGEST_BYTES, backupCount=1, encoding="utf-8", delay=True)
    writer, handler = QueueListener(entries, file), QueueHandler(entries)
    handler.setFormatter(_WithoutText())
    handler.addFilter(_News())
    hooks = sys.excepthook, threading.excepthook, sys.unraisablehook
    sys.excepthook = lambda _kind, error, _trace: _uncaught(error)
    threading.excepthook = lambda raised: _uncaught(raised.exc_value)
    sys.unraisablehook = lambda raised: _uncaught(raised.exc_value)
    logging.getLogger("exitbid").addHandler(handler)
    writer.start()
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook, sys.unraisablehook = hooks
        logging.getLogger("exitbid").removeHandler(handler)
        writer.stop()
        with suppress(OSError):
            file.close()


def error_of(record: logging.LogRecord) -> BaseException | None:
    return record.exc_info[1] if record.exc_info else None


def _uncaught(error: BaseException | None) -> None:
    _log.error("Nothing caught an error", exc_info=error)


class _File(RotatingFileHandler):
    def _open(self) -> TextIOWrapper:
        Path(self.baseFilename).parent.mkdir(parents=True, exist_ok=True)
        return super()._open()

    def handleError(self, record: logging.LogRecord) -> None:
        """A log that cannot be written must harm nothing."""


class _News(logging.Filter):
    """Passes an error once, though each caller that it reaches may log it."""

    def __init__(self) -> None:
        super().__init__()
        self._repeats: Counter[str] = Counter()

    def filter(self, record: logging.LogRecord) -> bool:
        if (error := error_of(record)) is None:
            return True
        if vars(error).get("is_logged"):
            return False
        vars(error)["is_logged"] = True
        fault = "".join(_lines(error, "", set()))
        self._repeats[fault] += 1
        return self._repeats[fault] <= MOST_REPEATS


class _WithoutText(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        when, error = f"{time.ctime(record.created)} ", error_of(record)
        lines = _lines(error, when, set()) if error else [f"{when}{record.levelname}"]
        source = f"  Logged by {record.name}:{record.lineno} on {record.threadName}\n"
        return "\n".join([*lines, source])


def _lines(error: BaseException, lead: str, seen: set[int]) -> Iterator[str]:
    """The error, then its causes, even those that are hidden from the user."""
    if id(error) in seen:
        return
    seen.add(id(error))
    code = errno.errorcode.get(error.errno or 0) if isinstance(error, OSError) else None
    yield f"{lead}{type(error).__name__}{f' {code}' if code else ''}"
    for frame, line in traceback.walk_tb(error.__traceback__):
        yield f'  File "{frame.f_code.co_filename}", line {line}, in {frame.f_code.co_name}'
    members = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    for cause in (*members, error.__cause__ or error.__context__):
        if cause is not None:
            yield from _lines(cause, "Caused by ", seen)
