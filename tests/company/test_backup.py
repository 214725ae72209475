"""A company's backup opens whole on another computer, holds no key, and never overwrites."""

import hashlib
import json
import shutil
from dataclasses import replace

import pytest

from exitbid.common.places import vault_folder
from exitbid.company import backup_file
from exitbid.company.backup import free_name, gather, open_backup, restore, write_backup
from exitbid.company.backup_file import read_locked, write_locked
from exitbid.company.repository import CompanyRepository
from exitbid.company.work import add_company, load_work
from exitbid.files.agreements import book
from exitbid.files.errors import FileError
from exitbid.planning.repository import PlanRepository
from exitbid.storage.vault import vault as vault_module
from exitbid.storage.vault.errors import NewPassphraseNeeded, WrongPassphrase
from exitbid.storage.vault.vault import Vault
from exitbid_host.protocol.codec import encode
from tests.builders import FIXTURES
from tests.storage.disk import PASSPHRASE, cheap_argon2, contents, kills

FORMAT_1 = FIXTURES / "company-1.exitbackup"
ITS_PASSPHRASE = "for my colleague’s café"
MADE_AT_MS = 1_797_854_400_000
BOOK = replace(book.decode((FIXTURES / "agreements-1.json").read_bytes()), applicants=())


def fill(vault):
    """The released plan, followed auction and agreements, under one company."""
    for section, name in (("plans", "plan-1.exitplan"), ("following", "following-1.json")):
        stored = (FIXTURES / name).read_bytes()
        vault.section(section).save(json.loads(stored)["key"], stored)
    (company,) = load_work(vault).companies
    return CompanyRepository(vault).change(company.key, lambda old: replace(old, book=BOOK))


def without_keys(vault, company):
    """All that the company has, but for its name and keys."""
    work = load_work(vault)
    return company.book, [
        (
            replace(each.entered, key="", plan_key=""),
            each.plan and each.plan.key == each.entered.plan_key,
            [replace(plan, key="", auction_key="", company="") for plan in each.plans],
            [replace(record, key="", auction_key="") for record in each.followed],
        )
        for each in (work.of(entered.key) for entered in company.auctions)
    ]


@pytest.fixture
def vault():
    with cheap_argon2(), Vault.open(vault_folder(), PASSPHRASE) as opened:
        yield opened


@pytest.fixture
def made(vault):
    found, problems = gather(vault, fill(vault).key, MADE_AT_MS)
    assert problems == []
    return found


@pytest.fixture
def path(made, tmp_path):
    write_backup(tmp_path / "ours.exitbackup", made, ITS_PASSPHRASE)
    return tmp_path / "ours.exitbackup"


def test_it_opens_whole_on_another_computer(vault, made, path, tmp_path):
    assert b"Example" not in path.read_bytes()
    found = open_backup(read_locked(path), ITS_PASSPHRASE)
    with Vault.open(tmp_path / "other", "their own passphrase") as other:
        company = restore(other, found, free_name(other, found))
        assert load_work(other).companies == [company]
        assert company.name == "Example Ltd"
        assert without_keys(other, company) == without_keys(vault, made.company)


def test_version_1_opens():
    found = open_backup(read_locked(FORMAT_1), ITS_PASSPHRASE)
    assert (found.made_at_ms, found.company.name) == (MADE_AT_MS, "Example Ltd")
    assert found.summary() == "2 auctions, 9 CMUs, 1 plan, 1 followed auction and 2 agreements"
    assert found.plans[0].entry("MAKER").text("exit_price") == "40.25"
    assert found.company.book == BOOK


def test_it_holds_no_key_code_or_other_company(vault, tmp_path):
    company, joined = fill(vault), vault.section("live").section("one")
    add_company(vault, "Another Client plc")
    credentials = (FIXTURES / "live-1/credentials.json").read_bytes()
    codes = (FIXTURES / "codes-1/codes.json").read_bytes()
    joined.save("credentials", credentials)
    joined.save("codes", codes)
    vault.save("network", (FIXTURES / "live-1/network.json").read_bytes())
    write_backup(tmp_path / "b", gather(vault, company.key, 0)[0], ITS_PASSPHRASE)
    inside = read_locked(tmp_path / "b").unlock(ITS_PASSPHRASE).decode()
    keys = [json.loads(credentials)["credentials"][name] for name in ("private_key", "token")]
    secrets = (*keys, *json.loads(codes)["sheet"]["codes"], "proxy.example", "Another Client")
    assert "40.25" in inside
    assert [each for each in secrets if each in inside] == []


def test_restoring_beside_the_original_changes_none_of_it(vault, made):
    before = contents(vault_folder())
    copies = [restore(vault, made, free_name(vault, made)) for _ in range(2)]
    assert [each.name for each in copies] == [
        "Example Ltd (backup of 21 Dec 2026)",
        "Example Ltd (backup of 21 Dec 2026, 2)",
    ]
    assert without_keys(vault, copies[1]) == without_keys(vault, made.company)
    assert contents(vault_folder()).items() > before.items()


def test_a_plan_that_cannot_be_read_is_not_left_out_in_silence(vault, made):
    vault.section("plans").save("broken", b"{")
    found, problems = gather(vault, made.company.key, MADE_AT_MS)
    assert (found, len(problems)) == (made, 1)


def test_a_kill_leaves_all_of_the_company_or_none(vault, made, tmp_path):
    whole, folder, counts = without_keys(vault, made.company), tmp_path / "other", []
    with Vault.open(folder, PASSPHRASE) as other, kills(folder, tmp_path) as killed:
        restore(other, made, "Example Ltd")
    for each in killed:
        with Vault.open(each, PASSPHRASE) as other:
            companies = load_work(other).companies
            assert [without_keys(other, company) for company in companies] in ([], [whole])
            assert len(PlanRepository(other).load_all()[0]) == len(companies)
            counts.append(len(companies))
    assert set(counts) == {0, 1}


def test_a_full_disk_leaves_nothing(vault, made, monkeypatch):
    before, write, writes = contents(vault_folder()), vault_module.write_atomically, []

    def fill_up(*arguments):
        writes.append(arguments)
        if len(writes) > 2:
            raise OSError(28, "No space left on device")
        write(*arguments)

    monkeypatch.setattr(vault_module, "write_atomically", fill_up)
    with pytest.raises(OSError, match="disk is full"):
        restore(vault, made, "Copy")
    assert contents(vault_folder()) == before


def test_passphrases(made, path):
    with pytest.raises(WrongPassphrase):
        open_backup(read_locked(path), PASSPHRASE)
    assert open_backup(read_locked(path), ITS_PASSPHRASE.replace("é", "e\u0301")) == made
    with pytest.raises(NewPassphraseNeeded):
        write_backup(path, made, "short")


def as_version_2(data):
    content = data[:15] + b"\0\2" + data[17:-32]
    return content + hashlib.sha256(content).digest()


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda data: b"", "It is empty"),
        (lambda data: data[:5], "incomplete"),
        (lambda data: data[:50], "incomplete"),
        (lambda data: data[:-1], "incomplete"),
        (lambda data: data + b"\n", "damaged"),
        (lambda data: data[:16] + b"\x09" + data[17:], "damaged"),
        (lambda data: data[:500] + bytes(8) + data[508:], "damaged"),
        (lambda data: b'{"name": "a plan"}', "not a backup"),
        (as_version_2, "newer Exitbid"),
    ],
)
def test_a_bad_file_is_refused_before_its_passphrase_is_asked(tmp_path, spoil, said):
    (tmp_path / "bad").write_bytes(spoil(FORMAT_1.read_bytes()))
    with pytest.raises(FileError, match=said):
        read_locked(tmp_path / "bad")


def test_nothing_is_written_or_read_past_the_limit(made, path, monkeypatch):
    kept = shutil.copy(path, path.with_name("kept"))
    monkeypatch.setattr(backup_file, "MOST_BYTES", path.stat().st_size - 1)
    with pytest.raises(FileError, match="It is over 250 MB"):
        read_locked(path)
    with pytest.raises(FileError, match="would be over 250 MB"):
        write_backup(path, made, ITS_PASSPHRASE)
    assert path.read_bytes() == kept.read_bytes()


@pytest.mark.parametrize("change", [{"version": 2}, {"a_new_price": "1"}, {"auction_key": "x"}])
def test_contents_that_are_not_understood_are_refused_whole(made, path, change):
    document = json.loads(encode(made))
    document["plans"][0] |= change
    write_locked(path, json.dumps(document).encode(), ITS_PASSPHRASE)
    with pytest.raises(FileError, match="newer Exitbid"):
        open_backup(read_locked(path), ITS_PASSPHRASE)
