"""Help, from the window."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from exitbid.ui import app
from exitbid.ui.help import manual
from exitbid.ui.help.places import PLACES, place_of
from exitbid.ui.help.window import window_of
from exitbid.ui.kit import theme
from tests.ui.agreements.driver import AgreementsUser
from tests.ui.live_user import notice
from tests.ui.user import check_usable

MANUAL = manual.load()


def press_f1(user):
    user.press(Qt.Key.Key_F1)
    window = user.wait(lambda: (found := window_of(user.shell)) and found.isVisible() and found)
    user.activate(window)
    return window


def first_line(window):
    """The first that is in view."""
    view = window.view
    return view.cursorForPosition(view.viewport().rect().adjusted(60, 25, 0, 0).topLeft()).block()


def test_f1_opens_the_page_for_the_screen_the_tab_and_the_dialog(user):
    window = press_f1(user)
    check_usable(window)
    assert window.view.page == "guide/README.md"
    user.press(Qt.Key.Key_Escape)
    assert not window.isVisible()

    user.click("Guided rehearsal")
    user.wait(lambda: user.button("Resume"))
    user.activate(user.shell)
    assert press_f1(user).topics.currentItem().text() == "3 Rehearse"
    user.screen.tabs.setCurrentWidget(user.screen.contingency.tab)
    user.activate(user.shell)
    assert press_f1(user).view.page == "guide/network-failure.md"
    user.choose("Print the pack…")
    user.dialog()
    assert press_f1(user).view.page == "guide/print.md"
    user.quit()
    assert not [each for each in QApplication.topLevelWindows() if each.isVisible()]


def test_the_auction_goes_on_beside_help_which_shows_the_time_left(bidder):
    window = press_f1(bidder)
    assert QApplication.activeModalWidget() is None
    bidder.bid("FENS04", "52")
    bidder.leave_time(90)
    bidder.wait(lambda: "1:30" in window.time_left.text())
    assert window.isVisible()

    bidder.choose("Cut the line now, to bid by telephone")
    notice(bidder, "offline")
    bidder.activate(bidder.shell)
    assert first_line(press_f1(bidder)).text() == "Practise a telephone bid"


def test_search_goes_to_a_term_and_back_returns(user):
    window = press_f1(user)
    user.type("LUMPiness")
    assert window.view.page == "guide/glossary.md"
    (mark,) = window.view.extraSelections()
    assert window.view.viewport().rect().contains(window.view.cursorRect(mark.cursor))
    user.press(Qt.Key.Key_Return)
    assert window.view.page == "reference/isem.md"
    user.type(" (<b>[\\")
    assert "Nothing found" in window.found.text()
    user.click("Back", window)
    assert (window.view.page, window.topics.count()) == ("guide/README.md", 11)


def test_links_lead_through_the_manual_and_no_further(user):
    window = press_f1(user)
    window.view.anchorClicked.emit(QUrl("../reference/window.md#drills"))
    assert first_line(window).text() == "Drills"
    for link, said in (
        ("../../CONTRIBUTING.md", "It is CONTRIBUTING.md in Exitbid’s source"),
        ("https://example.invalid/a", "a browser: https://example.invalid/a"),
    ):
        window.view.anchorClicked.emit(QUrl(link))
        assert said in window.note.text()
        assert window.view.page == "reference/window.md"


def test_a_picture_fits_the_window_and_follows_the_theme(user):
    window = press_f1(user)
    window.open_at("guide/cmus.md")
    view, kind = window.view, QTextDocument.ResourceType.ImageResource

    def picture():
        return view.document().resource(kind, QUrl("pictures/cmus.png"))

    for width in (1200, 700):
        window.resize(width, 600)
        user.wait(lambda: 0 < view.viewport().width() - picture().width() < 60)
        assert view.horizontalScrollBar().maximum() == 0
    assert picture().pixelColor(3, picture().height() // 2).name() == theme.LIGHT.page
    theme.use(app.application(), theme.DARK)
    try:
        assert picture().pixelColor(3, picture().height() // 2).name() == theme.DARK.page
    finally:
        theme.use(app.application(), theme.LIGHT)


def test_help_for_the_agreements_window_closes_with_it(user):
    user.choose("Agreements: pay and penalties")
    second = AgreementsUser(user).screen.window()
    user.activate(second)
    user.press(Qt.Key.Key_F1)
    window = user.wait(lambda: window_of(second))
    assert window.view.page == "guide/agreements.md"
    second.close()
    user.wait(lambda: not isValid(window))


def test_a_missing_manual_is_reported(user, monkeypatch, tmp_path):
    monkeypatch.setattr(manual, "FOLDER", tmp_path / "lost" / "resources")
    user.press(Qt.Key.Key_F1)
    user.wait(lambda: "Help could not be opened" in user.reads())


@pytest.mark.parametrize(
    ("wanted", "first"),
    [
        ("net cone", "guide/glossary.md#the-auction"),
        ("telephone bid", "guide/network-failure.md#practise-a-telephone-bid"),
        ("NESO’s register", "guide/cmus.md#from-your-own-workbook"),
        ("ntlm", "reference/window.md#proxies-and-certificates"),
    ],
)
def test_the_best_result_comes_first(wanted, first):
    assert MANUAL.search(wanted)[0].place == first


@pytest.mark.parametrize(("module", "place"), PLACES.items())
def test_each_place_joins_a_real_module_to_a_real_heading(module, place):
    assert find_spec(f"exitbid.ui.{module}")
    page, _, anchor = place.partition("#")
    headings = (line.lstrip("# ") for line in MANUAL.pages[page].splitlines() if line[:1] == "#")
    assert anchor in ("", *map(manual.anchor_of, headings))


def test_every_screen_has_a_page():
    folder = Path(app.__file__).parent
    for path in folder.glob("*/screen.py"):
        if path.parent.name not in ("kit", "auction"):
            module = import_module(f"exitbid.ui.{path.parent.name}.screen")
            own = (k for k in vars(module).values() if isinstance(k, type))
            assert place_of(next(k for k in own if k.__module__ == module.__name__)), path
