"""What Windows and macOS do differently, brought about on any system."""

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtGui import QAction, qt_set_sequence_auto_mnemonic
from PySide6.QtWidgets import QApplication, QFileDialog

from exitbid.ui.kit import dialogs
from tests.held import scanned
from tests.servers import serving
from tests.ui.live_user import join, unlock

TAKEN_BY_MACOS = {"Ctrl+Space", "Ctrl+H", "Ctrl+M", "Ctrl+Tab"}


def test_a_bid_is_confirmed_while_a_scanner_holds_the_vaults_files(user, tmp_path):
    with serving(tmp_path / "auction") as live:
        live.open_round_1()
        join(unlock(user, tmp_path / "vault"), live.invitation("A1"))
        user.bid("A", "40")
        with scanned(tmp_path / "vault", 0.05) as refused:
            user.bid("A", "30")
            assert refused
            assert user.screen.session.save_problem is None
            user.quit()
        assert live.host.auction_state.bids["A"].exit_pence == 3000


def in_the_chooser(act):
    QTimer.singleShot(0, lambda: act(QApplication.activeModalWidget()))


def test_a_chooser_is_never_run_in_the_way_that_stops_timers(user, tmp_path, monkeypatch):
    for blocking in ("exec", "getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, blocking, None)

    def type_name(chooser):
        chooser.focusWidget().setText(str(tmp_path / "bids"))
        chooser.accept()

    in_the_chooser(type_name)
    assert dialogs.choose_destination(user.shell, "Export", "x") == tmp_path / "bids.xlsx"
    (tmp_path / "bids").touch()
    in_the_chooser(type_name)
    assert dialogs.choose_file(user.shell, "Import") == tmp_path / "bids"
    in_the_chooser(QFileDialog.reject)
    assert dialogs.choose_file(user.shell, "Import") is None


def test_a_chooser_whose_dialog_has_gone_gives_nothing(user):
    def end_the_parent(_):
        parent.reject()
        QCoreApplication.sendPostedEvents(parent, QEvent.Type.DeferredDelete)

    parent = dialogs.show_message(user.shell, "Title", "Text")
    in_the_chooser(end_the_parent)
    assert dialogs.choose_file(parent, "Import") is None


@pytest.fixture
def no_mnemonics():
    qt_set_sequence_auto_mnemonic(False)
    yield
    qt_set_sequence_auto_mnemonic(True)


def test_the_keys_work_on_macos(no_mnemonics, bidder):
    for action in bidder.shell.findChildren(QAction):
        keys = {each.toString() for each in action.shortcuts()}
        assert not keys or keys - TAKEN_BY_MACOS, action.text()
    bidder.enter("HARB01", "20")
    bidder.tick_all(bidder.review())
    bidder.alt(Qt.Key.Key_S)
    bidder.wait(lambda: bidder.state("HARB01") == "Confirmed")


def test_the_bid_table_keeps_the_rules_that_screen_readers_rely_on(bidder, qtmodeltester):
    qtmodeltester.check(bidder.table.source)
