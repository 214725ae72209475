"""The colours, fonts and style sheet, light or dark as the system is."""

import sys
from functools import cache
from string import Template
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPalette, QPen
from PySide6.QtWidgets import QApplication

from exitbid_resources import FOLDER


class Colours(NamedTuple):
    """The named colours of one theme, light or dark."""

    page: str
    card: str
    line: str
    edge: str
    hover: str
    selection: str
    plain: str
    muted: str
    faint: str
    accent: str
    button: str
    good: str
    good_fill: str
    draft: str
    draft_fill: str
    marker: str
    waiting: str
    waiting_fill: str
    bad: str
    bad_fill: str


LIGHT = Colours(
    page="#f3f4f7", card="#ffffff", line="#e1e4ea", edge="#c3c9d4", hover="#eceff4",
    selection="#e3edfd", plain="#1a212c", muted="#566072", faint="#7d8898", accent="#1f5fbf",
    button="#1f5fbf", good="#17743a", good_fill="#e4f5e9", draft="#8f5300", draft_fill="#fff4dc",
    marker="#e08a00", waiting="#1f5fbf", waiting_fill="#e3edfd", bad="#b3231c", bad_fill="#fdeae8",
)  # fmt: skip
DARK = Colours(
    page="#14181f", card="#1e242e", line="#303845", edge="#4a5566", hover="#29313e",
    selection="#253a5c", plain="#e9edf3", muted="#a9b3c2", faint="#818c9d", accent="#84b4ff",
    button="#2f6fd3", good="#6fd693", good_fill="#193626", draft="#f5c064", draft_fill="#3d2f12",
    marker="#f0a020", waiting="#84b4ff", waiting_fill="#1f3352", bad="#ff938a", bad_fill="#47211f",
)  # fmt: skip

_USUAL_POINTS = 10.0
_SAMPLE, _SAMPLE_EMS = "Price Maker 42,830.829 MW leaves in round 12", 22.25
SMALL, LARGE, HUGE = 0.88, 1.2, 1.95

_current = LIGHT


def colour(name: str) -> QColor:
    """By its name in `Colours`. A tone's name, in lower case, is one."""
    return _parsed(getattr(_current, name))


def pen(name: str, width: int = 1) -> QPen:
    """Kept, for what is painted at every key."""
    return _pen(getattr(_current, name), width)


@cache
def font(scale: float = 1.0, *, bold: bool = False) -> QFont:
    made = QFont(QApplication.font())
    made.setPointSizeF(made.pointSizeF() * scale)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


def figure_font(scale: float = 1.0, *, bold: bool = False) -> QFont:
    """Digits of one width, so that columns line up and a countdown stays still."""
    made = QFont(font(scale, bold=bold))
    made.setFeature(QFont.Tag("tnum"), 1)
    return made


def install(application: QApplication) -> None:
    application.setStyle("Fusion")
    base = application.font()
    if sys.platform == "linux":
        base.setFamilies(["Inter", "Noto Sans", "Liberation Sans", base.family()])
    base.setPointSizeF(max(base.pointSizeF(), _points_that_fit(base)))
    application.setFont(base)
    font.cache_clear()

    def follow(scheme: Qt.ColorScheme) -> None:
        use(application, DARK if scheme == Qt.ColorScheme.Dark else LIGHT)

    follow(application.styleHints().colorScheme())
    application.styleHints().colorSchemeChanged.connect(follow)


def use(application: QApplication, chosen: Colours) -> None:
    global _current
    _current = chosen
    palette, role = QPalette(QColor(chosen.card), QColor(chosen.page)), QPalette.ColorRole
    for roles, value in (
        ((role.WindowText, role.Text, role.ButtonText, role.HighlightedText), chosen.plain),
        ((role.Base, role.ToolTipBase), chosen.card),
        ((role.Highlight,), chosen.selection),
        ((role.PlaceholderText,), chosen.faint),
        ((role.Link, role.Accent), chosen.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(value))
    application.setPalette(palette)
    template = Template((FOLDER / "style.qss").read_text(encoding="utf-8"))
    icons = (FOLDER / "icons").as_posix()
    small = f"{font(SMALL).pointSizeF():.1f}pt"
    application.setStyleSheet(template.substitute(chosen._asdict(), icons=icons, small=small))


def _points_that_fit(base: QFont) -> float:
    """The screens are laid out for Inter. A wider face, such as DejaVu Sans, is set smaller."""
    probe = QFont(base)
    probe.setPixelSize(100)
    ems = QFontMetrics(probe).horizontalAdvance(_SAMPLE) / 100
    return _USUAL_POINTS * min(1, _SAMPLE_EMS / ems) if ems else _USUAL_POINTS


@cache
def _pen(value: str, width: int) -> QPen:
    return QPen(_parsed(value), width)


@cache
def _parsed(value: str) -> QColor:
    return QColor(value)
