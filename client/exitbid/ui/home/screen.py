"""The first screen. It must open at once, so each destination is imported when it is chosen."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from exitbid.common.mode import Mode
from exitbid.ui import navigation
from exitbid.ui.home.recent import RecentList
from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    column,
    hint,
    label,
    panel,
    press_on_enter,
    row,
    scrolling,
)
from exitbid.ui.shell import Shell
from exitbid_resources import FOLDER

_WIDTH = 1200
_LINES_ABOUT = 3
_INDEPENDENT = (
    "Exitbid does not connect to the official auction, and is not endorsed by its operator."
)


class _Way(NamedTuple):
    """One way in. Each choice is its text and its destination."""

    mode: Mode
    title: str
    text: str
    choices: tuple[tuple[str, Callable[[Shell], None]], ...]


_WAYS = (
    _Way(
        Mode.REHEARSAL,
        "Rehearse an auction",
        "Bid through a whole auction against simulated rivals. It needs no network and no set-up.",
        (
            ("&Rehearse", navigation.rehearse),
            ("&Guided rehearsal", navigation.rehearse_guided),
            ("&Set up with my CMUs…", navigation.set_up_gb),
            ("&Ireland’s sealed bid…", navigation.set_up_isem),
            ("The 2013 proposa&ls…", navigation.set_up_design2013),
        ),
    ),
    _Way(
        Mode.PLAN,
        "Plan my bids",
        "Settle your prices before the day, and see what they risk in thousands of markets.",
        (
            ("&Plans", navigation.show_plans),
            ("&Agreements: pay and penalties", navigation.open_agreements),
        ),
    ),
    _Way(
        Mode.FOLLOWING,
        "Follow the official auction",
        "A clock, alarms and a checklist beside the official site. Exitbid sends nothing to it.",
        (("Follo&w an auction…", navigation.follow),),
    ),
    _Way(
        Mode.LIVE,
        "Join an auction",
        "Bid on an Exitbid server, or run its desk, with an invitation from its auctioneer.",
        (("&Join an auction…", navigation.join),),
    ),
)


class StartScreen(Screen):
    """The first screen: the ways to begin, and the list of recent things."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.recent = RecentList(shell)
        logo = QLabel()
        logo.setPixmap(QIcon(str(FOLDER / "icons" / "exitbid.svg")).pixmap(52, 52))
        name = column(
            label("Exitbid", scale=theme.HUGE, bold=True),
            label("Bid in electricity capacity auctions, and know what stands.", "muted"),
            gap=0,
        )
        ways = row(gap=14)
        for way in _WAYS:
            ways.addWidget(self._card(way), 1)
        page = panel(column(row(logo, name, STRETCH, gap=14), 6, ways, self.recent, gap=14))
        page.setMaximumWidth(_WIDTH)
        centred = row(STRETCH, page, STRETCH)
        centred.setStretchFactor(page, 100)
        footnote = row(STRETCH, label(_INDEPENDENT, "muted", theme.SMALL), STRETCH)
        self.setLayout(column(scrolling(column(12, centred, STRETCH, footnote, margin=20))))
        press_on_enter(self)
        self.setFocusProxy(self.findChildren(QPushButton)[0])

    def is_settled(self) -> bool:
        return self.recent.is_loaded

    def _card(self, way: _Way) -> QFrame:
        stripe = QFrame()
        stripe.setFixedSize(36, 4)
        stripe.setStyleSheet(f"background: {way.mode.colour}; border-radius: 2px;")
        first, *others = (
            button(text, partial(target, self._shell), "link" if index else "primary")
            for index, (text, target) in enumerate(way.choices)
        )
        title = label(way.title, scale=theme.LARGE, bold=True)
        links = column(*(row(link, STRETCH) for link in others), gap=2)
        about = hint(way.text)
        about.setAlignment(Qt.AlignmentFlag.AlignTop)
        about.setMinimumHeight(_LINES_ABOUT * about.fontMetrics().lineSpacing())
        return card(stripe, title, about, 2, first, links, STRETCH, gap=8, margin=18)
