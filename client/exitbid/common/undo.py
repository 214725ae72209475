"""A mapping whose changes can be undone and redone, a group at a time."""

from collections import deque
from collections.abc import Mapping
from typing import Generic, TypeVar

V = TypeVar("V")

_STEPS = 500


class UndoableMap(Generic[V]):
    """A mapping whose changes can be undone and redone.

    In a group of changes, None removes a key.
    """

    def __init__(self, values: Mapping[str, V]) -> None:
        self._values = dict(values)
        self._undo: deque[dict[str, V | None]] = deque(maxlen=_STEPS)
        self._redo: deque[dict[str, V | None]] = deque(maxlen=_STEPS)

    @property
    def values(self) -> Mapping[str, V]:
        return self._values

    def change(self, changes: Mapping[str, V | None]) -> None:
        real = {key: value for key, value in changes.items() if self._values.get(key) != value}
        if real:
            self._undo.append(self._swap(real))
            self._redo.clear()

    def overwrite(self, changes: Mapping[str, V | None]) -> None:
        """Changes that were not the user's edits: undo can no longer reach those keys."""
        if not changes:
            return
        self._swap(changes)
        for steps in (self._undo, self._redo):
            kept = [{k: v for k, v in step.items() if k not in changes} for step in steps]
            steps.clear()
            steps.extend(filter(None, kept))

    def undo(self) -> set[str]:
        return self._move(self._undo, self._redo)

    def redo(self) -> set[str]:
        return self._move(self._redo, self._undo)

    def _move(
        self, source: deque[dict[str, V | None]], target: deque[dict[str, V | None]]
    ) -> set[str]:
        if not source:
            return set()
        target.append(self._swap(source.pop()))
        return set(target[-1])

    def _swap(self, changes: Mapping[str, V | None]) -> dict[str, V | None]:
        before = {key: self._values.pop(key, None) for key in changes}
        self._values.update({key: value for key, value in changes.items() if value is not None})
        return before
