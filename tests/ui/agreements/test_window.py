import csv
from decimal import Decimal

from PySide6.QtCore import Qt

from exitbid.common.mode import Mode
from exitbid.files.auctions import load_auction
from exitbid.ui.agreements.screen import TOPICS
from exitbid.ui.agreements.window import window_of
from exitbid.ui.navigation import open_awards
from exitbid.ui.unlock import NewPassphraseDialog, vault_folder
from exitbid_engine.gb.results import Award
from tests.builders import auction
from tests.ui.agreements.driver import AgreementsUser, open_from_start
from tests.ui.live_user import PASSPHRASE, cheap_argon2, unlock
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
            if sheet := holder.screen.page.sheet:
                assert all(each.working for part in sheet.sections for each in part.figures)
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


def test_records_are_sealed_kept_between_runs_and_not_overwritten_unread(new_user):
    with cheap_argon2():
        holder = open_from_start(new_user())
        holder.add_agreement("SECRET1")
        holder.record_transfer()
        holder.click("Save")
        dialog = holder.dialog(NewPassphraseDialog)
        for box in (dialog.passphrase, dialog.again):
            box.setText(PASSPHRASE)
        holder.click("Save", dialog)
        holder.wait(lambda: holder.screen.records.is_saved)
    assert holder.main.shell.vault is not None
    assert not any(b"SECRET1" in path.read_bytes() for path in vault_folder().glob("*.sealed"))
    holder.main.quit()

    holder = open_from_start(unlock(new_user()))
    holder.add_agreement("LATER")
    holder.save()
    holder.choose("Close")

    holder = open_from_start(holder.main)
    holder.click("Open saved")
    holder.wait(lambda: listed(holder))
    assert [text.split()[0] for text in listed(holder)] == ["SECRET1", "LATER"]
    holder.topic("Transfers")
    assert holder.figures()["Obligation of TAKER on 1 Jan 2024"] == "4.000 MW"


def test_a_document_from_a_newer_version_is_left_alone(holder):
    store = unlock(holder.main).shell.vault.section("agreements")
    store.save("book", b'{"format": 2}')
    holder.add_agreement()
    holder.click("Save")
    assert "newer Exitbid" in holder.reads(holder.dialog(title="could not be opened"))
    assert (store.load("book"), holder.screen.records.is_unsaved) == (b'{"format": 2}', True)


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
