"""Type and rules, measured in points, and how they are put on any device."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from exitbid.files.errors import printable

PAGE_WIDTH, PAGE_HEIGHT = 595.0, 842.0

# A font sized in points follows the device's resolution, and one in pixels takes whole numbers.
# So pages are drawn in tenths of a point and scaled, and every device breaks the same lines.
_UNITS_A_POINT = 10
_SANS = ("Liberation Sans", "Arial", "Helvetica", "DejaVu Sans")
_FIXED = ("DejaVu Sans Mono", "Consolas", "Menlo", "Liberation Mono", "Courier New")


class Style(NamedTuple):
    """A font's size and weight, and whether it is fixed-width."""

    points: float
    bold: bool = False
    fixed: bool = False

    @property
    def leading(self) -> float:
        return self.points * 1.3


class DrawText(NamedTuple):
    """One line of text at its place on the page."""

    x: float
    top: float
    text: str
    style: Style


class DrawRule(NamedTuple):
    """A rectangle's outline; a line if it has no width or no height."""

    x: float
    top: float
    width: float
    height: float = 0
    weight: float = 0.4


DrawOp = DrawText | DrawRule
Page = list[DrawOp]


class TextMeasurer:
    """Measures text. Qt's fonts belong to one thread, so each job makes its own."""

    def __init__(self) -> None:
        self._fonts: dict[Style, tuple[QFont, QFontMetricsF]] = {}

    def font(self, style: Style) -> QFont:
        return self._loaded(style)[0]

    def width(self, text: str, style: Style) -> float:
        return self._loaded(style)[1].horizontalAdvance(text) / _UNITS_A_POINT

    def shortened(self, text: str, style: Style, width: float) -> str:
        return self._loaded(style)[1].elidedText(
            printable(text), Qt.TextElideMode.ElideRight, width * _UNITS_A_POINT
        )

    def lines(self, text: str, style: Style, width: float) -> list[str]:
        return [
            line
            for paragraph in text.splitlines() or [""]
            for line in self._wrapped(printable(paragraph), style, width)
        ]

    def _wrapped(self, text: str, style: Style, width: float) -> list[str]:
        if self.width(text, style) <= width:
            return [text]
        layout, option = QTextLayout(text, self.font(style)), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16.
        units, lines = text.encode("utf-16-le", "replace"), []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width * _UNITS_A_POINT)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines

    def _loaded(self, style: Style) -> tuple[QFont, QFontMetricsF]:
        if style not in self._fonts:
            font = QFont(list(_FIXED if style.fixed else _SANS))
            font.setPixelSize(round(style.points * _UNITS_A_POINT))
            font.setBold(style.bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            # A ligature would be found, and copied, as a different character.
            font.setFeature(QFont.Tag("liga"), 0)
            self._fonts[style] = (font, QFontMetricsF(font))
        return self._fonts[style]


def paint(painter: QPainter, page: Iterable[DrawOp], paper: QRectF, ruler: TextMeasurer) -> None:
    """Draws a page as large as fits `paper`, which is in the device's own units."""
    scale = min(paper.width() / PAGE_WIDTH, paper.height() / PAGE_HEIGHT) / _UNITS_A_POINT
    painter.save()
    painter.translate(paper.topLeft())
    painter.scale(scale, scale)
    painter.setPen(Qt.GlobalColor.black)
    for ink in page:
        corner = QPointF(ink.x, ink.top) * _UNITS_A_POINT
        if isinstance(ink, DrawText):
            painter.setFont(ruler.font(ink.style))
            painter.drawText(corner + QPointF(0, ink.style.points * _UNITS_A_POINT), ink.text)
            continue
        painter.setPen(QPen(Qt.GlobalColor.black, ink.weight * _UNITS_A_POINT))
        opposite = corner + QPointF(ink.width, ink.height) * _UNITS_A_POINT
        if ink.width and ink.height:
            painter.drawRect(QRectF(corner, opposite))
        else:
            painter.drawLine(corner, opposite)
    painter.restore()
