import os
import subprocess
import sys
from contextlib import closing

import pytest
from keyring.backend import KeyringBackend

from exitbid.storage.vault.errors import (
    KeyMissing,
    KeyringLocked,
    KeyringUnavailable,
    NewPassphraseNeeded,
)
from exitbid.storage.vault.vault import Vault
from tests.tools import require

if sys.platform != "linux":
    pytest.skip("The Secret Service is Linux's keyring", allow_module_level=True)

import secretstorage
from jeepney import MatchRule, message_bus

# No service folders: the bus starts nothing by itself, such as a prompt on the tester's screen.
BUS = """<busconfig><type>session</type><listen>unix:tmpdir=/tmp</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
</policy></busconfig>"""


@pytest.fixture(autouse=True)
def no_desktop(tmp_path, monkeypatch):
    """Keeps every test away from the tester's own keyring."""
    for name in ("PYTHON_KEYRING_BACKEND", "GNOME_KEYRING_CONTROL", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    (home := tmp_path / "home").mkdir(mode=0o700)
    for name in ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={home}/no-bus")


class Desktop:
    """A private session bus, on which gnome-keyring can be started and stopped."""

    def __init__(self):
        self.bus = secretstorage.dbus_init()
        self.daemon = None
        self.owner_changes = MatchRule(type="signal", member="NameOwnerChanged")
        self.owner_changes.add_arg_condition(0, "org.freedesktop.secrets")
        self.bus.send_and_get_reply(message_bus.AddMatch(self.owner_changes))

    def start_keyring(self, *, unlocked=True):
        command = ["gnome-keyring-daemon", "--foreground", "--components=secrets"]
        with self.bus.filter(self.owner_changes) as changes:
            self.daemon = subprocess.Popen(command + ["--unlock"] * unlocked, stdin=subprocess.PIPE)
            self.daemon.stdin.write(b"sign-in password" * unlocked)
            self.daemon.stdin.close()
            self.bus.recv_until_filtered(changes, timeout=60)

    def stop_keyring(self):
        if self.daemon and self.daemon.poll() is None:
            with self.bus.filter(self.owner_changes) as changes:
                self.daemon.kill()
                self.daemon.wait()
                self.bus.recv_until_filtered(changes, timeout=60)

    def items(self):
        return list(secretstorage.Collection(self.bus).get_all_items())

    def lock(self):
        secretstorage.Collection(self.bus).lock()

    def close(self):
        self.stop_keyring()
        self.bus.close()


@pytest.fixture
def desktop(tmp_path, monkeypatch):
    require("dbus-run-session", "gnome-keyring-daemon")
    (config := tmp_path / "bus.conf").write_text(BUS)
    shell = ["sh", "-c", "echo $DBUS_SESSION_BUS_ADDRESS; read _"]
    command = ["dbus-run-session", f"--config-file={config}", "--", *shell]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as session:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", session.stdout.readline().decode().strip())
        with closing(Desktop()) as started:
            yield started


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "vault"


@pytest.fixture
def header(desktop, folder):
    """Makes a vault whose key is in the keyring."""
    desktop.start_keyring()
    with Vault.open(folder) as vault:
        vault.save("outbox", b"24.50")
    return (folder / "vault.json").read_bytes()


def outbox(folder, passphrase=None):
    with Vault.open(folder, passphrase) as vault:
        return vault.load("outbox")


def test_the_keyring_holds_one_short_key_which_is_not_on_disk(desktop, folder, header):
    assert outbox(folder) == b"24.50"
    [item] = desktop.items()
    assert len(item.get_secret()) == 64
    assert item.get_secret() not in header


def test_the_keyring_gives_way_to_a_passphrase_and_back(desktop, folder, header):
    with Vault.open(folder) as vault:
        vault.change_passphrase(None, "four words to type")
    assert desktop.items() == []
    with Vault.open(folder, "four words to type") as vault:
        assert vault.has_passphrase()
        vault.change_passphrase("four words to type", None)
    assert (outbox(folder), len(desktop.items())) == (b"24.50", 1)


def test_locked_absent_and_unlocked_again_are_told_apart_with_no_new_key(desktop, folder, header):
    desktop.lock()
    with pytest.raises(KeyringLocked):
        Vault.open(folder)
    desktop.stop_keyring()
    with pytest.raises(KeyringUnavailable):
        Vault.open(folder, "a passphrase is no way round")
    desktop.start_keyring()
    assert outbox(folder) == b"24.50"
    assert len(desktop.items()) == 1
    assert (folder / "vault.json").read_bytes() == header


@pytest.mark.parametrize("left", [None, b"", b"not a key", b"ab", b"ab" * 32])
def test_a_lost_or_changed_key_is_reported_and_not_replaced(desktop, folder, header, left):
    [item] = desktop.items()
    if left is None:
        item.delete()
    else:
        item.set_secret(left)
    with pytest.raises(KeyMissing):
        Vault.open(folder)
    assert [item.get_secret() for item in desktop.items()] == ([] if left is None else [left])
    assert (folder / "vault.json").read_bytes() == header


def test_a_locked_keyring_makes_no_vault_unless_the_user_chooses_a_passphrase(desktop, folder):
    desktop.start_keyring()
    desktop.lock()
    with pytest.raises(KeyringLocked):
        Vault.open(folder)
    assert not (folder / "vault.json").exists()
    assert outbox(folder, "rehearse before you bid") is None


def test_a_keyring_that_was_never_set_up_asks_for_a_passphrase(desktop, folder):
    desktop.start_keyring(unlocked=False)
    with pytest.raises(NewPassphraseNeeded):
        Vault.open(folder)


def test_no_keyring_asks_for_a_passphrase(folder):
    with pytest.raises(NewPassphraseNeeded, match="no secure keyring"):
        Vault.open(folder)
    assert not (folder / "vault.json").exists()


class PlainFile(KeyringBackend):
    priority = 9

    def get_password(self, service, username):
        return os.environ.get("PLAIN_KEY")

    def set_password(self, service, username, password):
        os.environ["PLAIN_KEY"] = password


@pytest.mark.parametrize(
    "backend", [None, f"{__name__}.PlainFile", "keyring.backends.null.Keyring", "not.Installed"]
)
def test_an_insecure_or_broken_backend_never_gets_a_key(folder, monkeypatch, backend):
    monkeypatch.setenv("PLAIN_KEY", "")
    if backend:
        monkeypatch.setenv("PYTHON_KEYRING_BACKEND", backend)
    with pytest.raises(NewPassphraseNeeded):
        Vault.open(folder)
    assert os.environ["PLAIN_KEY"] == ""
