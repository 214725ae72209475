import pytest

from tests.bidding.by_hand import Desktop


@pytest.fixture
def desktop(tmp_path):
    desktop = Desktop(tmp_path / "host")
    desktop.wait(200)
    yield desktop
    desktop.auction.host.close()


@pytest.fixture
def in_doubt(desktop):
    """£30 for A, sent into a dead line."""
    desktop.cut()
    desktop.bid(A="30")
    (outgoing,) = desktop.position.outbox.values()
    return outgoing.submission
