"""The doctor against a real gnome-keyring, on a bus that could start no prompt."""

import threading

import pytest

from exitbid.doctor import keyring
from exitbid.doctor.keyring import probe_keyring
from tests.storage.test_vault_keyring import desktop as desktop
from tests.storage.test_vault_keyring import no_desktop as no_desktop


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(keyring, "PATIENCE_S", 60)


def test_absent_working_and_locked_are_told_apart_with_no_prompt_and_no_write(desktop, monkeypatch):
    def forbid(*_):
        asked.append("prompt")

    asked = []
    monkeypatch.setattr("secretstorage.Collection.unlock", forbid)
    assert probe_keyring() == keyring.ABSENT
    desktop.start_keyring()
    assert probe_keyring() == keyring.WORKING
    assert desktop.items() == []
    desktop.lock()
    assert probe_keyring() == keyring.LOCKED
    assert asked == []


def test_a_keyring_that_was_never_set_up_is_left_so(desktop, tmp_path):
    desktop.start_keyring(unlocked=False)
    assert probe_keyring() == keyring.ABSENT
    assert not list(tmp_path.rglob("*.keyring"))


def test_a_backend_that_the_vault_would_refuse_counts_as_absent(desktop, monkeypatch):
    desktop.start_keyring()
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.null.Keyring")
    assert probe_keyring() == keyring.ABSENT


def test_a_keyring_that_hangs_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("keyring.core.load_env", released.wait)
    monkeypatch.setattr(keyring, "PATIENCE_S", 0.01)
    assert probe_keyring() == keyring.SILENT
    released.set()
