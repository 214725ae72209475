import sys

import pytest
from PySide6.QtGui import QFont

from exitbid.ui.kit import dialogs
from tests.rehearsal import one_rival
from tests.ui.user import User

if sys.platform == "win32":
    # Off screen, Qt has no system font and would take the first that it finds.
    QFont.insertSubstitutions("Sans Serif", ["Segoe UI", "Liberation Sans"])


@pytest.fixture
def new_user(qtbot):
    """Opens a window on its start screen. A test may open several."""
    users = []

    def open_window():
        users.append(User(qtbot))
        return users[-1]

    yield open_window
    for each in users:
        each.quit()


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def bidder(user):
    """A user in round 1 of the rehearsal against one rival, with the clock stopped."""
    user.rehearse(one_rival.scenario())
    return user


@pytest.fixture
def picks(monkeypatch):
    """Stands in for the system's file chooser: `picks(path)` is the answer to it from then on."""

    def pick(path):
        monkeypatch.setattr(dialogs, "choose_file", lambda *_: path)
        monkeypatch.setattr(dialogs, "choose_destination", lambda *_: path)
        return path

    return pick
