"""Joining, the stored formats and the company's certificate, with no window."""

from dataclasses import replace
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from exitbid.connection import https, membership
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.network import check_connection, read_certificates
from exitbid.files.errors import FileError
from exitbid.live_auction import open_live
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from tests.connection.network import certify
from tests.servers import DIRECT, START_MS, serving
from tests.ui.live_user import PASSPHRASE, cheap_argon2

FIXTURES = Path(__file__).parent / "fixtures" / "live-1"


@pytest.fixture
def vault(tmp_path):
    with cheap_argon2(), Vault.open(tmp_path / "vault", PASSPHRASE) as opened:
        yield opened


@pytest.fixture
def store(vault):
    store = vault.section("live").section("key")
    for holder, name in ((vault, "network"), (store, "credentials"), (store, "copy")):
        holder.save(name, (FIXTURES / f"{name}.json").read_bytes())
    return store


def test_the_first_stored_formats_still_open(vault, store):
    member = membership.load_membership(vault, "key")
    assert member.title == "T-4  ·  Alpha  ·  A1"
    assert member.settings.address == "proxy.example:8080"
    assert member.settings.company_certificate_pem == member.credentials.certificate_pem
    opened = open_live(member)
    assert opened.copy.heard_host_ms == START_MS
    assert opened.position.standing("A").bid == Bid(3000)
    assert [message.text for message in opened.position.view.messages] == ["Round 1 is open."]


def test_a_copy_from_a_newer_exitbid_is_left_alone(vault, store):
    store.save("copy", newer := b'{"version": 2}')
    with pytest.raises(Refusal, match="newer Exitbid"):
        open_live(membership.load_membership(vault, "key"))
    assert store.load("copy") == newer


def test_joining_can_be_repeated_when_the_hosts_reply_was_lost(vault, tmp_path, monkeypatch):
    def enrol_unanswered(*arguments):
        https.enrol(*arguments)
        raise NoAnswer

    with serving(tmp_path / "auction") as live:
        invitation = live.invitation("A1")
        with monkeypatch.context() as lossy:
            lossy.setattr(membership, "enrol", enrol_unanswered)
            with pytest.raises(NoAnswer):
                membership.join(vault, invitation, DIRECT)
        member = membership.join(vault, invitation, DIRECT)
        assert open_live(member).position.view.person == "A1"
        with pytest.raises(Refusal, match="Another auction"):
            check_connection(replace(member.credentials, host_key="0" * 64), DIRECT)


def test_a_certificate_is_read_in_every_form_that_systems_export(tmp_path):
    company, path = certify("Company", authority=True), tmp_path / "company.cer"
    for data in (
        f"Bag Attributes\n{company.pem}".replace("\n", "\r\n").encode("utf-8-sig"),
        company.pem.encode("utf-8-sig"),
        company.pem.encode("utf-16"),
        company.certificate.public_bytes(Encoding.DER),
        pkcs7.serialize_certificates([company.certificate], Encoding.DER),
        pkcs7.serialize_certificates([company.certificate], Encoding.PEM),
    ):
        path.write_bytes(data)
        assert read_certificates(path) == company.pem


@pytest.mark.parametrize(
    ("size", "cause"), [(0, "no certificate"), (9, "no certificate"), (1_000_001, "over 1 MB")]
)
def test_another_file_is_not_taken_for_a_certificate(tmp_path, size, cause):
    (path := tmp_path / "company.cer").write_bytes(b"0" * size)
    with pytest.raises(FileError, match=cause):
        read_certificates(path)
