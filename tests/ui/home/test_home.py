from PySide6.QtCore import Qt

from exitbid.company.work import add_company, load_work
from exitbid.files.auctions import load_auction
from exitbid.storage import recent
from exitbid.storage.vault import system_keyring
from exitbid.storage.vault.vault import Vault
from exitbid.ui.plans.screen import PlanScreen
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid.ui.unlock import vault_folder
from tests.planning.plans import full_plan
from tests.ui.home.at_home import go_home, home, next_thing, pick, steps
from tests.ui.live_user import cheap_argon2, enter_passphrase, unlock
from tests.ui.plans.planner import answer, shelve
from tests.ui.user import check_usable


def shows(user, name):
    user.wait(lambda: (company := home(user).company) and company.name == name)


def test_companies_are_added_switched_renamed_and_removed(user):
    plans = shelve(user, full_plan(auction=load_auction("t-4-2030-31")))
    go_home(user)
    shows(user, "Example Ltd")
    user.choose("Set up another company…")
    answer(user, "Set up", "R&D <b>Power</b>")
    shows(user, "R&D <b>Power</b>")
    user.click("Add an auction…")
    user.click("Add", user.dialog(title="Add an auction"))
    user.wait(lambda: len(home(user).cards) == 2)
    assert [card.name for card in home(user).cards] == ["T-1 for 2027/28", "T-4 for 2030/31"]
    assert [next_thing(user, place) for place in (0, 1)] == ["Add CMUs"] * 2
    check_usable(user.shell)
    user.click("Rehearse")
    user.click("Cancel", user.dialog(title="First, your CMUs"))

    user.choose("Rename the company…")
    answer(user, "Rename", "example  LTD")
    refusal = user.dialog(title="Nothing was saved")
    assert "already a company called “Example Ltd”" in user.reads(refusal)
    refusal.accept()
    pick(home(user).company_menu, "Example Ltd")
    shows(user, "Example Ltd")
    user.choose("Rename the company…")
    answer(user, "Rename", "Elm Ltd")
    shows(user, "Elm Ltd")
    assert [plan.company for plan in load_work(user.shell.vault).listing().plans] == ["Elm Ltd"]

    user.choose("Remove the company…")
    question = user.dialog(title="Remove this company")
    assert "3 CMUs, 1 plan" in user.reads(question)
    user.click("Remove", question)
    shows(user, "R&D <b>Power</b>")
    assert plans.load_all() == ([], [])
    assert [mark.title for mark, _ in recent.bookmarks()] == ["R&D <b>Power</b>"]


def test_locked_it_names_the_auctions_practises_and_unlocks(user, new_user):
    add_company(unlock(user).shell.vault, "Oak Ltd")
    user.quit()
    again = new_user()
    again.wait(lambda: home(again).cards and steps(again)[0][0] == "Locked")
    assert home(again).cards[0].name == "T-4 for 2030/31"
    assert "Oak Ltd" in again.reads()
    again.click("Guided rehearsal")
    again.wait_for_screen(RehearsalScreen)
    assert again.shell.vault is None
    again.shell.show_start()
    with cheap_argon2():
        again.wait(lambda: home(again).cards and steps(again)[0][0] == "Locked")
        again.click("Unlock")
        enter_passphrase(again)
        shows(again, "Oak Ltd")
    assert again.focused() is home(again).cards[0].next_button


def test_a_keyring_opens_the_company_with_no_click(new_user, monkeypatch):
    kept = {}
    monkeypatch.setattr(system_keyring, "keep", kept.__setitem__)
    monkeypatch.setattr(system_keyring, "fetch", kept.get)
    with Vault.open(vault_folder()) as vault:
        add_company(vault, "Oak Ltd")
    shows(new_user(), "Oak Ltd")


def test_what_cannot_be_read_is_named_and_a_plan_outlives_its_damaged_company(user):
    shelve(user, full_plan())
    vault = user.shell.vault
    (company,) = load_work(vault).companies
    vault.section("companies").save(company.key, b"{")
    vault.section("plans").save("torn", b"{")
    go_home(user)
    assert "A company cannot be read" in user.reads()
    assert "A plan cannot be read" in user.reads()
    user.click("Resume")
    assert user.wait_for_screen(PlanScreen).bid_table.plan.entries == full_plan().entries
    assert vault.section("companies").load(company.key) == b"{"


def test_a_rehearsal_in_another_market_is_listed_under_its_auction(user):
    shelve(user, full_plan())
    pick(go_home(user).cards[0].menu, "Rehearse in another market…")
    dialog = user.dialog(title="Rehearse “Base case”")
    dialog.market.setCurrentIndex(dialog.market.findData("tight"))
    dialog.speed.setCurrentText("Real time")
    dialog.seed.setText("42")
    user.press(Qt.Key.Key_Return)
    played = user.wait_for_screen(RehearsalScreen).rehearsal.embedded
    assert (played.saved.market, played.saved.speed, played.saved.seed) == ("tight", 1, 42)
    assert user.cell("MAKER").text == "40.25"
    (work,) = load_work(user.shell.vault).auctions.values()
    assert [each.folder for each in work.rehearsals] == [played.folder]


def test_a_company_with_only_past_auctions_is_offered_the_coming_one(user):
    shelve(user, full_plan(auction=load_auction("t-4-2027-28")))
    go_home(user)
    shows(user, "Example Ltd")
    assert "Coming next: the T-4 for 2030/31. Expected in March 2027." in user.reads()
    user.click("Add it…")
    user.click("Add", user.dialog(title="Add an auction"))
    user.wait(lambda: len(home(user).cards) == 2)
    assert [card.name for card in home(user).cards] == ["T-4 for 2030/31", "T-4 for 2027/28"]
    assert "Coming next" not in user.reads()
