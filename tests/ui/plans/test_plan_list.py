from exitbid.ui.plans.list_screen import PlansScreen
from exitbid.ui.tables import ReportDialog
from tests.planning.plans import full_plan, sheet_with
from tests.ui.plans.planner import answer, shelve, shown
from tests.ui.user import cells, check_usable


def listed(user, *plans):
    repository = shelve(user, *plans)
    user.click("Plans")
    return repository, shown(user, PlansScreen).table


def wait_for_names(user, *names):
    user.wait(lambda: tuple(row[0] for row in cells(user.screen.table)) == names)


def test_a_plan_is_duplicated_renamed_and_deleted(user):
    repository, _ = listed(user, full_plan())
    check_usable(user.shell)
    user.click("Duplicate…")
    answer(user, "Duplicate", "High case")
    wait_for_names(user, "Base case", "High case")
    user.click("Rename…")
    answer(user, "Rename", "A case")
    wait_for_names(user, "A case", "Base case")
    assert [plan.entries for plan in repository.listing().plans] == [full_plan().entries] * 2
    user.click("Delete…")
    user.click("Delete", user.dialog(title="Delete this plan?"))
    wait_for_names(user, "Base case")


def test_two_plans_are_compared(user):
    low = sheet_with(("TAKER", "exit_price", "10"), name="Low").plan
    _, table = listed(user, low, sheet_with(("TAKER", "exit_price", "30"), name="High").plan)
    assert [row[-1] for row in cells(table)] == ["1 CMU to correct", "Passes every check"]
    assert not user.button("Compare two").isEnabled()
    table.selectAll()
    user.click("Compare two")
    assert cells(user.dialog(ReportDialog).table) == [
        ["TAKER", "Exit £", "30.00", "10.00", "-20.00"]
    ]


def test_a_whole_plan_is_exported_and_imported_beside_itself(user, picks, tmp_path):
    repository, _ = listed(user, full_plan(notes="Kept"))
    picks(tmp_path / "base.exitplan")
    user.click("Export…")
    user.wait((tmp_path / "base.exitplan").exists)
    user.click("Import…")
    wait_for_names(user, "Base case", "Base case")
    assert [plan.notes for plan in repository.listing().plans] == ["Kept", "Kept"]


def test_an_empty_list_says_what_to_do_and_names_what_cannot_be_read(user):
    shelve(user)
    user.shell.vault.section("plans").save("torn", b"{")
    listed(user)
    assert "Choose New plan" in user.reads()
    assert "1 plan cannot be read" in user.reads()
