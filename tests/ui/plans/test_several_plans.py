from dataclasses import replace

from exitbid.company.work import load_work
from exitbid.planning.repository import write_plan_file
from exitbid.ui.plans.screen import PlanScreen
from exitbid.ui.tables import ReportDialog
from tests.planning.plans import CMUS, full_plan
from tests.printing.paper import save_printout
from tests.ui.home.at_home import home, pick
from tests.ui.plans.planner import answer, opened, type_in
from tests.ui.user import cells, check_usable


def on_plan(user, name):
    user.wait(
        lambda: isinstance(user.screen, PlanScreen) and user.screen.bid_table.plan.name == name
    )
    return user.screen


def in_use(user):
    (work,) = load_work(user.shell.vault).auctions.values()
    return work.plan.name, [plan.name for plan in work.plans]


def test_a_copy_is_changed_compared_used_and_deleted(user):
    opened(user, full_plan())
    user.choose("Make a copy…")
    answer(user, "Copy the plan", "A high case")
    screen = on_plan(user, "A high case")
    assert "follows “Base case”" in screen.notices.text("in use")
    check_usable(user.shell)
    type_in(user, "MAKER", "exit_price", "44")
    pick(screen.plans_menu, "Compare with", "Base case")
    comparison = user.dialog(ReportDialog)
    assert cells(comparison.table) == [["MAKER", "Exit £", "44.00", "40.25", "-3.75"]]
    comparison.accept()
    assert in_use(user) == ("Base case", ["A high case", "Base case"])
    user.click("Use this plan")
    user.wait(lambda: not screen.notices.text("in use"))
    assert in_use(user)[0] == "A high case"
    user.choose("Delete…")
    user.click("Delete", user.dialog(title="Delete this plan?"))
    home(user)
    assert in_use(user) == ("Base case", ["Base case"])


def test_a_colleague_s_plan_joins_mine_and_shows_where_its_cmus_differ(user, picks, tmp_path):
    opened(user, full_plan())
    theirs = (replace(CMUS[0], capacity_kw=1000), *CMUS[1:])
    plan = full_plan(name="Theirs", company="Example", cmus=theirs, notes="Kept")
    write_plan_file(picks(tmp_path / "theirs.exitplan"), plan)
    user.choose("Open a plan file…")
    screen = on_plan(user, "Theirs")
    held = screen.bid_table.plan
    assert (held.cmus, held.entries, held.notes) == (CMUS, plan.entries, "Kept")
    assert "1 CMU changed" in screen.notices.text("changed")
    assert in_use(user) == ("Base case", ["Base case", "Theirs"])


def test_a_signed_plan_is_out_of_date_until_the_change_is_undone(user, tmp_path):
    screen = opened(user, full_plan())
    user.click("Print for signature…")
    save_printout(user, tmp_path / "plan.pdf")
    assert not screen.notices.text("printed")
    top = screen.prices.mapTo(screen, screen.prices.rect().topLeft())
    type_in(user, "MAKER", "exit_price", "41")
    assert "1 price changed since" in screen.notices.text("printed")
    user.qtbot.wait(1)
    assert screen.prices.mapTo(screen, screen.prices.rect().topLeft()) == top
    screen.bid_table.undo()
    assert not screen.notices.text("printed")
