"""Every round in a row, with the current one lit and a dot where my bids take effect."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import tip
from exitbid_engine.amounts import price_text
from exitbid_engine.gb.auction import Round

_GAP = 4
_NAMED_AT_MOST = 12


class Ladder(QWidget):
    """A row of all the rounds, which marks the current one and those where my bids take effect."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Rounds")
        self.setFixedHeight(self.fontMetrics().height() + 8)
        self._rounds: Sequence[Round] = ()
        self.noun = "Round"
        self._current = 1
        self._is_lit = False
        self._marks: Mapping[int, Sequence[str]] = {}

    def show_rounds(
        self,
        rounds: Sequence[Round],
        current: int,
        marks: Mapping[int, Sequence[str]],
        is_lit: bool,
    ) -> None:
        """`is_lit` is false in a recess, when the current round is still to come."""
        self._rounds, self._current, self._marks, self._is_lit = rounds, current, marks, is_lit
        marked = ", ".join(map(str, sorted(marks))) or "none"
        self.setAccessibleDescription(f"{self.noun}s in which your bids take effect: {marked}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for each in self._rounds:
                self._paint_round(painter, each)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._rounds:
            number = event.x() * len(self._rounds) // self.width() + 1
            named = ", ".join(self._marks.get(number, ())[:_NAMED_AT_MOST])
            text = f"{self.noun} {number}" + (
                f". Your bids take effect for {named}" if named else ""
            )
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)

    def _paint_round(self, painter: QPainter, each: Round) -> None:
        pitch = (self.width() + _GAP) / len(self._rounds)
        box = QRectF((each.number - 1) * pitch + 0.5, 0.5, pitch - _GAP - 1, self.height() - 1)
        is_current = each.number == self._current
        edge, fill, ink = "line", "card", theme.colour("muted")
        if each.number < self._current:
            fill = "line"
        elif is_current and self._is_lit:
            edge, fill, ink = "button", "button", QColor("white")
        elif is_current:
            edge, ink = "accent", theme.colour("accent")
        painter.setPen(theme.colour(edge))
        painter.setBrush(theme.colour(fill))
        painter.drawRoundedRect(box, 4, 4)

        painter.setFont(theme.font(theme.SMALL, bold=is_current))
        painter.setPen(ink)
        cap, floor = (price_text(p).removesuffix(".00") for p in (each.cap_pence, each.floor_pence))
        fits = (
            text
            for text in (f"{cap}–{floor}", cap)
            if painter.fontMetrics().horizontalAdvance(text) < box.width() - 16
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, next(fits, ""))
        if each.number in self._marks:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("marker"))
            inset = min(8, box.width() / 2)
            painter.drawEllipse(QPointF(box.right() - inset, box.center().y()), 3.5, 3.5)
