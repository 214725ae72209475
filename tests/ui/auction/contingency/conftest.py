from functools import partial

import pytest

from exitbid.bidding import session
from exitbid.live_auction import LiveAuction
from tests.builders import auction
from tests.relay import relay_to
from tests.servers import serving, small_setup
from tests.ui.auction.contingency.calling import DrivenTime
from tests.ui.live_user import join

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
def relay(live):
    with relay_to(live) as made:
        yield made


@pytest.fixture
def time(live, user, monkeypatch):
    driven = DrivenTime(live, user)
    driven_auction = partial(LiveAuction, steady=driven.steady_ms)
    monkeypatch.setattr("exitbid.live_auction.LiveAuction", driven_auction)
    return driven


@pytest.fixture
def caller(relay, user, time, monkeypatch):
    """A1 in round 1, on a line that can be cut, with the codes fetched."""
    monkeypatch.setattr(session, "RETRY_MS", 100)
    screen = join(user, relay.invitation("A1"))
    user.wait(lambda: screen.contingency.codes.sheet and screen.position.view.sheet)
    return user


@pytest.fixture
def sounded(caller, monkeypatch):
    """The title of each alarm that sounds, and whether it is loud."""
    heard = []
    monkeypatch.setattr(
        caller.screen.alarms, "sound", lambda title, _, loud: heard.append((title, loud))
    )
    return heard
