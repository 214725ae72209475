"""A rehearsal with real prices leaves none readable on disk, and loses none."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.places import vault_folder
from exitbid.common.runner import ImmediateRunner
from exitbid.contingency.code_book import CodeBook, load_codes
from exitbid.files.cmus import CmuTable
from exitbid.rehearsal import embedded, sealing
from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.rehearsal.isem_scenario import IsemScenario, market_for, owners
from exitbid.rehearsal.lesson import guided_scenario
from exitbid.rehearsal.play import Rehearsal, draft, play_to_the_end, send_drafts
from exitbid.rehearsal.saved import list_rehearsals, rehearsals_folder
from exitbid.rehearsal.scenario import Scenario
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from tests.builders import FIXTURES, taker
from tests.rehearsal import one_rival
from tests.storage.disk import PASSPHRASE, cheap_argon2, contents, kills, readable

# Each is too long, or has a character too rare, to turn up in ciphertext or a hash.
SECRETS = ("OAKBAT", "52.37", ":5237", "41.19", "exit_p", "Cleared at", "The line was cut")
MINE = tuple(
    replace(taker(cmu_id, mw, company="Oak"), price_maker=True)
    for cmu_id, mw in (("OAKBAT1", 500), ("OAKBAT2", 10))
)
OWN = Scenario(company="Oak", mine=MINE, table=CmuTable((*MINE, taker("BASE", 43_900))), seed=1)
PLAN = PlanSnapshot("Ours", MINE, {"OAKBAT1": Bid(5237)}, {})


@pytest.fixture
def vault():
    with cheap_argon2(), Vault.open(vault_folder(), PASSPHRASE) as opened:
        yield opened


@pytest.fixture
def released():
    return shutil.copytree(FIXTURES / "rehearsal-1-own", rehearsals_folder() / "released")


def resumed(folder, vault):
    return embedded.resume(folder, sealing.protection_of(folder, vault))


def check_is_the_released_one(folder, vault):
    opened = resumed(folder, vault)
    with closing(opened.host):
        assert opened.host.auction_state.bids["OAKBAT1"] == Bid(5237)
        assert opened.position.row("OAKBAT1").state.text == "Confirmed"
        assert load_codes(opened.store).sheet.number == 1
        assert len(opened.position.log) == len(
            json.loads((FIXTURES / "rehearsal-1-own/work.json").read_bytes())["log"]
        )


@pytest.mark.parametrize("is_sealed", [True, False])
def test_nothing_is_readable_while_it_runs_or_afterwards(vault, exitbid_home, is_sealed):
    """The plain one shows that the search finds all that it looks for."""
    made = embedded.create(OWN, protection=sealing.sealed_by(vault) if is_sealed else sealing.PLAIN)
    rehearsal = Rehearsal(made, ImmediateRunner())
    made.position.follow(PLAN)
    draft(made, {"OAKBAT1": Bid(5237)})
    send_drafts(rehearsal)
    draft(made, {"OAKBAT2": Bid(4119)})
    CodeBook(rehearsal.session).issue(lambda: None, pytest.fail)
    rehearsal.drills.cut()
    rehearsal.drills.restore()
    assert list(exitbid_home.rglob("*-wal"))
    found = readable(exitbid_home, *SECRETS)
    rehearsal.run_to_the_end()
    again = embedded.play_again(made, 2, made.position.plan)
    assert again.host.auction_state.bids["OAKBAT1"] == Bid(5237)
    assert again.position.plan == (PLAN if is_sealed else None)
    again.host.close()
    rehearsal.close()
    found |= readable(exitbid_home, *SECRETS)
    assert {secret for secret, _ in found} == (set() if is_sealed else set(SECRETS))


def test_a_kill_loses_no_confirmed_bid_or_draft(vault, tmp_path):
    made = embedded.create(OWN, protection=sealing.sealed_by(vault))
    with closing(made.host):
        draft(made, {"OAKBAT1": Bid(5237)})
        send_drafts(Rehearsal(made, ImmediateRunner()))
        draft(made, {"OAKBAT2": Bid(4119)})
        killed = shutil.copytree(made.folder, tmp_path / "killed")
    opened = resumed(killed, vault)
    with closing(opened.host):
        states = [opened.position.row(cmu.cmu_id).state.text for cmu in MINE]
        assert states == ["Confirmed", "Draft, not sent"]
        assert play_to_the_end(opened).clearing.price_pence == 5000


def test_a_plan_that_is_opened_in_an_invented_rehearsal_is_not_stored(exitbid_home):
    made = embedded.create(one_rival.scenario())
    rehearsal = Rehearsal(made, ImmediateRunner())
    made.position.follow(PLAN)
    draft(made, {"FENS04": Bid(3000)})
    rehearsal.close()
    assert readable(exitbid_home, "OAKBAT", "30.00") == {("30.00", "work.json")}
    assert not sealing.needs_vault(made.folder)


def test_only_invented_companies_have_no_real_prices():
    invented = [Scenario(), guided_scenario(), shipped_scenario(shipped_design2013()[0], 1)]
    for name in ("isem-example", "isem-all-island"):
        market = market_for(name, None, 7)
        invented.append(IsemScenario(market, owners(market.units).names()[-1], 7))
    assert not any(each.has_real_prices for each in invented)
    irish = market._replace(units=(replace(market.units[0], company="Oak"),))
    mixed = replace(OWN, mine=(*Scenario().mine, MINE[0]))
    real = (OWN, mixed, Scenario(is_of_a_plan=True), IsemScenario(irish, "Oak", 7))
    assert all(each.has_real_prices for each in real)


def test_released_rehearsals_are_sealed_only_if_real(vault, released):
    invented = shutil.copytree(FIXTURES / "rehearsal-1", rehearsals_folder() / "invented")
    (released / ".exitbid-left.part").write_text("52.37")
    listed = list_rehearsals()
    assert (sealing.needs_vault(released), sealing.needs_vault(invented)) == (True, False)
    sealing.seal_old_rehearsals(vault)
    assert readable(released, *SECRETS) == set()
    assert contents(invented) == contents(FIXTURES / "rehearsal-1")
    assert list_rehearsals() == listed
    check_is_the_released_one(released, vault)


def test_a_released_rehearsal_of_the_invented_company_with_a_plan_is_sealed(vault):
    folder = shutil.copytree(FIXTURES / "rehearsal-1", rehearsals_folder() / "invented")
    opened = embedded.resume(folder)
    opened.position.stores_plan = True
    rehearsal = Rehearsal(opened, ImmediateRunner())
    opened.position.follow(PLAN)
    rehearsal.close()
    assert readable(folder, "OAKBAT")
    sealing.seal_old_rehearsals(vault)
    assert not readable(folder, "OAKBAT")


def test_sealing_survives_a_kill_at_every_step(vault, released, tmp_path):
    with kills(released, tmp_path) as killed:
        sealing.seal_old_rehearsals(vault)
    assert len(killed) > 8  # Windows syncs no folder, so it has the fewest steps.
    for folder in killed:
        check_is_the_released_one(folder, vault)
        assert readable(folder, *SECRETS) == set()


def test_one_that_is_open_or_damaged_is_left_and_holds_up_no_other(vault, released):
    in_use, broken = (shutil.copytree(released, released.with_name(name)) for name in "ab")
    (broken / "journal.sqlite").write_bytes(b"not a database" * 100)
    before = contents(broken)
    with closing(embedded.resume(in_use).host):
        sealing.seal_old_rehearsals(vault)
    assert contents(broken) == before
    assert not readable(released, *SECRETS)
    check_is_the_released_one(in_use, vault)


def test_another_vault_cannot_open_it(vault, tmp_path):
    folder = shutil.copytree(FIXTURES / "rehearsal-2", tmp_path / "rehearsal")
    with pytest.raises(Refusal, match="encrypted on another computer"):
        resumed(folder, vault)
    assert contents(folder) == contents(FIXTURES / "rehearsal-2")


def test_version_2_opens(tmp_path):
    folder = shutil.copytree(FIXTURES / "rehearsal-2", tmp_path / "rehearsal")
    its_vault = shutil.copytree(FIXTURES / "vault-1", tmp_path / "vault")
    with Vault.open(its_vault, "rehearse before you bid") as vault:
        check_is_the_released_one(folder, vault)


@pytest.mark.parametrize("part", ["journal", "drafts"])
def test_a_changed_byte_is_reported_and_left(vault, released, part):
    sealing.seal_old_rehearsals(vault)
    if part == "drafts":
        path = released / "sealed/work.sealed"
        path.write_bytes(path.read_bytes()[:-1])
    else:
        with closing(sqlite3.connect(released / "sealed/journal.sqlite")) as database:
            database.executescript(
                "DROP TRIGGER never_changed;"
                "UPDATE entries SET body = substr(body, 2) WHERE number = 2"
            )
    before = contents(released)
    with pytest.raises(Refusal, match="damaged"):
        resumed(released, vault)
    assert contents(released) == before
