"""A desktop whose data folder cannot be written."""

import pytest

from exitbid.contingency.code_book import load_codes
from exitbid.storage.vault.errors import VaultInUse
from exitbid.storage.vault.vault import Vault
from exitbid.ui import navigation
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.unlock import vault_folder
from tests.read_only import read_only
from tests.ui.auction.contingency.conftest import PHONE
from tests.ui.live_user import PASSPHRASE, cheap_argon2, enter_passphrase, join


@pytest.mark.parametrize("has_lock_file", [True, False])
def test_a_joined_auction_opens_with_its_bids_codes_and_number(
    new_user, live, exitbid_home, has_lock_file
):
    user = new_user()
    screen = join(user, live.invitation("A1"))
    codes = user.wait(lambda: load_codes(screen.session.store).sheet).codes
    user.bid("A", "31.27")
    user.enter("AT", "19.43")
    user.quit()
    if not has_lock_file:
        (vault_folder() / "lock").unlink()

    with read_only(exitbid_home), cheap_argon2():
        user = new_user()
        user.click("Resume")
        enter_passphrase(user)
        user.wait(lambda: hasattr(user.screen, "live") and user.screen.contingency.codes.sheet)
        assert (user.state("A"), user.state("AT")) == ("Confirmed", "Draft, not sent")
        assert user.screen.contingency.codes.sheet.codes == codes
        user.enter("AT", "19.44")
        cause = f"The folder {vault_folder()} cannot be written, because it is read-only"
        user.wait(lambda: cause in user.reads())
        user.choose("Bid by telephone…")
        said = user.reads(user.dialog(CallDialog))
        assert PHONE in said
        assert "19.44" in said
        user.quit()


def test_a_read_only_vault_still_has_one_owner(tmp_path):
    with cheap_argon2():
        Vault.open(tmp_path, PASSPHRASE).close()
        with read_only(tmp_path), Vault.open(tmp_path, PASSPHRASE), pytest.raises(VaultInUse):
            Vault.open(tmp_path, PASSPHRASE)


@pytest.mark.parametrize("way", ["join", "rehearse"])
def test_what_cannot_be_begun_names_the_folder_and_the_cause(user, exitbid_home, way):
    with read_only(exitbid_home):
        if way == "join":
            user.click("Join with an invitation…")
        else:
            navigation.rehearse(user.shell)
        said = user.reads(user.dialog(title="could not be"))
    assert f"The folder {exitbid_home}" in said
    assert "cannot be written, because it is read-only." in said
