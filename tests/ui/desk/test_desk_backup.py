"""Back up the server, from a desk on the server's own computer."""

from contextlib import closing

import pytest

from exitbid.ui.desk.backup import backup_action
from exitbid_host.deploy.certificates import CERTIFICATE
from exitbid_host.service import Host
from tests.servers import InProcess, submission


@pytest.fixture
def back_up(user, live, picks):
    def to(target):
        picks(target)
        backup_action(user.shell, user.screen, live.host.folder).trigger()
        asking = user.dialog(title="Back up the server")
        assert "not encrypted" in user.reads(asking)
        user.click("Choose where…", asking)

    return to


def test_a_running_servers_backup_opens_with_its_bids(user, live, back_up, tmp_path):
    live.open_round_1()
    receipt = live.gateway("A1").submit(submission("s", A=3000))
    back_up(tmp_path / "noon")
    user.wait(lambda: "Backed up and checked, in noon" in user.reads())
    with closing(Host.open(tmp_path / "noon", live.clock)) as copy:
        assert InProcess(copy, live.clock).gateway("A1").look_up("s") == receipt


def test_a_backup_that_fails_says_why_and_leaves_nothing(user, live, back_up, tmp_path):
    (tmp_path / "taken").mkdir()
    (tmp_path / "taken" / "mine.txt").touch()
    (live.host.folder / CERTIFICATE).unlink()
    for target, words in (
        (tmp_path / "taken", "That name is taken"),
        (live.host.folder / "inside", "own folder"),
        (tmp_path / "gone" / "new", "no such folder"),
        (tmp_path / "half", CERTIFICATE),
    ):
        back_up(target)
        failure = user.dialog(title="The server was not backed up")
        assert words in user.reads(failure)
        user.click("Close", failure)
        assert target.exists() == (target.name == "taken")
    assert (tmp_path / "taken" / "mine.txt").exists()
