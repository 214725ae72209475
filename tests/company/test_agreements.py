import json
import subprocess
import sys
from dataclasses import replace

import pytest

from exitbid.company.agreements import file_released_book
from exitbid.company.cmu_list import list_of
from exitbid.company.filing import entering
from exitbid.company.model import Company
from exitbid.company.repository import CompanyRepository
from exitbid.company.steps import AGREEMENTS, progress_of
from exitbid.company.work import load_work
from exitbid.files.auctions import load_auction
from exitbid.storage.vault.vault import Vault
from tests.builders import FIXTURES, maker
from tests.files.agreements.test_book import BOOK
from tests.storage.disk import PASSPHRASE, cheap_argon2, kills

RELEASED = (FIXTURES / "agreements-1.json").read_bytes()
KILLED_BEFORE_DELETING = """
import os, pathlib, sys
from exitbid.company.agreements import file_released_book
from exitbid.storage.vault.vault import Vault, VaultSection
from tests.storage.disk import PASSPHRASE, cheap_argon2
VaultSection.delete = lambda *_: os._exit(9)
with cheap_argon2():
    file_released_book(Vault.open(pathlib.Path(sys.argv[1]), PASSPHRASE))
"""


def vault_with(folder, book=None):
    with cheap_argon2():
        vault = Vault.open(folder, PASSPHRASE)
    if book:
        vault.section("agreements").save("book", book)
    return vault


def several_holders():
    book = json.loads(RELEASED)
    gas, flex = book["holdings"][0], book["applicants"][0]
    for holder in ("Elm Ltd", "elm  ltd", ""):
        agreement = {"cmu_id": f"U{len(book['holdings'])}", "holder": {"company": holder}}
        book["holdings"].append(gas | {"agreement": gas["agreement"] | agreement})
    book["applicants"] += [flex | {"auction": name} for name in ("tr-2017-18", "t-4-2022-23")]
    return json.dumps(book).encode()


def contents(vault):
    return [
        (each.name, each.book, [(e.auction, e.rows, e.cmus, e.factors) for e in each.auctions])
        for each in CompanyRepository(vault).all()
    ]


def check_released(vault):
    work = load_work(vault)
    (company,) = work.companies
    assert (company.name, work.problems) == ("Example Énergie", [])
    assert company.book == replace(BOOK, applicants=())
    applied, won = company.auctions
    assert (applied.auction.name, won.auction.name) == ("T-4 for 2027/28", "T-1 for 2023/24")
    (cmu,) = applied.cmus
    assert (cmu.cmu_id, cmu.capacity_kw, cmu.kind, cmu.price_maker) == ("FLEX", 1700, "dsr", True)
    assert list_of(applied).cmus == applied.cmus
    progress = progress_of(work.of(won.key), 0)
    step = progress.steps[progress.next_step]
    assert (progress.next_step, step.detail) == (AGREEMENTS, "£650,000 a year, unindexed")
    assert vault.section("agreements").load("book") is None


def test_the_released_book_appears_whole_under_its_company_and_auctions(tmp_path):
    with vault_with(tmp_path, RELEASED) as vault:
        check_released(vault)


def test_a_process_that_dies_half_way_leaves_it_to_the_next(tmp_path):
    vault_with(tmp_path, RELEASED).close()
    command = [sys.executable, "-c", KILLED_BEFORE_DELETING, str(tmp_path)]
    assert subprocess.run(command, cwd=FIXTURES.parents[1], check=False).returncode == 9
    with vault_with(tmp_path) as vault:
        check_released(vault)


def test_each_holder_gets_its_own_wherever_the_filing_is_cut_short(tmp_path):
    with vault_with(tmp_path / "whole", several_holders()) as vault:
        with kills(tmp_path / "whole", tmp_path) as copies:
            file_released_book(vault)
        whole = contents(vault)
    held = {name: [each.agreement.cmu_id for each in book.holdings] for name, book, _ in whole}
    assert held == {"Elm Ltd": ["U1", "U2"], "Example Énergie": ["GAS"], "My company": ["U3"]}
    assert [len(rows) for _, rows, *_ in whole[-1][2]] == [1, 1, 1, 0]
    assert all(book.inflation == BOOK.inflation for _, book, _ in whole)

    assert len(copies) > 6
    for copy in copies:
        with vault_with(copy) as vault:
            file_released_book(vault)
            assert contents(vault) == whole


def test_applicants_never_change_the_cmus_that_a_plan_has(tmp_path):
    planned = entering(load_auction("t-4-2027-28"), [maker("OLD", 5)])
    with vault_with(tmp_path, RELEASED) as vault:
        CompanyRepository(vault).save(Company("example énergie", (planned,)))
        (company,) = load_work(vault).companies
    assert company.auctions[0] == planned
    assert [cmu.cmu_id for cmu in company.auctions[1].cmus] == ["FLEX"]


@pytest.mark.parametrize(("book", "cause"), [(b'{"format": 2}', "newer"), (b"[", "damaged")])
def test_a_book_that_cannot_be_read_is_named_and_left_alone(tmp_path, book, cause):
    with vault_with(tmp_path, book) as vault:
        (problem,) = load_work(vault).problems
        assert cause in problem
        assert (vault.section("agreements").load("book"), contents(vault)) == (book, [])
