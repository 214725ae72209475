import pytest

from tests.ui.agreements.driver import open_from_start


@pytest.fixture
def holder(user):
    """A user who has opened the window, empty, from the start screen."""
    return open_from_start(user)
