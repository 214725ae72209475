import csv
from decimal import Decimal

from PySide6.QtCore import Qt

from exitbid.common.mode import Mode
from exitbid.common.places import home
from exitbid.company.cmu_list import list_of
from exitbid.files.auctions import load_auction
from exitbid.ui.agreements.screen import TOPICS
from exitbid.ui.agreements.window import window_of
from exitbid.ui.navigation import open_auction_agreements, open_awards
from exitbid.ui.unlock import vault_folder
from exitbid_engine.gb.results import Award
from tests.builders import auction
from tests.ui.agreements.driver import AgreementsUser, open_from_start
from tests.ui.company.driver import BATTERIES, T4, CmuUser
from tests.ui.live_user import unlock
from tests.ui.user import check_usable

AWARDS = [Award("GAS", 10_000, 1, False)]


def listed(holder):
    chooser = holder.screen.chooser
    return [chooser.itemText(at).partition(",")[0] for at in range(chooser.count())]


def test_from_a_rehearsals_result_to_an_exported_schedule(bidder, picks, tmp_path):
    rehearsal = bidder.screen
    bidder.bid("DUNE09", "72.5")
    bidder.bid("FENS04", "52")
    bidder.choose("Run to the end")
    bidder.wait(lambda: rehearsal.position.view.result)
    rehearsal.tabs.setCurrentWidget(rehearsal.results)
    bidder.click("Agreements…")
    holder = AgreementsUser(bidder)
    assert listed(holder)[0] == "HARB01 (REHEARSAL) · 412.500 MW at £50.00"

    rows = list(csv.DictReader(holder.export(picks(tmp_path / "schedule.csv")).splitlines()))
    price, annual, *months, whole = (Decimal(row["value"]) for row in rows)
    assert price > 50
    assert abs(annual - 412_500 * price) < 412_500 * Decimal("0.00005")
    assert (len(months), whole) == (12, annual)
    assert abs(sum(months) - annual) <= Decimal("0.06")
    assert "£50.00/kW/year × " in rows[0]["working"]
    assert {row["subject"][:18] for row in rows} == {"HARB01 (REHEARSAL)"}

    holder.choose("Close")
    assert (window_of(bidder.shell), bidder.screen) == (None, rehearsal)
    assert bidder.shell.isVisible()


def test_every_topic_says_what_to_do_or_shows_its_working(holder):
    for has_agreement in (False, True):
        for kind in (kind for kinds in TOPICS.values() for kind in kinds):
            holder.topic(kind.title)
            holder.settle()
            check_usable(holder.shell)
            if calculation := holder.screen.page.calculation:
                assert all(each.working for part in calculation.sections for each in part.figures)
            else:
                assert "Nothing to show yet" in holder.message()
        if not has_agreement:
            holder.click("Try a sample agreement")
    assert holder.screen.reason_to_stay() is None
    assert not vault_folder().exists()


def test_the_arrow_keys_pass_over_the_topics_headings(holder):
    holder.screen.topics.setFocus()
    holder.press(Qt.Key.Key_Up)
    assert holder.screen.page.title == "Auction calendar"


def test_a_plan_at_another_price_replaces_the_last_and_keeps_what_was_entered(user):
    t4 = load_auction("t-4-2027-28")
    open_awards(user.shell, t4, AWARDS, 4000, Mode.PLAN)
    holder = AgreementsUser(user)
    holder.add_agreement("MINE")
    open_awards(user.shell, t4, AWARDS, 4500, Mode.PLAN)
    holder.wait(lambda: holder.screen.page.title == "Payments")
    assert listed(holder) == ["MINE · 10.000 MW at £65.00", "GAS (PLAN) · 10.000 MW at £45.00"]
    holder.topic("My agreements")
    assert "Total of 1 PLAN agreement" in holder.figures()


def test_an_auction_with_no_delivery_year_asks_for_it(user):
    open_awards(user.shell, auction(longest_term_years=1), AWARDS, 4000, Mode.LIVE)
    holder = AgreementsUser(user)
    dialog = holder.dialog(title="Which Delivery Year?")
    holder.type("2031/32")
    holder.click("OK", dialog)
    assert holder.figures()["Payment for 2031/32"] == "£400,000.00"


def test_practice_is_kept_under_a_company_and_from_then_on_saves_itself_sealed(new_user):
    holder = open_from_start(unlock(new_user()))
    holder.add_agreement("SECRET1")
    assert "For practice: not saved" in holder.reads()
    holder.save_under("Oak Power Ltd")
    holder.record_transfer()
    holder.main.shell.close()
    assert window_of(holder.main.shell) is None
    files = [path for path in home().rglob("*") if path.is_file()]
    assert not any(b"SECRET1" in path.read_bytes() for path in files)

    holder = open_from_start(unlock(new_user()))
    assert listed(holder) == ["SECRET1 · 10.000 MW at £65.00"]
    assert "Oak Power Ltd" in holder.shell.windowTitle()
    holder.topic("Transfers")
    assert holder.figures()["Obligation of TAKER on 1 Jan 2024"] == "4.000 MW"


def with_two_batteries(user, name):
    company = CmuUser(user, name, BATTERIES)
    key = f"{name} {T4}"
    company.repository.change_auction(
        company.company.key, key, lambda old: list_of(old).snapshot()(old)
    )
    return company, key


def test_before_a_result_it_shows_what_the_companys_cmus_would_be_paid(user):
    company, key = with_two_batteries(user, "Oak")
    open_auction_agreements(user.shell, key)
    holder = AgreementsUser(user)
    assert "as in the T-4 for 2029/30" in holder.reads()
    check_usable(holder.shell)
    holder.fill({"Supposed clearing price, £/kW/year": "40"})
    assert listed(holder) == [
        "OAK1 (SUPPOSED) · 22.310 MW at £40.00",
        "OAK2 (SUPPOSED) · 22.305 MW at £40.00",
    ]
    holder.fill({"Supposed clearing price, £/kW/year": "400"})
    assert "The Price Cap is £75.00" in holder.reads()
    holder.choose("Close")
    assert company.repository.load(company.company.key).book.holdings == ()


def test_an_agreement_is_filled_in_from_a_cmu_and_each_company_has_its_own(user):
    (oak, oak_key), (elm, elm_key) = (with_two_batteries(user, name) for name in ("Oak", "Elm"))
    open_auction_agreements(user.shell, oak_key)
    holder = AgreementsUser(user)
    holder.topic("My agreements")
    holder.click("Add an agreement…")
    dialog = holder.dialog(title="Add an agreement")
    holder.pick("Fill in from my CMUs", "OAK1", dialog)
    holder.type("27.10")
    holder.click("OK", dialog)

    open_auction_agreements(user.shell, elm_key)
    holder.wait(lambda: "Elm: saved" in holder.reads())
    assert all("SUPPOSED" in text for text in listed(holder))
    assert elm.repository.load(elm.company.key).book.holdings == ()
    open_auction_agreements(user.shell, oak_key)
    holder.wait(lambda: "Oak: saved" in holder.reads())
    assert listed(holder) == ["OAK1 · 22.310 MW at £27.10"]
    (held,) = oak.repository.load(oak.company.key).book.holdings
    assert (held.agreement.delivery_year, held.agreement.holder.company) == (2030, "Oak")


def test_a_save_that_fails_says_so_and_can_be_tried_again(user):
    company, key = with_two_batteries(user, "Oak")
    open_auction_agreements(user.shell, key)
    holder = AgreementsUser(user)
    company.repository.delete(company.company.key)
    holder.add_agreement()
    holder.wait(lambda: "Not saved. That company is no longer" in holder.reads())
    assert holder.screen.reason_to_stay()
    company.repository.save(company.company)
    holder.click("Try saving again")
    holder.wait(lambda: "Oak: saved" in holder.reads())
    assert len(company.repository.load(company.company.key).book.holdings) == 1


def test_neither_window_closes_on_unsaved_records_without_asking(holder):
    main = holder.main.shell
    holder.add_agreement()
    holder.choose("Close")
    holder.click("Stay", holder.dialog(title="Close now?"))
    main.close()
    question = holder.dialog(title="Quit now?")
    assert main.isVisible()
    holder.click("Quit anyway", question)
    assert (main.isVisible(), window_of(main)) == (False, None)
