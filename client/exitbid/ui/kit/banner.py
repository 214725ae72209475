"""The banner that says, in a word and a colour, whether bids are real."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QWidget

from exitbid.common.mode import Mode
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import OneLine, action_button, label, row, set_or_hide, set_tone

_OFFLINE = theme.LIGHT.bad
"""White reads on it, so it serves in the dark theme too."""


class Banner(QFrame):
    """The coloured strip that names a screen's mode and its auction."""

    def __init__(self, mode: Mode, title: str) -> None:
        super().__init__()
        self.setProperty("kind", "banner")
        badge = label(mode.word, scale=theme.SMALL, bold=True)
        badge.setObjectName("badge")
        self.setStyleSheet(
            f'QFrame[kind="banner"] {{ background: {mode.colour}; }}'
            f'QFrame[kind="banner"][tone="bad"] {{ background: {_OFFLINE}; }}'
            f"#badge {{ color: {mode.colour}; background: white; border-radius: 4px;"
            " padding: 3px 14px; }"
        )
        self.title = OneLine(title)
        self.title.setFont(theme.font(1.1, bold=True))
        self.note = label(mode.caution)
        self._offline = label(scale=1.1, bold=True)
        self._offline.hide()
        self._row = row(badge, 4, self._offline, self.title, self.note, 6, gap=8)
        self._row.setStretchFactor(self.title, 1)
        self._row.setContentsMargins(16, 7, 16, 7)
        self.setLayout(self._row)

    def set_offline(self, is_offline: bool) -> None:
        """Turns it red and says so. The badge keeps the mode's word and colour."""
        set_or_hide(self._offline, "Offline  ·" if is_offline else "")
        set_tone(self, "bad" if is_offline else "plain")

    def add(self, *controls: QAction | QWidget) -> None:
        # Beside buttons, a caution of two sentences takes two lines, and leaves the title its room.
        if ". " in self.note.text():
            self.note.setText(self.note.text().replace(". ", ".\n"))
            self.note.setFont(theme.font(theme.SMALL))
            self.note.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for control in controls:
            widget = action_button(control) if isinstance(control, QAction) else control
            # A click here leaves the cursor in the table.
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._row.addWidget(widget)
