import pytest

from exitbid.connection.gateway import NoAnswer
from exitbid.ui.desk import call, session
from exitbid_host.auction_setup import AUCTIONEER
from tests.servers import serving, small_setup
from tests.ui.desk_user import DeskUser


class Wire:
    """The real client, on a line that can be cut just before or after the host hears a request."""

    def __init__(self, client):
        self._client, self.mode = client, client.mode
        self.is_cut = False
        self.cut_before = self.cut_after = None
        self.asked = []

    def mend(self):
        self.is_cut, self.cut_before, self.cut_after = False, None, None

    def close(self):
        self._client.close()

    def __getattr__(self, name):
        def request(*args):
            self.is_cut |= name == self.cut_before
            if not self.is_cut:
                self.asked.append(name)
                reply = getattr(self._client, name)(*args)
                self.is_cut |= name == self.cut_after
            if self.is_cut:
                raise NoAnswer("The line is cut.")
            return reply

        return request


@pytest.fixture
def live(tmp_path):
    with serving(tmp_path / "auction", small_setup(holds_results=True)) as served:
        yield served


@pytest.fixture
def open_desk(qtbot, live, monkeypatch):
    for module in (session, call):
        monkeypatch.setattr(module, "POLL_MS", 100)
    users = []

    def opened(name=AUCTIONEER, host=live, is_cut=False):
        users.append(user := DeskUser(qtbot))
        user.wire = Wire(host.desk(name))
        user.wire.is_cut = is_cut
        return user.open(host, name, user.wire)

    yield opened
    for each in users:
        each.quit()


@pytest.fixture
def desk(open_desk):
    return open_desk()
