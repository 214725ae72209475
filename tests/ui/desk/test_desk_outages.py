"""What the desk says of a server that was restored, or that cannot write."""

import pytest
from PySide6.QtWidgets import QApplication

from exitbid.common.london import date_time_text
from exitbid.connection.gateway import NoAnswer
from exitbid.ui.desk.screen import CODES, OUTAGE, RESTORED, TROUBLE
from exitbid_host.deploy import admin
from exitbid_host.protocol.messages import CodeReport
from tests.host.helpers import locked_journal
from tests.servers import START_MS, serving_again, submission


def test_the_desk_is_told_of_a_restoration_and_of_codes_that_may_work_again(
    live, open_desk, tmp_path
):
    live.open_round_1()
    live.gateway("A1").new_code_sheet()
    admin.back_up(live.host.folder, tmp_path / "copy", live.clock)
    live.clock.now_ms += 60_000
    with serving_again(tmp_path / "copy", live.clock) as restored:
        desk = open_desk(host=restored)
        notices = desk.screen.notices
        assert notices.ranked() == [RESTORED, CODES]
        assert date_time_text(START_MS) in notices.text(RESTORED)
        assert "must be placed again" in notices.text(RESTORED)
        desk.pick_caller("A1")
        assert "would work again" in desk.reads()
        desk.resume()
        assert notices.ranked() == [CODES]
        restored.gateway("A1").report_codes(CodeReport(1, 1))
        assert desk.pick_caller("A1") == "Ask for code 2"
        assert "would work again" not in desk.reads()
        assert notices.ranked() == []
        desk.quit()


def test_a_server_that_cannot_write_sounds_an_alarm_until_it_can(live, desk, monkeypatch):
    beeps, notices, gateway = [], desk.screen.notices, live.gateway("A1")
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(True))
    live.host.go_live()
    live.open_round_1()
    with locked_journal(live.host):
        with pytest.raises(NoAnswer, match="cannot write to its disk"):
            gateway.submit(submission("s", A=3000))
        desk.wait(lambda: "cannot write to its disk" in notices.text(TROUBLE) and beeps)
        assert "Round 1 is open" not in desk.reads()
    desk.wait(lambda: notices.ranked() == [OUTAGE])
    assert desk.clock.paused_at_ms is not None
