"""Ireland's sealed bid in the window: rehearsed, and live through the desk."""

import socket

import pytest
from PySide6.QtCore import Qt

from exitbid.files.exports import write_report
from exitbid.files.isem.examples import example_tables, load_example
from exitbid.files.isem.offers import read_offers
from exitbid.ui.kit import dialogs
from exitbid.ui.rehearsal.isem_setup import IsemSetup
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid_engine.isem.offers import IsemOffer
from exitbid_host.audit.verification import verify
from tests.printing.paper import save_printout
from tests.servers import isem_setup, serving
from tests.ui.desk_user import DeskUser
from tests.ui.live_user import join
from tests.ui.offer_user import click_into, example, type_published_offer, type_step
from tests.ui.user import SMALLEST_SCREEN, cells, check_usable

EXAMPLE = load_example("isem-example")


def state(screen, cmu_id="F"):
    return screen.position.row(cmu_id).state.text


def confirm(user, cmu_id="F"):
    user.send()
    user.wait(lambda: state(user.screen, cmu_id) in ("Confirmed", "No offer"))


def test_the_published_example_from_the_start_screen_to_its_results(user, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    user.click("Other auctions…")
    user.click("Ireland’s sealed bid…")
    setup = user.wait_for_screen(IsemSetup)
    check_usable(user.shell)
    setup.auction.setCurrentIndex(place := setup.auction.findData("isem-example"))
    setup.auction.activated.emit(place)
    user.wait(lambda: setup.company.currentText() == "Bidder F")
    user.click("Start the rehearsal")
    screen = user.wait_for_screen(RehearsalScreen)
    user.click("Pause")
    assert screen.clock.deemed.figure.text() == "6.000 MW"

    type_published_offer(user, screen.bids)
    assert state(screen) == "Draft, not sent"
    assert screen.clock.mine.figure.text() == "0.000 MW"
    check_usable(user.shell)
    confirm(user)
    assert screen.position.standing("F").bid == EXAMPLE.offers["F"]
    assert screen.clock.mine.figure.text() == "21.000 MW"
    assert screen.clock.deemed.figure.text() == "0.000 MW"

    user.click("Close the gate")
    user.wait(lambda: screen.debrief)
    check_usable(user.shell)
    assert screen.results.price.figure.text() == "€40.00"
    assert screen.results.income.figure.text() == "€990.00"
    assert [(row[5], row[6], row[-1]) for row in cells(screen.results.table)] == [
        ("15.000", "40.00", "In merit"),
        ("6.000", "65.00", "For the minimum in R2"),
    ]
    assert "R2: 35.000 MW against 35.000 MW." in screen.debrief.story.text()
    assert not screen.bids.editor.rows[0].figures["mw"].isEnabled()


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        (("15", "40.01"), "Above the cap of €40.00"),
        (("15.001", "40"), "Above the 15.000 MW qualified"),
        (("15", "40", "2"), "1 year only"),
        (("15", "12.345"), "Not a price: write it like 41060.50"),
        (("15", "1.5", "x"), "Write whole years"),
        (("15", ""), "Give its price"),
        (("", "99"), "Above the cap of €40.00"),
    ],
)
def test_a_step_that_cannot_be_offered_is_named_and_never_sent(user, typed, verdict):
    screen = user.rehearse(example())
    type_step(user, screen.bids, 1, *typed)
    assert screen.bids.editor.rows[0].verdict.text() == verdict
    assert state(screen) == "Cannot be sent"
    assert not user.review().send.isEnabled()


def test_the_verdict_comes_while_typing_and_a_click_replaces_the_figure(user):
    screen = user.rehearse(example())
    type_step(user, screen.bids, 1, "15", "4,5")
    step = screen.bids.editor.rows[0]
    assert step.figures["price"].text() == "4.50"
    click_into(user, step.figures["price"])
    user.type("41")
    assert (step.figures["price"].text(), step.verdict.text()) == ("41", "Above the cap of €40.00")
    screen.position.follow(None)
    assert step.figures["price"].text() == "41"


def test_removing_steps_undo_and_withdrawing_the_offer(user):
    screen = user.rehearse(example())
    type_published_offer(user, screen.bids)
    confirm(user)
    screen.bids.editor.rows[0].remove.click()
    assert screen.position.readings["F"].bid.steps == EXAMPLE.offers["F"].steps[1:]
    assert "What stands: 15.000 MW existing at €35.00" in user.reads()
    user.choose("Undo")
    assert state(screen) == "Confirmed"
    for _ in range(2):
        screen.bids.editor.rows[0].remove.click()
    confirm(user)
    assert screen.position.standing("F").bid == IsemOffer()
    user.wait(lambda: screen.position.standing("F").version == 2)


def test_a_half_typed_offer_is_there_after_closing(user):
    screen = user.rehearse(example())
    click_into(user, screen.bids.editor.rows[0].figures["mw"])
    user.type("12")
    user.choose("Close")
    user.click("Close anyway")
    user.click("Resume")
    screen = user.wait_for_screen(RehearsalScreen)
    assert screen.bids.editor.rows[0].figures["mw"].text() == "12.000"


def test_an_import_is_previewed_and_an_export_reads_back(user, tmp_path, monkeypatch):
    screen = user.rehearse(example())
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: example_tables("isem-example")[1])
    user.click("Import offers…")
    preview = user.importing()
    shown = cells(preview.table)
    assert ["F", "From the file", "6.000 MW new at €65.00 for 10 years, inflexible"] in shown
    assert shown[0][1] == "Left out"
    assert shown[0][2].startswith("Row 2: “A” is not")
    assert not screen.position.drafts
    user.click("Make 1 draft")
    confirm(user)
    mine = screen.widgets.records["My offers"]
    assert mine.report(screen.position).header[mine.receipt_column] == "Receipt"
    write_report(tmp_path / "mine.csv", screen.position.presenter.bids_report(screen.position))
    table = read_offers(tmp_path / "mine.csv", EXAMPLE.auction, screen.position.cmus)
    assert (table.offers, table.errors) == ({"F": EXAMPLE.offers["F"]}, ())


def test_a_northern_unit_types_and_is_paid_in_sterling(user):
    user.click("Other auctions…")
    user.click("Ireland’s sealed bid…")
    user.click("Start the rehearsal")
    screen = user.wait_for_screen(RehearsalScreen)
    user.click("Pause")
    user.activate(user.shell)
    user.control(Qt.Key.Key_Up)
    type_step(user, screen.bids, 1, "120", "1,000")
    confirm(user, "LOUGH04")
    assert "£ per MW a year" in user.reads()
    user.click("Close the gate")
    user.wait(lambda: screen.debrief)
    (award,) = (each for each in screen.position.view.result.awards if each.cmu_id == "LOUGH04")
    assert (award.offered_cents, award.cleared_kw) == (113_636, 120_000)
    assert "£" in user.reads(screen.results.income)


def test_a_live_auction_online_and_by_telephone_and_its_record(user, qtbot, tmp_path):
    with serving(tmp_path / "host", isem_setup()) as live:
        desk = DeskUser(qtbot).open(live)
        try:
            desk.start()
            screen = join(user, live.invitation("A1"))
            user.wait(lambda: screen.session.review().closed is None)
            type_published_offer(user, screen.bids)
            confirm(user)

            desk.take_call("Beta One", live.gateway("Beta One").new_code_sheet().codes[0])
            offers = desk.call.entry.offers
            type_step(desk, offers, 1, "10", "15", flexible=False)
            type_step(desk, offers, 2, "5", "80", new=True)
            check_usable(desk.shell)
            read_back = desk.read_back()
            assert "five megawatts at eighty euro exactly" in desk.reads(read_back)
            desk.agree(read_back)
            desk.wait(lambda: "receipt number 1" in desk.outcome)
            desk.end_call()
            desk.close_round()
            desk.wait(lambda: desk.screen.results.price.figure.text() == "€40.00")
            desk.export_record(tmp_path / "record.json")
        finally:
            desk.quit()
        user.wait(lambda: screen.results.mine.figure.text() == "21.000 MW")
    state = verify((tmp_path / "record.json").read_bytes()).content.state
    assert (state.offers, state.result.cleared_kw) == (EXAMPLE.offers, 95_000)


def test_the_call_assistant_and_the_pack_carry_offers(user, tmp_path):
    screen = user.rehearse(example())
    type_published_offer(user, screen.bids)
    confirm(user)
    user.choose("Print the pack…")
    assert "15.000 MW existing at €35.00" in " ".join(save_printout(user, tmp_path / "pack.pdf"))


def test_typing_after_enter_replaces_a_figure_and_thousands_are_marked(user):
    offers = user.rehearse(example()).bids
    figures = offers.editor.rows[0].figures
    for field, first, second, shown in (
        ("years", "1", "5", "5"),
        ("price", "90k", "300000", "300,000.00"),
    ):
        click_into(user, figures[field])
        for text in (first, second):
            user.type(text)
            user.press(Qt.Key.Key_Return)
        assert figures[field].text() == shown


def test_the_curve_keeps_its_room_however_many_notices_there_are(user):
    user.shell.resize(*SMALLEST_SCREEN)
    screen = user.rehearse(example())
    user.wait(screen.bids.chart.isVisible)
    size = screen.bids.chart.size()
    for number in range(5):
        screen.notices.put_dismissible(str(number), "Offline.", "Two\nlines", "bad")
    user.wait(lambda: user.button("4 more"))
    check_usable(user.shell)
    assert screen.bids.chart.isVisible()
    assert screen.bids.chart.size() == size
