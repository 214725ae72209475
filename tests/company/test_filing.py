"""What the first release stored opens whole, under its company and auction."""

import json
import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.common.places import vault_folder
from exitbid.company.steps import progress_of
from exitbid.company.work import load_work, remove_company
from exitbid.following.record import FollowedAuction, begin
from exitbid.following.repository import FollowedRepository
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanRepository
from exitbid.rehearsal import embedded, sealing
from exitbid.rehearsal.saved import list_rehearsals, rehearsals_folder
from exitbid.storage.vault import vault as vault_module
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol.codec import decode
from tests.builders import FIXTURES
from tests.following import february
from tests.planning.plans import CMUS, full_plan
from tests.storage.disk import PASSPHRASE, cheap_argon2, kills

PLAN = (FIXTURES / "plan-1.exitplan").read_bytes()
FOLLOWED = (FIXTURES / "following-1.json").read_bytes()


def opened():
    with cheap_argon2():
        return Vault.open(vault_folder(), PASSPHRASE)


@pytest.fixture
def vault():
    with opened() as made:
        yield made


@pytest.fixture
def released(vault):
    vault.section("plans").save(json.loads(PLAN)["key"], PLAN)
    vault.section("following").save(json.loads(FOLLOWED)["key"], FOLLOWED)
    for name in ("rehearsal-1", "rehearsal-1-own"):
        shutil.copytree(FIXTURES / name, rehearsals_folder() / name)
    return vault


def check_is_whole(vault):
    work = load_work(vault)
    found = {(w.company.name, w.entered.auction.name): w for w in work.auctions.values()}
    assert (len(work.companies), len(work.auctions), work.problems) == (2, 3, [])
    (plan,) = found["Example Ltd", "T-4"].plans
    assert replace(plan, auction_key="") == decode(Plan, PLAN)
    (record,) = found["Example Ltd", "T-4 for 2027/28"].followed
    assert replace(record, auction_key="") == decode(FollowedAuction, FOLLOWED)
    own = found["Oak Storage Ltd", "T-4 for 2027/28"]
    (listing,) = own.rehearsals
    played = embedded.resume(listing.folder, sealing.protection_of(listing.folder, vault))
    with closing(played.host):
        assert played.host.auction_state.bids["OAKBAT1"] == Bid(5237)
        assert own.entered.cmus == played.position.cmus
    return found


def test_released_work_is_under_its_company_and_practice_is_left_alone(released):
    found = check_is_whole(released)
    steps = progress_of(found["Example Ltd", "T-4 for 2027/28"], february.at("12:00")).steps
    assert steps[4].state == "Cleared at £67.50"
    assert [each.folder.name for each in list_rehearsals() if not each.auction_key] == [
        "rehearsal-1"
    ]
    check_is_whole(released)


def test_filing_survives_a_kill_at_every_step(released, exitbid_home, tmp_path, monkeypatch):
    sealing.seal_old_rehearsals(released)
    shutil.rmtree(rehearsals_folder() / "rehearsal-1")
    with kills(exitbid_home, tmp_path) as killed:
        load_work(released)
    assert len(killed) > 8  # Windows syncs no folder, so it has the fewest steps.
    for folder in killed:
        monkeypatch.setenv("EXITBID_HOME", str(folder))
        with opened() as vault:
            check_is_whole(vault)


def test_a_full_disk_is_explained_and_the_next_look_files_it(released, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(vault_module, "write_atomically", full)
        assert "opens from Recent" in load_work(released).problems[0]
    check_is_whole(released)


def test_plans_share_an_auction_only_if_neither_would_change(vault):
    plans = [full_plan(), full_plan(name="Same"), full_plan(name="Fewer")]
    plans[2] = replace(plans[2], cmus=CMUS[:2], company="EXAMPLE  ltd")
    for plan in plans:
        PlanRepository(vault).save(plan)
    work = load_work(vault)
    names = sorted([plan.name for plan in each.plans] for each in work.auctions.values())
    assert (names, len(work.companies)) == ([["Base case", "Same"], ["Fewer"]], 1)
    assert {plan.name: plan.cmus for plan in work.listing().plans} == {
        p.name: p.cmus for p in plans
    }


def test_the_figures_being_followed_are_the_later_word(vault):
    plan = PlanRepository(vault).save(february.plan())
    final = replace(plan.auction, target_kw=plan.auction.target_kw + 1000)
    FollowedRepository(vault).save(begin(plan, final))
    (work,) = load_work(vault).auctions.values()
    assert (work.plan.auction, work.plan.entries) == (final, plan.entries)
    assert work.plan.checked_on.auction == plan.auction


def test_a_removed_company_does_not_come_back(released):
    for company in load_work(released).companies:
        remove_company(released, company.key)
    released.close()
    with opened() as again:
        assert load_work(again).companies == []
    assert [each.folder.name for each in list_rehearsals()] == ["rehearsal-1"]


def test_a_company_and_its_plan_of_version_1_open(vault):
    company = (FIXTURES / "company-1-with-plan.json").read_bytes()
    vault.section("companies").save("oak", company)
    vault.section("plans").save("base", (FIXTURES / "plan-1-of-company.json").read_bytes())
    steps = progress_of(load_work(vault).of("t-4"), february.at("12:00")).steps
    assert [(step.state, step.detail) for step in steps[:4]] == [
        ("1 CMU", "1 row left out"),
        ("1 of 1 priced", "1 figure changed"),
        ("Cleared at £22.40", "1 of 1 won, on 18 Dec"),
        ("Out of date", "1 figure changed"),
    ]


def test_opening_the_checklist_early_does_not_pass_over_the_steps_before_it(vault):
    plan = PlanRepository(vault).save(february.plan())
    early = plan.auction.timetable[0].opens_ms - 86_400_000
    (before,) = load_work(vault).auctions.values()
    FollowedRepository(vault).save(begin(before.plan, plan.auction))
    (work,) = load_work(vault).auctions.values()
    progress = progress_of(work, early)
    assert progress.steps[4].state == "Ready"
    assert progress.next_step == progress_of(before, early).next_step < 4
