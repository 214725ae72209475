import pytest

from exitbid.storage.vault import system_keyring
from exitbid.storage.vault.errors import KeyringLocked
from exitbid.storage.vault.vault import Vault
from exitbid.ui.unlock import vault_folder, with_vault
from tests.ui.live_user import PASSPHRASE, cheap_argon2, choose_passphrase, enter_passphrase


@pytest.fixture(autouse=True)
def _quick():
    with cheap_argon2():
        yield


def make_vault():
    with Vault.open(vault_folder(), PASSPHRASE) as vault:
        vault.save("note", b"kept")


def ask(user):
    opened = []
    with_vault(user.shell, opened.append)
    return opened


def test_with_no_keyring_a_passphrase_is_chosen_and_asked_for_once(user):
    opened = ask(user)
    dialog = user.dialog(title="Choose a passphrase")
    for first, second, advice in (("short", "short", "at least 10"), (PASSPHRASE, "x", "the same")):
        dialog.passphrase.setText(first)
        dialog.again.setText(second)
        user.click("Save", dialog)
        assert advice in user.reads(dialog)
    dialog.again.setText(PASSPHRASE)
    user.click("Save", dialog)
    assert user.wait(lambda: opened) == [user.shell.vault] == ask(user)


def test_a_wrong_passphrase_is_asked_for_again(user):
    make_vault()
    opened = ask(user)
    enter_passphrase(user, "not the right one")
    assert "not the passphrase" in user.reads(user.dialog(title="Enter your passphrase"))
    enter_passphrase(user)
    assert user.wait(lambda: opened)[0].load("note") == b"kept"


def test_another_instance_is_named_and_trying_again_works_once_it_closes(user):
    with Vault.open(vault_folder(), PASSPHRASE):
        opened = ask(user)
        assert "already open" in user.reads(user.dialog(title="could not be opened"))
    user.click("Try again")
    enter_passphrase(user)
    assert user.wait(lambda: opened) == [user.shell.vault]


def test_a_locked_keyring_is_named_and_a_first_vault_can_do_without_it(user, monkeypatch):
    def locked(*_):
        raise KeyringLocked

    monkeypatch.setattr(system_keyring, "keep", locked)
    opened = ask(user)
    assert "is locked" in user.reads(user.dialog(title="could not be opened"))
    user.click("Use a passphrase…")
    choose_passphrase(user)
    assert user.wait(lambda: opened) == [user.shell.vault]


def test_a_damaged_vault_is_explained_and_kept_when_the_user_starts_afresh(user, exitbid_home):
    make_vault()
    (vault_folder() / "vault.json").write_text("{")
    before = {path.name: path.read_bytes() for path in vault_folder().iterdir()}
    opened = ask(user)
    assert "nothing has been overwritten" in user.reads(user.dialog(title="could not be opened"))
    user.click("Start afresh…")
    user.click("Start afresh", user.dialog(title="Start afresh?"))
    told = user.dialog(title="are kept")
    kept = exitbid_home / "vault.kept-1"
    assert str(kept) in user.reads(told)
    user.click("Close", told)
    choose_passphrase(user)
    assert user.wait(lambda: opened)[0].load("note") is None
    assert {path.name: path.read_bytes() for path in kept.iterdir()} == before
