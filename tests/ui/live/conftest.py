import pytest

from tests.servers import serving
from tests.ui.live_user import join, unlock


@pytest.fixture
def live(tmp_path):
    with serving(tmp_path / "auction") as served:
        yield served


@pytest.fixture
def joined(new_user, live, tmp_path):
    """Opens a window with a vault of its own, and joins as that person."""

    def join_as(name):
        user = unlock(new_user(), tmp_path / name)
        join(user, live.invitation(name))
        return user

    return join_as
