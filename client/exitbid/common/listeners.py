"""A list of callbacks, so that the core can announce changes without Qt."""

import logging
from collections.abc import Callable
from typing import Generic, ParamSpec

P = ParamSpec("P")

_log = logging.getLogger(__name__)


def call_isolated(callback: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> None:
    """A fault in `callback` is logged, which shows it to the user, and the caller goes on."""
    try:
        callback(*args, **kwargs)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        _log.exception("A listener failed")


class Listeners(Generic[P]):
    """Callbacks that are all called when something changes."""

    def __init__(self) -> None:
        self._callbacks: list[Callable[P, object]] = []

    def add(self, callback: Callable[P, object]) -> None:
        self._callbacks.append(callback)

    def remove(self, callback: Callable[P, object]) -> None:
        if callback in self._callbacks:
            self._callbacks.remove(callback)

    def notify(self, *args: P.args, **kwargs: P.kwargs) -> None:
        for callback in tuple(self._callbacks):
            call_isolated(callback, *args, **kwargs)
