import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QSystemTrayIcon

from exitbid.bidding.local_state import load_local_state
from exitbid.ui.auction.alarms import Alarms
from exitbid.ui.home.screen import StartScreen
from tests.ui.user import PATIENCE_MS, check_usable


@pytest.fixture
def sounds(monkeypatch):
    heard = []
    monkeypatch.setattr(Alarms, "sound", lambda _, title, text, loud: heard.append((title, loud)))
    return heard


def test_each_alarm_sounds_once_and_louder_for_an_unsent_draft(bidder, sounds):
    for seconds in (301, 300, 200):
        bidder.leave_time(seconds)
    assert sounds == [("Round 1 closes within 5 minutes.", False)]
    bidder.enter("HARB01", "20")
    for seconds in (60, 30):
        bidder.leave_time(seconds)
    assert sounds[1:] == [("Round 1 closes within 1 minute.", True)]
    assert "1 draft has not been sent" in bidder.screen.notices.text("alarm")
    bidder.leave_time(0)
    bidder.wait(lambda: "1 draft was not sent, and did not count" in bidder.reads())
    assert not bidder.screen.notices.text("alarm")


def test_a_price_still_being_typed_counts_as_unsent(bidder, sounds):
    bidder.go_to("HARB01")
    bidder.type("20")
    bidder.leave_time(50)
    assert sounds == [("Round 1 closes within 1 minute.", True)]


def test_a_hidden_window_asks_for_attention(bidder, monkeypatch):
    alerted = []
    monkeypatch.setattr(QApplication, "alert", alerted.append)
    bidder.leave_time(300)
    assert alerted == []
    bidder.shell.showMinimized()
    bidder.leave_time(60)
    assert alerted == [bidder.shell]


@pytest.mark.parametrize("entry", ["Close", "Quit", "End this round"])
def test_an_unsent_draft_is_warned_of_and_enter_stays(bidder, entry):
    screen = bidder.screen
    bidder.go_to("HARB01")
    bidder.type("20")
    bidder.choose(entry)
    question = bidder.dialog(title=entry)
    assert "1 draft has not been sent" in bidder.reads(question)
    check_usable(question)
    bidder.press(Qt.Key.Key_Return)
    assert bidder.screen is screen
    assert bidder.shell.isVisible()
    assert screen.position.view.clock.round_number == 1


def test_closing_anyway_leaves_and_nothing_unsent_asks_nothing(bidder):
    bidder.enter("HARB01", "20")
    bidder.choose("Close")
    bidder.click("Close anyway", bidder.dialog())
    bidder.wait_for_screen(StartScreen)
    assert bidder.shell.close()


def test_drafts_that_cannot_be_saved_are_sent_only_on_request_and_closing_says_so(bidder):
    stored = bidder.screen.rehearsal.embedded.folder / "work.json"
    bidder.enter("HARB01", "19")
    bidder.wait(lambda: load_local_state(bidder.screen.session.store).drafts)
    stored.unlink()
    stored.mkdir()
    bidder.enter("HARB01", "20")
    bidder.wait(lambda: "This computer cannot save." in bidder.reads())
    assert "will be lost" in bidder.screen.reason_to_stay()
    review = bidder.review()
    assert bidder.held("HARB01") is None
    bidder.click("Send 1 bid without saving", review)
    bidder.wait(lambda: bidder.held("HARB01") == 2000)


def test_a_hidden_window_shows_a_desktop_notice_that_brings_it_back(bidder, monkeypatch):
    shown = []
    monkeypatch.setattr(QSystemTrayIcon, "isSystemTrayAvailable", lambda: True)
    monkeypatch.setattr(QSystemTrayIcon, "showMessage", lambda _, *said: shown.append(said[:2]))
    bidder.enter("HARB01", "20")
    bidder.shell.showMinimized()
    bidder.leave_time(60)
    unsent = "1 draft has not been sent, and will not count."
    assert shown == [("Round 1 closes within 1 minute.", unsent)]
    bidder.shell.findChild(QSystemTrayIcon).messageClicked.emit()
    assert not bidder.shell.isMinimized()


def test_a_send_and_the_alarms_go_on_behind_a_file_chooser(bidder, sounds):
    screen, seen = bidder.screen, []

    def look():
        chooser = QApplication.activeModalWidget()
        if bidder.state("HARB01") == "Confirmed" and sounds:
            seen.append(type(chooser))
            chooser.reject()

    bidder.enter("HARB01", "20")
    bidder.send()
    screen.rehearsal.clock.advance_to(screen.position.view.clock.next_change_ms - 50_000)
    assert (bidder.state("HARB01"), sounds) == ("Sent, no receipt yet", [])
    watch = QTimer(screen, interval=10, timeout=look)
    watch.start()
    QTimer.singleShot(PATIENCE_MS, watch, lambda: QApplication.activeModalWidget().reject())
    bidder.choose("Import bids…")
    watch.stop()
    assert seen == [QFileDialog]
