from dataclasses import replace

import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.common.runner import ImmediateRunner
from exitbid.files.errors import FileError
from exitbid.market.assumptions import Market
from exitbid.planning.repository import PlanRepository, read_plan_file, write_plan_file
from exitbid.storage import recent
from exitbid.storage.vault.vault import Vault
from exitbid_engine.problems import Refusal
from tests.builders import FIXTURES
from tests.planning.plans import full_plan, table_with
from tests.ui.live_user import PASSPHRASE, cheap_argon2

FORMAT_1 = FIXTURES / "plan-1.exitplan"


@pytest.fixture
def vault(exitbid_home):
    with cheap_argon2(), Vault.open(exitbid_home / "vault", PASSPHRASE) as opened:
        yield opened


def test_every_change_is_on_disk_with_nothing_closed(vault):
    bid_table = table_with()
    PlanRepository(vault).keep_saved(bid_table, ImmediateRunner())
    for change in (
        lambda: bid_table.edit([Edit("TAKER", "exit_price", "not yet")]),
        bid_table.undo,
        lambda: bid_table.set_notes("Two\nlines"),
        lambda: bid_table.rename("High case"),
        lambda: bid_table.set_rivals(replace(bid_table.plan.rivals, market=None)),
    ):
        change()
        assert PlanRepository(vault).load(bid_table.plan.key) == bid_table.plan


def test_no_price_or_note_can_be_read_outside_the_vault(vault, exitbid_home):
    PlanRepository(vault).save(full_plan())
    stored = b"".join(path.read_bytes() for path in exitbid_home.rglob("*") if path.is_file())
    assert b"Base case" in stored
    assert not any(secret in stored for secret in (b"40.25", b"Closing costs", b"MAKER"))


def test_a_deleted_plan_leaves_the_start_screen(vault):
    repository = PlanRepository(vault)
    kept, gone = repository.save(full_plan()), repository.save(full_plan(name="Other"))
    repository.delete(gone.key)
    assert [bookmark.key for bookmark, _ in recent.bookmarks()] == [kept.key]
    with pytest.raises(Refusal, match="no longer"):
        repository.load(gone.key)


def test_a_plan_of_format_1_opens_and_those_that_cannot_are_reported_and_kept(vault):
    section, newer = vault.section("plans"), b'{"version": 2}'
    for name, data in {"old": FORMAT_1.read_bytes(), "newer": newer, "torn": b"{"}.items():
        section.save(name, data)
    (plan,), unreadable = PlanRepository(vault).load_all()
    assert plan.snapshot() == full_plan().snapshot()
    assert plan.checked()[0].reason == "Closing costs more"
    assert (plan.notes, plan.rivals.market) == ("Agreed in January.", Market.TIGHT)
    assert plan.rivals.table.status_assumed == {"RIVAL"}
    assert plan.rivals.assumptions.one_year_percent == 10
    assert ["newer Exitbid" in unreadable[0], "damaged" in unreadable[1]] == [True, True]
    assert section.load("newer") == newer


def test_a_plan_file_comes_back_whole_as_a_new_plan(tmp_path):
    plan = read_plan_file(FORMAT_1)
    write_plan_file(tmp_path / "a.exitplan", plan)
    again = read_plan_file(tmp_path / "a.exitplan")
    assert again.key != plan.key
    assert replace(again, key=plan.key) == plan


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"version":1', '"version":2', "newer Exitbid"),
        ('"entries"', '"entrys"', "damaged"),
        ('"lowest_exit"', '"lowest"', "“lowest” is not known"),
        ('"MAKER":', '"OTHER":', "not one of its CMUs"),
        ('"cmu_id":"MAKER"', '"cmu_id":"TAKER"', "lists each once"),
        ('"decrement_pence":500', '"decrement_pence":0', "decrement must be above"),
        ('{"name"', "[" * 5000, "damaged"),
    ],
    ids=lambda text: text[:20],
)
def test_a_plan_file_that_was_tampered_with_is_refused(tmp_path, old, new, said):
    path = tmp_path / "a.exitplan"
    path.write_text(FORMAT_1.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(FileError, match=said):
        read_plan_file(path)
