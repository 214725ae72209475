"""What Home shows before there is a company: three ways in, and the path that lies ahead."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from exitbid.ui.home.card import STEP_TITLES, titled_card
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, card, column, frame, hint, label, row
from exitbid_resources import FOLDER

_WAYS = {
    "See how it works": "Bid through an auction for an invented company, in five steps and about "
    "five minutes. It needs no set-up and no passphrase.",
    "Prepare for the coming auction": "Enter each battery or plant once, and take the six steps "
    "below. What you enter stays on this computer, encrypted.",
    "Have you been invited?": "Bid on an Exitbid server, or run its desk, with an invitation from "
    "its auctioneer.",
}
_STEPS = (
    "List your Capacity Market Units: each battery or plant that bids.",
    "Give each an exit price: the lowest that you would accept.",
    "Play the whole auction against simulated rivals.",
    "A sheet to sign, and a pack for bidding by telephone.",
    "A clock, alarms and a checklist beside the official site.",
    "What you won, what it pays, and what it risks.",
)
_LOGO_SIZE = 52


def logo() -> QLabel:
    made = QLabel()
    made.setPixmap(QIcon(str(FOLDER / "icons" / "exitbid.svg")).pixmap(_LOGO_SIZE, _LOGO_SIZE))
    made.setFixedSize(_LOGO_SIZE, _LOGO_SIZE)
    return made


def ways_in(guided: QPushButton, set_up: QPushButton, join: QPushButton) -> QHBoxLayout:
    ways = row(gap=14)
    for (title, text), go in zip(_WAYS.items(), (guided, set_up, join), strict=True):
        heading = label(title, scale=theme.LARGE, bold=True)
        ways.addWidget(card(heading, _about(text), STRETCH, go, gap=8, margin=22), 1)
    return ways


def the_path() -> QFrame:
    steps = row()
    for number, (title, text) in enumerate(zip(STEP_TITLES, _STEPS, strict=True), 1):
        box = column(
            label(f"{number}  {title}", bold=True), _about(text), STRETCH, gap=4, margin=12
        )
        steps.addWidget(frame("step", box), 1)
    return titled_card("From CMUs to agreements", steps, 4)


def _about(text: str) -> QLabel:
    made = hint(text)
    made.setAlignment(Qt.AlignmentFlag.AlignTop)
    made.setMinimumHeight(3 * made.fontMetrics().lineSpacing())
    return made
