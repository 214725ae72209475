import pytest

from tests.ui.user import User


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
