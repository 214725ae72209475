from urllib.parse import urlsplit

import pytest

from exitbid.bidding import session
from exitbid.bidding.network import save_settings
from tests.builders import auction
from tests.servers import serving, small_setup
from tests.ui.contingency.cable import cable_to
from tests.ui.live_user import join, unlock

PHONE = "020 7946 0123"


@pytest.fixture
def setup():
    return small_setup(auction=auction(support_phone=PHONE))


@pytest.fixture
def live(tmp_path, setup):
    with serving(tmp_path / "auction", setup) as served:
        served.open_round_1()
        yield served


@pytest.fixture
def cable(live):
    with cable_to(urlsplit(live.site.address).port) as made:
        yield made


@pytest.fixture
def caller(cable, user, live, monkeypatch):
    """A1 in round 1, on a line that can be cut, with the codes fetched."""
    monkeypatch.setattr(session, "RETRY_MS", 100)
    save_settings(unlock(user).shell.vault, cable.settings)
    screen = join(user, live.invitation("A1"))
    user.wait(lambda: screen.contingency.codes.sheet and screen.position.view.sheet)
    return user
