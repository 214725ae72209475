from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QPushButton

from exitbid.ui.desk.declaring import DeclareDialog
from exitbid.ui.desk.screen import CONTACT, FAILED, OUTAGE
from exitbid.ui.desk.timing import ExtendDialog, ResumeDialog, StartDialog, read_minutes
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import even_timetable
from exitbid_host.auction_setup import AUCTIONEER
from exitbid_host.audit.verification import verify
from exitbid_host.protocol.messages import Role, Standing
from tests.builders import T4
from tests.servers import MONITOR, ROUND_MS, START_MS, serving, small_setup
from tests.ui.user import cells, check_usable


def test_an_auction_runs_from_the_desk_to_a_record_that_verifies(desk, live, tmp_path):
    bidder = live.gateway("A1")
    desk.start("0:30", "10", "2")
    assert desk.clock.timetable == even_timetable(START_MS + 30_000, 15, ROUND_MS, 120_000)
    desk.next_phase()
    assert "Round 1 is open" in desk.reads()
    assert desk.screen.clock.countdown.figure.text() in ("10:00", "9:59", "9:58")
    assert desk.button("Export the full record…") is None
    desk.click("Pause")
    desk.wait(lambda: "Paused in round 1. It still takes bids." in desk.reads())
    assert not desk.screen.notices.text(OUTAGE)
    desk.extend("2:30")
    assert desk.screen.clock.countdown.figure.text() == "12:30"
    desk.resume()
    desk.wait(lambda: desk.button("Pause"))

    live.play_to_the_end()
    desk.catch_up()
    assert "Not published" in desk.reads()
    assert ["A", "Alpha", "400.000", "15"] in [row[:4] for row in cells(desk.screen.results.table)]
    assert bidder.watch(None).view.result is None
    desk.publish_results()
    assert bidder.watch(None).view.result.standing is Standing.PROVISIONAL
    desk.make_final()
    assert "The results are final." in desk.reads()
    assert desk.button("Annul the auction…") is None
    check_usable(desk.shell)
    desk.export_record(tmp_path / "record.json")
    assert verify((tmp_path / "record.json").read_bytes()).entry_count == len(live.host.links())


def test_the_files_timetable_is_kept_while_it_is_still_to_come(open_desk, tmp_path):
    timetable = even_timetable(START_MS + 3_600_000, T4.round_count, ROUND_MS, 0)
    with serving(tmp_path / "b", small_setup(auction=replace(T4, timetable=timetable))) as live:
        desk = open_desk(host=live)
        desk.click("Start…")
        form = desk.dialog(StartDialog)
        assert "opens 15 Jan 2027 09:00:00" in desk.reads(form)
        assert "2 groups have nobody connected" in desk.reads(form)
        check_usable(form)
        desk.confirm(form)
        assert desk.clock.timetable == timetable


@pytest.mark.parametrize("text", ["", "1.5", "1,5", "-5", "1:5", "1:60", "5 h", "\u0665", "9" * 6])
def test_a_span_is_never_guessed(text):
    with pytest.raises(Refusal, match="is not a time"):
        read_minutes(text)


def test_a_refused_start_keeps_what_was_typed(desk):
    desk.click("Start…")
    form = desk.dialog(StartDialog)
    desk.fill(form.round, "ten")
    assert not form.confirm.isEnabled()
    desk.fill(form.round, "0")
    desk.click("Start the auction", form)
    desk.wait(lambda: "A round must take some time" in desk.reads(form))
    assert (form.round.text(), desk.clock.phase) == ("0", Phase.WAITING)


def test_an_extension_whose_reply_is_lost_cannot_be_made_twice(desk, live):
    desk.start()
    desk.wire.cut_after = "extend"
    desk.click("Extend…")
    form = desk.dialog(ExtendDialog)
    desk.click("Extend", form)
    desk.wait(lambda: "may or may not" in desk.reads(form) and desk.screen.notices.text(CONTACT))
    assert desk.clock.next_change_ms == START_MS + ROUND_MS
    desk.wire.mend()
    desk.settle()
    assert "The deadline has changed" in desk.reads(form)
    assert not form.confirm.isEnabled()
    assert desk.clock.next_change_ms == START_MS + ROUND_MS + 300_000


def test_an_extension_meant_for_a_round_does_not_go_to_the_recess(desk):
    desk.start()
    desk.click("Extend…")
    form = desk.dialog(ExtendDialog)
    desk.close_round()
    assert not form.confirm.isEnabled()


def test_loss_of_contact_is_shown_and_nothing_shows_as_done(desk):
    desk.start()
    desk.wire.cut_before = "pause"
    desk.click("Pause")
    assert "as it stood at 08:00:00" in desk.wait(lambda: desk.screen.notices.text(CONTACT))
    assert "may or may not" in desk.screen.notices.text(FAILED)
    assert "(estimate)" in desk.reads()
    assert "Paused" not in desk.reads()
    assert not desk.button("Pause").isEnabled()
    desk.wire.mend()
    desk.click("Pause")
    desk.wait(lambda: "Paused" in desk.reads())
    assert desk.screen.notices.ranked() == []


def test_a_desk_opened_with_no_network_opens_when_it_returns(open_desk):
    desk = open_desk(is_cut=True)
    desk.wait(lambda: "The line is cut." in desk.reads())
    desk.wire.mend()
    desk.wait(lambda: desk.button("Start…"))


def test_a_host_that_comes_back_from_an_outage_waits_to_be_resumed(desk, live):
    desk.start()
    with live.host.transaction():
        live.host.go_live(START_MS + ROUND_MS - 45_000)
        live.clock.now_ms += 2 * ROUND_MS
    desk.catch_up()
    assert "paused round 1 with 0:45 left" in desk.screen.notices.text(OUTAGE)
    desk.click("Resume…")
    form = desk.dialog(ResumeDialog)
    assert "extend it first" in desk.reads(form)
    check_usable(form)
    desk.click("Back", form)
    desk.extend(5)
    assert "5:45 left" in desk.screen.notices.text(OUTAGE)
    desk.resume()
    desk.click("Pause")
    desk.settle()
    assert "Paused" in desk.reads()
    assert not desk.screen.notices.text(OUTAGE)


def test_cancelling_needs_a_reason_and_enter_does_not_confirm(desk, live):
    desk.start()
    desk.choose("Cancel the auction…")
    form = desk.dialog(DeclareDialog)
    assert not form.confirm.isEnabled()
    desk.type("<b>Fault</b>")
    desk.press(Qt.Key.Key_Return)
    assert not desk.screen.session.is_busy
    check_usable(form)
    desk.confirm(form)
    assert "The reason given: <b>Fault</b>" in desk.reads()
    assert live.gateway("A1").watch(None).view.result.reason == "<b>Fault</b>"
    assert desk.button("Extend…") is None


def test_an_annulled_auction_shows_no_agreements(desk, live):
    desk.start()
    live.play_to_the_end()
    desk.publish_results()
    desk.declare(Standing.ANNULLED, "Irregular")
    assert "The auction was annulled." in desk.reads()
    assert cells(desk.screen.results.table) == []


def test_a_monitor_sees_everything_and_can_only_export(open_desk, live, tmp_path):
    live.open_round_1()
    monitor = open_desk(MONITOR)
    tabs, buttons, fields = monitor.screen.tabs, set(), set()
    for place in range(tabs.count()):
        tabs.setCurrentIndex(place)
        check_usable(monitor.shell)
        buttons |= {b.text() for b in monitor.shell.findChildren(QPushButton) if b.isVisible()}
        fields |= {f.accessibleName() for f in tabs.findChildren(QLineEdit) if f.isVisible()}
    assert buttons == {"Export…", "Export the full record…"}
    assert all(name.startswith("Find") for name in fields)
    assert list(monitor.screen.menus()) == ["&File"]
    assert "Round 1 is open" in monitor.reads()
    monitor.export_record(tmp_path / "record.json")
    assert verify((tmp_path / "record.json").read_bytes()).entry_count == len(live.host.links())


def test_a_record_that_cannot_be_written_says_so(open_desk, tmp_path, monkeypatch):
    monitor, path = open_desk(MONITOR), tmp_path / "missing" / "record.json"
    monkeypatch.setattr("exitbid.ui.kit.dialogs.choose_destination", lambda *_: path)
    monitor.click("Export the full record…")
    assert f"{path} cannot be written" in monitor.reads(monitor.dialog(title="not exported"))


def test_a_revoked_auctioneer_is_told(desk, live):
    live.operator.add_person("Deputy", Role.AUCTIONEER)
    live.desk("Deputy").revoke(AUCTIONEER)
    desk.wait(lambda: "does not let this computer in" in desk.screen.notices.text(CONTACT))
    assert not desk.button("Start…").isEnabled()
