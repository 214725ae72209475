from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from exitbid.connection.network import load_settings
from exitbid.storage.recent import bookmarks
from exitbid.ui.desk.screen import DeskScreen
from exitbid.ui.live.connection import ConnectionDialog
from exitbid.ui.live.screen import LiveScreen
from exitbid_host.actions.invitations import invitation_file
from tests.connection import network
from tests.servers import AUCTIONEER, MONITOR
from tests.ui.live_user import join, paste_invitation, resume, wait_until_connected
from tests.ui.user import check_usable


def verdict(user, within):
    user.wait(lambda: within.verdict.text() and "Checking" not in within.verdict.text())
    return within.verdict.text()


def test_a_file_shows_whom_it_is_for_and_joins(user, live, picks, tmp_path):
    screen = paste_invitation(user, live.invitation("A2"))
    path = picks(tmp_path / "mine.exitbid-invitation")
    path.write_bytes(invitation_file(live.invitation("A1")).decode().encode("utf-16"))
    user.click("Open an invitation…")
    user.wait(lambda: "A1, bidding for Alpha" in user.reads())
    assert live.site.address in user.reads()
    user.click("Check the connection")
    assert "answered, with no proxy" in verdict(user, screen)
    check_usable(user.shell)
    user.click("Join")
    assert [cmu.cmu_id for cmu in user.wait_for_screen(LiveScreen).position.cmus] == ["A", "AT"]
    assert user.shell.windowTitle().startswith("LIVE")


def test_pasted_text_may_bring_its_mail_along_but_must_be_whole(user, live):
    invitation = live.invitation("A1")
    screen, text = paste_invitation(user, invitation), invitation_file(invitation).decode()
    for broken in (text[:200], "Hello", ""):
        QApplication.clipboard().setText(broken)
        user.click("Paste an invitation")
        assert "whole" in screen.problem.text()
        assert not user.button("Join").isEnabled()
    mailed = text.replace("\n ", "\r\n\N{NO-BREAK SPACE}")
    QApplication.clipboard().setText(f"Dear bidder,\n\n{mailed}\nRegards")
    user.click("Paste an invitation")
    assert screen.invitation == invitation


@pytest.mark.parametrize("name", [AUCTIONEER, MONITOR])
def test_those_who_do_not_bid_get_the_desk(user, live, name):
    assert isinstance(join(user, live.invitation(name)), DeskScreen)
    user.choose("Close")
    assert isinstance(resume(user), DeskScreen)


def test_the_desk_changes_its_connection_without_leaving(user, live, tmp_path):
    session = join(user, live.invitation(AUCTIONEER)).session
    port, asked = int(live.site.address.rpartition(":")[2]), []
    with network.serving(network.proxy_to(port, asked=asked), None, tmp_path) as at:
        user.choose("Connection settings…")
        dialog = user.dialog(ConnectionDialog)
        dialog.mode.setCurrentIndex(dialog.mode.findData("explicit"))
        dialog.address.setText(f"127.0.0.1:{at}")
        user.click("Save", dialog)
        user.wait(lambda: asked and session.is_ready)
        user.choose("Connection settings…")
        assert user.dialog(ConnectionDialog).address.text() == f"127.0.0.1:{at}"
        user.quit()


def test_an_invitation_reopens_its_auction_here_and_is_refused_elsewhere(user, live, joined):
    invitation = live.invitation("A1")
    join(user, invitation)
    user.choose("Close")
    assert isinstance(join(user, invitation), LiveScreen)
    other = joined("A2")
    other.choose("Close")
    paste_invitation(other, invitation)
    other.click("Join")
    assert "Another computer used" in other.reads(other.dialog(title="could not be joined"))


def test_a_refused_invitation_leaves_the_working_key_in_use(user, live):
    invitation = live.invitation("A1")
    join(user, invitation)
    user.choose("Close")
    paste_invitation(user, replace(invitation, token="0" * 64))
    user.click("Join")
    user.click("Close", user.dialog(title="could not be joined"))
    user.click("Back")
    resume(user)
    wait_until_connected(user)


def test_a_proxy_that_wants_a_password_is_named_and_then_used(user, live, tmp_path):
    port, asked = int(live.site.address.rpartition(":")[2]), []
    with network.serving(network.proxy_to(port, asked=asked, login="me:pw"), None, tmp_path) as at:
        screen = paste_invitation(user, live.invitation("A1"))
        user.click("Connection settings…")
        dialog = user.dialog(ConnectionDialog)
        check_usable(dialog)
        dialog.mode.setCurrentIndex(dialog.mode.findData("explicit"))
        for address, cause in (("a b", "cannot be read"), (f"127.0.0.1:{at}", "name and password")):
            dialog.address.setText(address)
            user.click("Check the connection", dialog)
            assert cause in verdict(user, dialog)
        dialog.address.setText(f"http://me:pw@127.0.0.1:{at}")
        user.click("Save", dialog)
        assert f"through the proxy 127.0.0.1:{at}." in verdict(user, screen)
        asked.clear()
        user.click("Join")
        user.wait_for_screen(LiveScreen)
        wait_until_connected(user)
        assert asked
        assert load_settings(user.shell.vault).address == f"http://me:pw@127.0.0.1:{at}"
        user.quit()


def test_an_unknown_certificate_is_named_and_trusted_once_added(user, live, picks, tmp_path):
    screen = paste_invitation(user, replace(live.invitation("A1"), certificate_pem=None))
    user.click("Check the connection")
    assert "not trusted" in verdict(user, screen)
    picks(tmp_path / "company.pem").write_text(live.site.certificate_pem)
    user.click("Connection settings…")
    dialog = user.dialog(ConnectionDialog)
    user.click("Choose a file…", dialog)
    user.wait(lambda: "CN=" in dialog.certificate.text())
    user.click("Save", dialog)
    assert "answered" in verdict(user, screen)


def test_removing_an_auction_leaves_nothing_of_it(user, live):
    store = join(user, live.invitation("A1")).session.store
    user.choose("Remove from this computer…")
    user.click("Remove", user.dialog(title="Remove this auction"))
    user.wait(lambda: not bookmarks() and "Nothing yet" in user.reads())
    store.save("codes", b"a sheet that was still on its way")
    assert user.shell.vault.sections() == []
