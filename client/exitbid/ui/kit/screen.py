"""What the window needs of each screen that it shows."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

Menus = Mapping[str, Sequence[QAction | None]]
"""Actions by menu title. None is a separator."""

_ENDED = "ended"


class Screen(QWidget):
    """The base class of everything that fills the main window."""

    def window_title(self) -> str:
        return ""

    def menus(self) -> Menus:
        return {}

    def reason_to_stay(self) -> str | None:
        """What the user should know before leaving, if anything."""
        return None

    def time_left(self) -> str:
        """The countdown in words, for a dialog that covers it. Empty if there is none."""
        return ""

    def leave(self) -> None:
        """Saves, and lets go of whatever the screen holds."""

    def is_settled(self) -> bool:
        """False while a part of the screen is still loading."""
        return True


def is_alive(widget: QWidget) -> bool:
    """Whether a late answer may touch it: it is not deleted, a closed dialog or a left screen."""
    return isValid(widget) and not widget.property(_ENDED)


def mark_ended(widget: QWidget) -> None:
    """For a dialog that has closed or a screen that was left. Qt deletes it only a turn later."""
    widget.setProperty(_ENDED, True)
