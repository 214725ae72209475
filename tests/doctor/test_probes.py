"""The doctor's checks, with Windows' ways."""

import sys

from exitbid.doctor import display
from exitbid.doctor.findings import Status
from exitbid.doctor.probes import probe_data_folder
from tests.held import forbidden


def test_a_forbidden_data_folder_is_tried_once(exitbid_home):
    with forbidden(exitbid_home) as attempts:
        finding = probe_data_folder()
    assert (finding.status, len(attempts)) == (Status.FAILED, 1)
    assert "Access is denied" in finding.text


def test_an_x_server_on_windows_asks_for_no_plug_in(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM")
    monkeypatch.setenv("DISPLAY", "localhost:0")
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        assert display.platforms() == []
