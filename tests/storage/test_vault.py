import hashlib
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from threading import Event

import pytest

from exitbid.storage.vault.errors import (
    NewPassphraseNeeded,
    PassphraseNeeded,
    VaultDamaged,
    VaultError,
    VaultInUse,
    VaultTooNew,
    WrongPassphrase,
)
from exitbid.storage.vault.vault import Vault
from exitbid_host.storing import write_atomically
from tests.storage.disk import cheap_argon2, kills

PASSPHRASE = "rehearse before you bid"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / "vault-1", tmp_path / "vault")


@pytest.fixture
def vault(folder):
    with Vault.open(folder, PASSPHRASE) as opened:
        yield opened


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "lock"}


def saved_file(vault, folder, name, data):
    before = set(folder.iterdir())
    vault.save(name, data)
    [path] = set(folder.iterdir()) - before
    return path


def one_bit_changes(content):
    return [content[:at] + bytes([byte ^ 1]) + content[at + 1 :] for at, byte in enumerate(content)]


def test_a_vault_of_the_first_format_opens(vault):
    assert vault.load("settings") == b'{"proxy": "system"}'
    assert vault.section("auctions").section("T-4 for 2028/29").load("drafts") == "£24.50".encode()
    assert vault.damaged_files() == []


def test_a_new_vault_keeps_its_documents_and_shows_nothing_on_disk(tmp_path):
    folder = tmp_path / "new" / "vault"
    with Vault.open(folder, "caf\u00e9 au lait") as vault:
        vault.save("Northmoor", b"exit at 24.50")
        vault.save("empty", b"")
    for secret in ("Northmoor", "24.50", "au lait"):
        assert secret not in repr(contents(folder))
    if os.name == "posix":
        assert folder.stat().st_mode & 0o077 == 0
    with Vault.open(folder, "cafe\u0301 au lait") as vault:
        loaded = [vault.load(name) for name in ("Northmoor", "empty", "absent")]
    assert loaded == [b"exit at 24.50", b"", None]


def test_a_missing_or_wrong_passphrase_changes_nothing_and_can_be_retried(folder):
    before = contents(folder)
    with pytest.raises(PassphraseNeeded):
        Vault.open(folder)
    with pytest.raises(WrongPassphrase):
        Vault.open(folder, PASSPHRASE.upper())
    Vault.open(folder, PASSPHRASE).close()
    assert contents(folder) == before


@pytest.mark.parametrize("passphrase", ["", "short", " " * 20])
def test_a_new_passphrase_must_not_be_short(tmp_path, passphrase):
    with pytest.raises(NewPassphraseNeeded, match="at least 10"):
        Vault.open(tmp_path, passphrase)
    assert contents(tmp_path) == {}


def test_any_text_is_a_name_of_its_own(vault, folder):
    names = ["", ".", "../up", "a/b", "a\\b", "CON", "plan", "Plan", "\0", "é" * 999, "\ud800"]
    plans = vault.section("plans")
    for number, name in enumerate(names):
        plans.save(name, bytes([number]))
    assert [plans.load(name)[0] for name in names] == list(range(len(names)))
    assert plans.names() == sorted(names)
    assert list(folder.parent.iterdir()) == [folder]


def test_sections_never_share_a_name(vault):
    vault.section("a").save("b/c", b"1")
    vault.section("a/b").save("c", b"2")
    vault.section("a").section("b").save("c", b"3")
    vault.save("a", b"4")
    assert vault.section("a").load("b/c") == b"1"
    assert vault.section("a/b").load("c") == b"2"
    assert (vault.section("a").names(), vault.section("a").sections()) == (["b/c"], ["b"])
    assert (vault.names("a"), vault.sections("a/")) == (["a"], ["a/b"])


def test_a_deleted_document_is_gone_and_may_be_deleted_again(vault):
    vault.delete("settings")
    vault.delete("settings")
    assert (vault.load("settings"), vault.names()) == (None, [])


def test_every_changed_byte_and_every_cut_of_a_document_is_damage(vault, folder):
    path = saved_file(vault, folder, "outbox", b"24.50")
    good = path.read_bytes()
    for damaged in [*one_bit_changes(good), *(good[:end] for end in range(len(good))), good + b"0"]:
        path.write_bytes(damaged)
        with pytest.raises(VaultDamaged, match=path.name):
            vault.load("outbox")
        assert vault.damaged_files() == [path]


def test_one_document_cannot_pass_for_another(vault, folder):
    one, other = (saved_file(vault, folder, name, b"24.50") for name in ("one", "other"))
    shutil.copy(one, other)
    with pytest.raises(VaultDamaged):
        vault.load("other")
    assert vault.names("o") == ["one"]


def test_a_damaged_document_is_listed_and_survives_saving_and_deleting(vault, folder):
    path = saved_file(vault, folder, "outbox", b"24.50")
    path.write_bytes(cut := path.read_bytes()[:-1])
    assert "outbox" in vault.names()
    vault.save("outbox", b"25.00")
    assert vault.load("outbox") == b"25.00"
    path.write_bytes(b"rubbish")
    vault.delete("outbox")
    assert [kept.read_bytes() for kept in vault.damaged_files()] == [cut, b"rubbish"]


def test_a_damaged_header_is_kept_and_never_blamed_on_the_passphrase(folder):
    header = folder / "vault.json"
    for damaged in [*one_bit_changes(header.read_bytes()), b"", b"[]", b"7", b"{}", b"[" * 99_999]:
        header.write_bytes(damaged)
        with pytest.raises(VaultDamaged):
            Vault.open(folder, PASSPHRASE)
        assert header.read_bytes() == damaged


def test_a_lost_header_is_not_replaced_until_the_user_sets_the_vault_aside(folder):
    (folder / "vault.json").unlink()
    before = contents(folder)
    with pytest.raises(VaultDamaged, match=r"vault\.json"):
        Vault.open(folder, PASSPHRASE)
    kept = Vault.set_aside(folder)
    with Vault.open(folder, PASSPHRASE) as vault:
        assert vault.names() == []
    assert contents(kept) == before


def test_a_newer_vault_asks_for_an_update(folder):
    checksum = hashlib.sha256(b'{"version": 2}').hexdigest()
    (folder / "vault.json").write_text(json.dumps({"version": 2, "checksum": checksum}))
    with pytest.raises(VaultTooNew, match="Update Exitbid"):
        Vault.open(folder, PASSPHRASE)


def test_a_failed_save_leaves_the_old_document(vault, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        vault.save("settings", b"new")
    assert vault.load("settings") == b'{"proxy": "system"}'


def test_a_vault_has_one_owner_until_it_is_closed(vault, folder):
    section = vault.section("plans")
    with pytest.raises(VaultInUse):
        Vault.open(folder, PASSPHRASE)
    with pytest.raises(VaultInUse):
        Vault.set_aside(folder)
    vault.close()
    with Vault.open(folder, PASSPHRASE), pytest.raises(VaultError, match="closed"):
        section.save("late", b"")


def test_a_killed_owner_frees_the_vault_at_once(folder):
    script = (
        "import pathlib, sys; from exitbid.storage.vault.vault import Vault;"
        "vault = Vault.open(pathlib.Path(sys.argv[1]), sys.argv[2]);"
        "vault.save('outbox', b'24.50'); print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, folder, PASSPHRASE]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
        owner.stdout.readline()
        with pytest.raises(VaultInUse):
            Vault.open(folder, PASSPHRASE)
        owner.kill()
    with Vault.open(folder, PASSPHRASE) as vault:
        assert vault.load("outbox") == b"24.50"


def test_threads_may_save_list_and_delete_at_once(vault):
    def work(number):
        vault.save(f"own {number}", b"")
        vault.save("shared", bytes([number]) * 1000)
        vault.delete(f"own {number}")
        return len(set(vault.load("shared"))), vault.names("s")

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(40))) == [(1, ["settings", "shared"])] * 40


def test_a_save_that_is_under_way_does_not_outlive_its_sections_removal(vault, monkeypatch):
    section, is_writing, may_write = vault.section("joined"), Event(), Event()

    def held_write(path, data):
        is_writing.set()
        may_write.wait()
        write_atomically(path, data)

    monkeypatch.setattr("exitbid.storage.vault.vault.write_atomically", held_write)
    with ThreadPoolExecutor(2) as threads:
        threads.submit(section.save, "view", b"late")
        is_writing.wait()
        # A removal that does not wait for the save is over long before this gives up.
        wait([threads.submit(section.remove)], timeout=0.2)
        may_write.set()
    assert section.names() == []


def test_a_changed_passphrase_opens_all_and_the_old_one_nothing(folder):
    new = "another four words"
    with Vault.open(folder, PASSPHRASE) as vault:
        vault.save("plan", b"24.50")
        sealed, before = vault.key_cipher.seal(b"key", b""), contents(folder)
        for current, wanted, error in (
            ("not the passphrase", new, WrongPassphrase),
            (None, new, PassphraseNeeded),
            (PASSPHRASE, "short", NewPassphraseNeeded),
            (PASSPHRASE, None, NewPassphraseNeeded),  # There is no keyring.
        ):
            with pytest.raises(error):
                vault.change_passphrase(current, wanted)
        assert contents(folder) == before
        vault.change_passphrase(PASSPHRASE, new)
    with pytest.raises(WrongPassphrase):
        Vault.open(folder, PASSPHRASE)
    with Vault.open(folder, new) as vault:
        assert (vault.load("plan"), vault.key_cipher.unseal(sealed, b"")) == (b"24.50", b"key")


def test_a_kill_while_changing_leaves_the_old_passphrase_or_the_new(tmp_path):
    folder, new = tmp_path / "vault", "another four words"

    def opens(killed, passphrase):
        with suppress(WrongPassphrase), Vault.open(killed, passphrase) as vault:
            return vault.load("plan")

    with cheap_argon2():
        with Vault.open(folder, PASSPHRASE) as vault:
            vault.save("plan", b"24.50")
            with kills(folder, tmp_path) as killed:
                vault.change_passphrase(PASSPHRASE, new)
        found = {(opens(each, PASSPHRASE), opens(each, new)) for each in (*killed, folder)}
    assert found == {(b"24.50", None), (None, b"24.50")}
