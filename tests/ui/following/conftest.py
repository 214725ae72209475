import pytest
from PySide6.QtWidgets import QApplication

from exitbid_host import clocks
from tests.following.february import Desktop
from tests.ui.following.watcher import Watcher


@pytest.fixture
def desktop(monkeypatch):
    """The desktop's clock, at 09:05 on the first day of February 2024's auction."""
    monkeypatch.setattr(clocks, "wall_ms", hands := Desktop())
    return hands


@pytest.fixture
def new_watcher(qtbot, desktop):
    opened = []

    def open_window(folder=None):
        opened.append(Watcher(qtbot, desktop, folder))
        return opened[-1]

    yield open_window
    for each in opened:
        each.quit()


@pytest.fixture
def watcher(new_watcher):
    """In round 1, with nothing ticked."""
    return new_watcher().follow()


@pytest.fixture
def beeps(monkeypatch):
    heard = []
    monkeypatch.setattr(QApplication, "beep", lambda: heard.append(1))
    return heard
