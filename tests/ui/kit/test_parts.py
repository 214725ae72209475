import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView, QLabel

from exitbid.ui.auction.countdown import ESTIMATE, Countdown
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.widgets import FigureField, button
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid.ui.unlock import NewPassphraseDialog
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import Window
from tests.ui.user import PATIENCE_MS


def test_a_dialog_grows_when_a_line_appears(user):
    NewPassphraseDialog(user.shell, "A reason that takes several lines. " * 6, print).open()
    dialog = user.dialog(NewPassphraseDialog)
    user.click("Save", dialog)
    user.wait(dialog.problem.isVisible)
    QApplication.processEvents()
    for each in dialog.findChildren(QLabel):
        assert each.height() >= each.heightForWidth(each.width()), each.text()


@pytest.mark.parametrize("way", ["shortcut", "click", "enter"])
def test_typing_replaces_a_figure_however_the_cursor_came(user, way):
    dialog, field, other = dialogs.Dialog(user.shell, "Figure"), FigureField("GW", 90), button("Go")
    dialog.lay_out(other, field)
    field.setText("3")
    dialog.open()
    user.activate(dialog)
    other.setFocus()
    if way == "click":
        QTest.mouseClick(field, Qt.MouseButton.LeftButton)
    else:
        field.setFocus()
    if way == "enter":
        user.type("5")
        user.press(Qt.Key.Key_Return)
    user.type("41")
    assert field.text() == "41"


def test_enter_presses_any_button_of_the_start_screen(bidder):
    bidder.shell.show_start()
    bidder.wait(lambda: bidder.button("Resume")).setFocus()
    bidder.press(Qt.Key.Key_Return)
    assert bidder.wait_for_screen(RehearsalScreen)


def test_the_window_follows_a_change_of_the_system_s_theme(bidder):
    def paper():
        return bidder.table.viewport().grab().toImage().pixelColor(2, 2).name()

    changed = QApplication.styleHints().colorSchemeChanged
    bidder.go_to("MOOR02")
    bidder.type("41")
    try:
        changed.emit(Qt.ColorScheme.Dark)
        assert paper() == theme.DARK.card
    finally:
        changed.emit(Qt.ColorScheme.Light)
    assert paper() == theme.LIGHT.card
    bidder.type(".5")
    bidder.press(Qt.Key.Key_Return)
    assert bidder.cell("MOOR02").text == "41.50"


def test_a_chart_that_gave_way_comes_back_when_there_is_room(qtbot):
    chart = Chart("Demand")
    chart.give_way()
    qtbot.addWidget(card := picture(chart))
    card.resize(300, 220)
    card.show()
    qtbot.waitUntil(lambda: chart.findChild(QGraphicsView) is not None, timeout=PATIENCE_MS)
    for height, is_shown in ((70, False), (220, True)):
        card.resize(300, height)
        QApplication.processEvents()
        assert chart.findChild(QGraphicsView).isVisible() is is_shown
    assert chart.height() > 150


@pytest.mark.parametrize(
    ("qualifier", "said"),
    [("", "(paused) 10:00 until the auctioneer resumes"), (ESTIMATE, "paused at the last contact")],
)
def test_a_pause_is_not_promised_to_last_while_the_host_is_unheard(qtbot, qualifier, said):
    qtbot.addWidget(countdown := Countdown())
    countdown.show_time(Clock(Phase.OPEN, 1, (Window(0, 600_000),), 0), 60_000, qualifier)
    assert countdown.accessibleName().endswith(said)
