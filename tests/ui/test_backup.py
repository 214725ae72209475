"""Backing up, restoring and changing the passphrase, from Home."""

import pytest
from PySide6.QtCore import Qt

from exitbid.common.places import vault_folder
from exitbid.company.work import load_work
from exitbid.storage.vault.vault import Vault
from tests.company.test_backup import ITS_PASSPHRASE, fill
from tests.storage.disk import PASSPHRASE, cheap_argon2, contents
from tests.ui.live_user import choose_passphrase, unlock
from tests.ui.user import check_usable


@pytest.fixture(autouse=True)
def quick_passphrases():
    with cheap_argon2():
        yield


@pytest.fixture
def owner(user):
    fill(unlock(user).shell.vault)
    user.shell.show_start()
    user.wait(lambda: user.screen.company)
    return user


def answer(user, title, *texts):
    """Types one text in each box, and presses Enter."""
    dialog = user.dialog(title=title)
    check_usable(dialog)
    for place, text in enumerate(texts):
        if place:
            user.press(Qt.Key.Key_Tab)
        user.focused().setText(text)
    user.press(Qt.Key.Key_Return)
    return dialog


@pytest.fixture
def path(owner, picks, tmp_path):
    path = picks(tmp_path / "ours.exitbackup")
    owner.choose("Back up this company…")
    answer(owner, "Back up Example Ltd", ITS_PASSPHRASE, ITS_PASSPHRASE)
    owner.wait(lambda: "Backed up to ours.exitbackup" in owner.reads())
    return path


def test_a_replacement_computer_restores_it_from_its_first_screen(
    owner, path, new_user, tmp_path, monkeypatch
):
    owner.quit()
    monkeypatch.setenv("EXITBID_HOME", str(tmp_path / "new"))
    user = new_user()
    user.click("Restore a backup…")
    answer(user, "backup’s passphrase", "not the one at all")
    user.wait(lambda: "not this backup’s passphrase" in user.reads())
    assert not vault_folder().exists()
    answer(user, "backup’s passphrase", ITS_PASSPHRASE)
    choose_passphrase(user)
    assert "1 plan, 1 followed auction" in user.reads(user.dialog(title="Example Ltd is restored"))
    assert user.wait(lambda: user.screen.company).name == "Example Ltd"


def test_a_company_of_the_same_name_is_never_replaced(owner, path):
    before = contents(vault_folder())
    for choice in ("Cancel", "Add it beside"):
        assert contents(vault_folder()) == before
        owner.choose("Restore a backup…")
        answer(owner, "backup’s passphrase", ITS_PASSPHRASE)
        owner.click(choice, owner.dialog(title="Example Ltd is already on this computer"))
    owner.wait(lambda: "(backup of" in owner.screen.company.name)
    assert len(load_work(owner.shell.vault).companies) == 2


def test_a_damaged_file_is_named_and_changes_nothing(owner, path):
    before = contents(vault_folder())
    path.write_bytes(path.read_bytes()[:-9])
    owner.choose("Restore a backup…")
    told = owner.reads(owner.dialog(title="Nothing was restored"))
    assert "ours.exitbackup: It is incomplete" in told
    assert contents(vault_folder()) == before


def test_the_passphrase_changes_only_with_the_current_one(owner):
    new, title = "another four words", "Change your passphrase"
    owner.choose("Change the passphrase…")
    dialog = answer(owner, title, "not the one at all", new, new)
    owner.wait(lambda: "not your current passphrase" in owner.reads(dialog))
    dialog.current.setText(PASSPHRASE)
    owner.click("Use this computer’s keyring", dialog)
    owner.wait(lambda: "no secure keyring" in owner.reads(dialog))
    owner.click("Change", dialog)
    owner.dialog(title="The passphrase is changed")
    owner.quit()
    with Vault.open(vault_folder(), new) as vault:
        assert [each.name for each in load_work(vault).companies] == ["Example Ltd"]
