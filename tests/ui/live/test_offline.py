from functools import partial

import pytest

from exitbid.live_auction import LiveAuction
from exitbid.ui.unlock import vault_folder
from exitbid_engine.gb.bids import Bid
from exitbid_host.clocks import steady_ms
from tests.servers import serving
from tests.ui.live_user import (
    cheap_argon2,
    enter_passphrase,
    join,
    notice,
    resume,
    wait_until_connected,
)


def damage(user, name):
    """Changes the last byte of one of the open auction's files, once it has been closed."""
    store = user.screen.live.membership.store
    user.choose("Close")
    user.wait(user.screen.is_settled)
    before = {path: path.read_bytes() for path in vault_folder().glob("*.sealed")}
    store.save(name, store.load(name))
    (path,) = (path for path, data in before.items() if path.read_bytes() != data)
    path.write_bytes(broken := before[path][:-1] + bytes([before[path][-1] ^ 1]))
    return broken


def is_kept(broken):
    return any(path.read_bytes() == broken for path in vault_folder().glob("*.damaged-*"))


def test_with_no_network_it_opens_on_what_was_last_confirmed(new_user, tmp_path, exitbid_home):
    user = new_user()
    with serving(tmp_path / "auction") as live:
        live.open_round_1()
        join(user, live.invitation("A1"))
        user.bid("A", "31.27")
        user.enter("AT", "19.43")
        user.quit()
    stored = b"".join(path.read_bytes() for path in exitbid_home.rglob("*") if path.is_file())
    assert not any(secret in stored for secret in (b"exit_pence", b"19.43", b"private_key"))

    user = new_user()
    user.wait(lambda: "Round 1" in user.reads())
    with cheap_argon2():
        user.click("Resume")
        enter_passphrase(user)
        user.wait(lambda: hasattr(user.screen, "live"))
    assert "refused the connection" in notice(user, "offline")
    assert user.screen.position.standing("A").bid == Bid(3127)
    assert (user.state("A"), user.state("AT")) == ("Confirmed", "Draft, not sent")
    countdown = user.screen.clock.countdown
    assert countdown.caption.text() == "Closes in (estimate)"
    assert countdown.figure.text().startswith("9:")

    user.screen.tabs.setCurrentWidget(user.screen.messages)
    user.screen.messages.text.setText("Are you there?")
    user.click("Send message")
    user.wait(lambda: "may not have arrived" in user.reads())
    assert user.screen.messages.text.text() == "Are you there?"


@pytest.mark.parametrize("name", ["copy", "work"])
def test_a_damaged_document_is_kept_and_bidding_goes_on(user, live, name):
    live.open_round_1()
    join(user, live.invitation("A1"))
    user.bid("A", "30")
    broken = damage(user, name)
    resume(user)
    assert ("drafts were damaged" in user.reads()) == (name == "work")
    assert user.state("A") == "Confirmed"
    user.bid("AT", "20")
    assert is_kept(broken)


def test_a_damaged_key_is_explained_and_a_new_invitation_mends_it(user, live):
    join(user, live.invitation("A1"))
    broken = damage(user, "credentials")
    user.click("Resume")
    dialog = user.dialog(title="could not be opened")
    assert "ask the auctioneer for a new invitation" in user.reads(dialog)
    user.click("Close", dialog)
    join(user, live.invitation("A1"))
    assert is_kept(broken)


def test_after_a_sleep_the_countdown_is_right_at_once_and_the_line_is_made_anew(
    user, live, monkeypatch
):
    slept_ms = 0
    sleepy = partial(LiveAuction, steady=lambda: steady_ms() + slept_ms)
    monkeypatch.setattr("exitbid.live_auction.LiveAuction", sleepy)
    live.open_round_1()
    screen = join(user, live.invitation("A1"))
    user.bid("A", "30")
    slept_ms = 420_000
    live.clock.now_ms += slept_ms
    screen.tick()
    assert screen.clock.countdown.caption.text() == "Closes in (estimate)"
    assert screen.clock.countdown.figure.text().startswith("2:")
    wait_until_connected(user)
    user.bid("A", "31")
