"""Keeps a shortcut from changing a bid that the user cannot see."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget


class OnlyWhileShown(QObject):
    """Enables some actions, and so their shortcuts, only while a widget is in view."""

    def __init__(self, widget: QWidget, actions: Sequence[QAction | None]) -> None:
        super().__init__(widget)
        self._actions = actions
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            for action in filter(None, self._actions):
                action.setEnabled(event.type() == QEvent.Type.Show)
        return False
