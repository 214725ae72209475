import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from exitbid.common.mode import Mode
from exitbid.ui.kit import theme
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.widgets import column, label, panel

LONG = "A sentence that goes on, with a 🔌 in it. " * 20


def shown(widget, kind=QLabel):
    QApplication.processEvents()
    found = widget.findChildren(kind)
    return {
        each.text(): each for each in found if each.isVisible() and each.window() is widget.window()
    }


@pytest.fixture
def page(qtbot):
    notices, table = Notices(), label("Rows")
    qtbot.addWidget(made := panel(column(notices, table)))
    made.notices, made.table = notices, table
    made.resize(1334, 600)
    made.show()
    QApplication.processEvents()
    return made


def test_nothing_moves_whatever_the_strip_has_to_say(page):
    before = page.table.geometry(), page.size()
    for count in range(6):
        page.notices.put(str(count), "Title.", LONG * count, "bad", ("Act", print))
        QApplication.processEvents()
        assert (page.table.geometry(), page.size()) == before


def test_the_gravest_shows_then_the_higher_rank_then_the_newest(page):
    notices = page.notices
    notices.set_calm("All is well.")
    notices.put("offline", "Offline.", "", "bad", rank=1)
    notices.put("old", "Old.", "", "bad")
    notices.put("new", "New.", "", "bad")
    notices.put("draft", "Draft.", "", "draft", rank=9)
    notices.put("message", "Message.", "")
    notices.put("old", "Old.", "Only its text has changed.", "bad")
    assert list(shown(notices, QPushButton)) == ["4 more"]
    for key in ("offline", "new", "old", "draft", "message"):
        assert next(iter(shown(notices))) == f"{key.capitalize()}."
        notices.remove(key)
    assert list(shown(notices)) == ["All is well."]
    assert not shown(notices, QPushButton)


def test_the_rest_are_a_click_away_each_with_its_actions(page):
    done = []
    send, call = ("Send", lambda: done.append("send")), ("Call", lambda: done.append("call"))
    page.notices.put("disk", "Not saved.", "", "draft", send, other=call)
    page.notices.put("offline", "Offline.", "", "bad")
    shown(page.notices, QPushButton)["1 more"].click()
    listed = QApplication.activePopupWidget()
    assert list(shown(listed, QPushButton)) == ["Send", "Call"]
    page.notices.remove("offline")
    assert "Offline." not in shown(listed)
    shown(listed, QPushButton)["Call"].click()
    assert done == ["call"]
    assert not listed.isVisible()


def test_a_text_too_long_for_the_strip_can_be_read_whole(page):
    page.notices.put("message", "Message.", "Short.")
    assert not shown(page.notices, QPushButton)
    page.notices.put("message", "Message.", LONG)
    shown(page.notices, QPushButton)["Read all"].click()
    listed = QApplication.activePopupWidget()
    text = shown(listed)[LONG]
    assert text.height() >= text.heightForWidth(text.width())
    QTest.keyClick(listed, Qt.Key.Key_Escape)
    assert not listed.isVisible()


def test_a_strip_that_is_not_fixed_takes_no_room_while_empty(qtbot):
    notices = Notices(is_fixed=False)
    qtbot.addWidget(page := panel(column(notices)))
    page.show()
    assert not notices.isVisible()
    notices.put_dismissible("one", "One.", "", "bad")
    shown(notices, QPushButton)["Dismiss"].click()
    assert not notices.isVisible()


def test_offline_turns_the_banner_red_and_keeps_the_badge(qtbot):
    qtbot.addWidget(banner := Banner(Mode.LIVE, "T-4"))
    banner.show()
    for is_offline, colour in ((True, theme.LIGHT.bad), (False, Mode.LIVE.colour)):
        banner.set_offline(is_offline)
        assert ("Offline  ·" in shown(banner)) is is_offline
        assert Mode.LIVE.word in shown(banner)
        assert banner.grab().toImage().pixelColor(2, 2).name() == colour
