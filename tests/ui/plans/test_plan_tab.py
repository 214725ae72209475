from dataclasses import replace

import pytest

from exitbid.files.cmu_table import CmuTable
from exitbid.planning.comparison import as_still_possible
from exitbid.planning.plan import Rivals
from exitbid.rehearsal.scenario import Scenario
from exitbid.ui.importing.changes import ChangesDialog
from exitbid.ui.plans.choose import ChooseDialog
from exitbid.ui.plans.tab import PlanTab
from exitbid_engine.gb.bids import Bid
from tests.builders import T4, maker, taker
from tests.planning.plans import CMUS, full_plan, table_with
from tests.servers import serving
from tests.ui.live_user import join, unlock
from tests.ui.plans.planner import shelve, simulate
from tests.ui.user import cells, check_usable

RIVALS = CmuTable(tuple(taker(f"R{number}", 2400) for number in range(20)))


@pytest.fixture
def tab(user):
    return user.rehearse(Scenario(T4, "Example Ltd", CMUS, RIVALS, seed=1)).findChild(PlanTab)


def show(user, tab, part=0):
    user.screen.tabs.setCurrentWidget(tab)
    tab.content.tabs.setCurrentIndex(part)
    check_usable(user.shell)
    return tab.content


def choose(user, tab, plan):
    shelve(user, plan)
    show(user, tab)
    user.click("Choose a plan…")
    dialog = user.dialog(ChooseDialog)
    user.click("Use this plan", dialog)
    return dialog


def test_it_is_built_when_opened_and_leaves_the_vault_alone_until_asked(user, exitbid_home):
    practice = Scenario(seed=1)
    tab = user.rehearse(practice).findChild(PlanTab)
    assert (user.screen.tabs.indexOf(tab), tab.content) == (1, None)
    assert show(user, tab, 1).what_if.found.capacity_kw == sum(c.capacity_kw for c in practice.mine)
    show(user, tab)
    assert not (exitbid_home / "vault").exists()
    user.click("Choose a plan…")
    assert user.dialog(title="Choose a passphrase")


def test_a_plan_loads_as_drafts_and_what_differs_is_flagged(user, tab):
    edits = (
        ("TAKER", "exit_price", "18"),
        ("MAKER", "exit_price", "40"),
        ("GONE", "exit_price", "9"),
    )
    choose(user, tab, table_with(*edits, cmus=(taker(), maker(mw=90), taker("GONE"))).plan)
    assert not user.screen.position.drafts
    user.agree(user.dialog(ChangesDialog))
    assert set(user.screen.position.drafts) == {"TAKER", "MAKER"}
    assert ["TAKER", "Not placed", "exit £18.00", "no bid"] in cells(show(user, tab).differences)
    assert "2 planned bids are not placed." in user.reads()
    user.screen.tabs.setCurrentWidget(user.screen.bids)
    user.bid("TAKER", "19")
    assert "Differs from plan" in user.row("TAKER").detail.text
    assert cells(show(user, tab).differences) == [
        ["MAKER", "Capacity", "90.000 MW", "100.000 MW"],
        ["GONE", "Listed", "yes", "no"],
        ["REFURB", "Listed", "no", "yes"],
        ["TAKER", "Confirmed bid", "exit £18.00", "exit £19.00"],
    ]
    user.click("Put the plan aside")
    assert "Differs" not in user.row("TAKER").detail.text


def test_in_a_live_auction_a_plan_becomes_drafts_held_to_its_limits(user, tmp_path):
    with serving(tmp_path / "auction") as live:
        live.open_round_1()
        screen = join(unlock(user), live.invitation("A1"))
        position = screen.position
        edits = ("A", "exit_price", "12"), ("A", "lowest_exit", "15")
        plan = table_with(*edits, auction=position.auction, cmus=position.cmus).plan
        choose(user, screen.findChild(PlanTab), plan)
        user.agree(user.dialog(ChangesDialog))
        assert user.state("A") == "Draft, not sent"
        assert user.row("A").detail.text == "Below your limit of 15.00"
        user.quit()


def test_a_plan_with_a_faulty_price_is_not_taken(user, tab):
    dialog = choose(user, tab, table_with(("TAKER", "exit_price", "oops")).plan)
    assert "Correct 1 CMU" in user.reads(dialog)
    assert user.screen.position.plan is None


def test_a_plan_for_another_auction_is_queried(user, tab):
    choose(user, tab, full_plan(auction=replace(T4, name="T-1")))
    assert "made for T-1" in user.reads(user.dialog(title="another auction"))
    assert user.screen.position.plan is None


def test_only_what_the_clock_still_allows_is_taken_from_the_plan(user, tab):
    user.bid("MAKER", "72")
    user.next_round()
    edits = ("MAKER", "exit_price", "40"), ("REFURB", "pre_refurb_price", "71")
    tab.follow(table_with(*edits, ("REFURB", "exit_price", "20")).plan)
    position = user.screen.position
    bids = as_still_possible(position.plan, position).bids
    assert bids == {"TAKER": Bid(), "MAKER": Bid(7200), "REFURB": Bid(2000)}
    content = show(user, tab, 1)
    content.what_if.set_price(1000)
    assert content.what_if.found.capacity_kw == 280_000
    content.source.setCurrentIndex(1)
    assert content.what_if.found.capacity_kw == 100_000
    content.what_if.set_price(7001)
    assert "cannot clear above £70.00" in user.reads()


def test_the_simulation_has_enough_markets_whatever_is_announced(user, tab):
    tab.follow(table_with(rivals=Rivals(RIVALS)).plan)
    view = show(user, tab, 2).simulation
    assert simulate(user, view).kept == 1000
    user.next_round()
    assert "Run it again" in user.reads()
    assert not simulate(user, view).too_few
    assert "markets that fit the announcements" in user.reads()
    tab.follow(table_with(rivals=Rivals(CmuTable(RIVALS.cmus[:-1]))).plan)
    assert simulate(user, view).kept >= 100
    assert "the rivals were enlarged" in user.reads()
    assert "Too few" not in user.reads()
