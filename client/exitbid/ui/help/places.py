"""Which page of the manual explains what is on the screen."""

from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from exitbid.ui.help.manual import CONTENTS
from exitbid.ui.kit.notices import Notices
from exitbid.ui.shell import Shell

GLOSSARY = "guide/glossary.md"
_FAILURE = "guide/network-failure.md"
_DRILL, _OUTAGE = f"{_FAILURE}#practise-a-telephone-bid", f"{_FAILURE}#on-an-exitbid-server"
PLACES = {
    "home": CONTENTS,
    "setup.auction_form": "reference/auctions.md#check-or-change",
    "company": "guide/cmus.md",
    "importing.dialog": "guide/cmus.md#from-your-own-workbook",
    "plans": "guide/prices.md",
    "setup.screen": "guide/rehearse.md",
    "rehearsal": "guide/rehearse.md",
    "rehearsal.drill_debrief": _DRILL,
    "printout": "guide/print.md",
    "following": "guide/auction-day.md",
    "live": "guide/auction-day.md#on-an-exitbid-server",
    "agreements": "guide/agreements.md",
    "auction.contingency": _FAILURE,
    "desk": "hosting/desk.md",
    "team": "hosting/team-rehearsal.md",
    "formats.isem": "reference/isem.md",
    "rehearsal.isem_setup": "reference/isem.md",
    "rehearsal.design2013_setup": "reference/proposals.md",
}
"""By a widget's module or package under `ui`. Names, so that Help imports no screen."""


def place_for(shell: Shell) -> str:
    screen, place = shell.showing, _place_in_view(shell)
    notices = (each for each in screen.findChildren(Notices) if each.isVisible())
    if place == _FAILURE or any(each.text("offline") for each in notices):
        by_screen = {PLACES["rehearsal"]: _DRILL, PLACES["following"]: _FAILURE}
        return by_screen.get(place_of(type(screen)) or "", _OUTAGE)
    return place


def _place_in_view(shell: Shell) -> str:
    """That of the open dialog, or else the tab, or else the screen."""
    screen = shell.showing
    dialogs = [each for each in shell.findChildren(QDialog) if each.isVisible()]
    tabs = [each.currentWidget() for each in screen.findChildren(QTabWidget) if each.isVisible()]
    for widget in (*reversed(dialogs), *tabs[:1], screen):
        inner: QWidget | None = widget
        while inner is not None:
            if place := place_of(type(inner)):
                return place
            inner = inner.parentWidget()
    return CONTENTS


def place_of(kind: type) -> str | None:
    name = kind.__module__.removeprefix("exitbid.ui.")
    while name and name not in PLACES:
        name = name.rpartition(".")[0]
    return PLACES.get(name)
