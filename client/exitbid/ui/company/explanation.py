"""The card under the CMU table, which explains the row that the cursor is in."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from exitbid.company.cmu_text import in_words
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import tip
from exitbid_engine.agreements.working import Figure

_PARTS, _LINES, _GAP = 4, 4, 22
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop


class ExplanationPanel(QWidget):
    """Figures side by side, each over its working. Labels would lay the window out at each move."""

    def __init__(self) -> None:
        super().__init__()
        self._heading = QFontMetrics(theme.font(bold=True)).height() + 3
        self.setFixedHeight(self._heading + _LINES * QFontMetrics(theme.font(theme.SMALL)).height())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.parts: list[tuple[str, str]] = []

    def show_figures(self, figures: Sequence[Figure]) -> None:
        self.show_parts([in_words(each) for each in figures])

    def show_parts(self, parts: list[tuple[str, str]]) -> None:
        if parts != self.parts:
            self.parts = parts
            whole = "\n".join(f"{title}. {text}" for title, text in parts)
            self.setAccessibleName(whole)
            self.setToolTip(tip(whole))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        width = (self.width() + _GAP) // _PARTS
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("card"))
            for place, (title, text) in enumerate(self.parts):
                left = place * width
                room = (self.width() - left) if place == len(self.parts) - 1 else width - _GAP
                painter.setFont(theme.font(bold=True))
                painter.setPen(theme.colour("plain"))
                painter.drawText(QRect(left, 0, room, self._heading), 0, title)
                painter.setFont(theme.font(theme.SMALL))
                painter.setPen(theme.colour("muted"))
                below = QRect(left, self._heading, room, self.height() - self._heading)
                painter.drawText(below, _WRAPPED, text)
