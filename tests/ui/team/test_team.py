"""A rehearsal with colleagues, from Home to its debrief, on a real child process."""

import os
import signal
import socket

import pytest

from exitbid.planning.repository import read_plan_file
from exitbid.planning.trials import scenario_of
from exitbid.rehearsal.saved import rehearsals_folder
from exitbid.rehearsal.team import network, organising
from exitbid.ui.desk.timing import PaceDialog, StartDialog
from exitbid.ui.help.checker import CheckerDialog
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.invitations import read_invitation
from exitbid_host.deploy import admin, certificates
from exitbid_host.deploy.admin import LOOPBACK
from tests.builders import FIXTURES
from tests.host.helpers import refused
from tests.printing.paper import save_printout
from tests.ui.home.at_home import fill, go_home, home, steps
from tests.ui.live_user import join, notice, unlock, wait_until_connected
from tests.ui.team.organiser import Organiser
from tests.ui.user import cells, check_usable


@pytest.fixture
def ann(qtbot):
    user = Organiser(qtbot)
    yield user
    user.quit()


def start(ann):
    """Opens round 1, with time enough for a slow computer."""
    ann.click("Desk")
    ann.click("Start…")
    form = ann.dialog(StartDialog)
    assert (form.round.text(), form.recess.text()) == ("1:10", "0:10")
    for field in (form.wait, form.round, form.recess):
        ann.fill(field, "10")
    ann.confirm(form)
    move_on(ann)


def move_on(ann):
    before = ann.clock.phase
    ann.click("End the round now" if before is Phase.OPEN else "Open the round now")
    ann.wait(lambda: ann.clock.phase is not before)


def test_three_people_play_it_with_a_drill_and_verify_the_record(ann, new_user, picks, tmp_path):
    team = ann.set_up("Ann", "Ben", "Cy")
    for_ben, saved = ann.copy_invitation("Ben"), picks(tmp_path / "Cy.exitbid-invitation")
    ann.click("Save…", team.invitations.rows["Cy"])
    ann.wait(saved.exists)
    assert ann.clicks == 5
    check_usable(ann.shell)
    ben, cy = (unlock(new_user(), tmp_path / name) for name in ("ben", "cy"))
    join(ben, for_ben)
    join(cy, read_invitation(saved.read_bytes()))
    ann.wait(lambda: "2 of 2 colleagues connected." in ann.reads())
    code = ben.wait(lambda: ben.screen.contingency.codes.sheet).codes[0]

    start(ann)
    check_usable(ann.shell)
    assert {each.shell.windowTitle().split(":")[0] for each in (ann, ben, cy)} == {"REHEARSAL"}
    cy.wait(lambda: cy.screen.position.view.clock.phase is Phase.OPEN)
    cy.bid("TAKER", "12")
    team.desk.people.people.choose("Ben")
    ann.click("Cut the line")
    assert "This is a drill" in ben.wait(lambda: ben.screen.session.contact.problem)
    notice(ben, "offline")
    assert cy.screen.session.contact.problem is None
    ann.take_call("Ben", code)
    assert ann.telephone_bid("MAKER", "72") == 2
    ann.end_call()
    move_on(ann)
    ann.click("Restore the line", team.desk.notices)
    wait_until_connected(ben)

    ann.click("Change the pace…")
    form = ann.dialog(PaceDialog)
    ann.fill(form.round, "5:30")
    ann.confirm(form)
    assert {each.closes_ms - each.opens_ms for each in ann.clock.timetable[1:]} == {330_000}
    while ann.clock.phase is not Phase.ENDED:
        move_on(ann)

    debriefs = [
        user.wait(lambda each=each: each.debrief and each.debrief.count() > 1 and each.debrief)
        for user, each in ((ann, team.desk), (ann, team.bidder), (ben, ben.screen))
    ]
    (outage,), bids = cells(debriefs[0].outages), cells(debriefs[0].bids)
    assert all((cells(each.outages), cells(each.bids)) == ([outage], bids) for each in debriefs)
    assert [tuple(each[3:6]) for each in bids] == [
        ("Cy", "Online", "TAKER"),
        ("Ben", "Telephone, entered by Desk", "MAKER"),
    ]
    assert outage[0] == "Ben"
    assert outage[3].startswith("Round 1 closed meanwhile. No bid stood for REFURB. It took 0:")

    ann.export_record(picks(tmp_path / "record.json"))
    cy.choose("Check a receipt or record…")
    checker = cy.dialog(CheckerDialog)
    cy.wait(lambda: not checker.is_busy)
    assert checker.verdict.text() == "Verified"
    assert "REHEARSAL. Nothing in it is a real bid." in cy.reads(checker)
    cy.click("Close", checker)
    cy.screen.contingency.print_pack()
    pages = save_printout(cy, tmp_path / "pack.pdf")
    assert all("REHEARSAL" in page and "LIVE" not in page for page in pages)
    assert "LIVE" not in cy.reads(go_home(cy))

    ann.close_rehearsal()
    assert steps(ann)[2][0].startswith("✓ Cleared at")
    ann.wait(lambda: team.running.server.has_stopped)


def test_it_comes_back_paused_after_a_crash_moves_off_a_taken_port_and_is_deleted(ann):
    first = ann.set_up("Ann", "Ben")
    old = ann.copy_invitation("Ben")
    start(ann)
    ann.click("My bids")
    ann.wait(lambda: ann.screen.position.view.clock.phase is Phase.OPEN)
    ann.enter("TAKER", "21")
    ann.send()
    receipts = ann.wait(lambda: ann.screen.position.view.receipts)
    assert [each.bid.exit_pence for each in receipts[0].submission.changes] == [2100, 4025, None]
    ann.click("Desk")
    move_on(ann)  # A recess, in which the server would not pause itself.

    os.kill(first.running.server.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert "has stopped" in notice(ann, "stopped")
    with socket.create_server((LOOPBACK, first.running.team.port)):
        ann.click("Start it again")
        question = ann.dialog(title="could not be started")
        assert "another program is using that port" in ann.reads(question)
        ann.click("Move the server", question)
        moved = ann.team
    assert moved.desk.session.overview.public.clock.paused_at_ms is not None
    ann.wait(lambda: moved.bidder.live.gateway.has_answered)
    assert moved.bidder.position.view.receipts == receipts
    assert ann.copy_invitation("Ben").address != old.address

    ann.close_rehearsal()
    home(ann)
    ann.click("Resume")
    resumed = ann.team
    assert moved.running.server.has_stopped
    assert (ann.screen, ann.clock.round_number) == (resumed.desk, 2)
    ann.close_rehearsal()
    home(ann)
    ann.click("Delete…")
    ann.click("Delete", ann.dialog(title="Delete this rehearsal?"))
    ann.wait(lambda: not any(rehearsals_folder().iterdir()))
    assert resumed.running.server.has_stopped


def test_nothing_is_made_until_the_names_are_good_and_someone_may_connect(ann, monkeypatch):
    monkeypatch.setattr(network, "networks", list)
    page = ann.name_people()
    check_usable(ann.shell)
    for place, name, obstacle in (
        (0, "Ann", "Name at least one colleague."),
        (2, " ann ", "is taken"),
        (2, "desk", "is taken"),
        (2, "B" * 500, "A name"),
        (2, "<b>Ben</b>", "Choose who may connect."),
    ):
        fill(page.names[place], name)
        assert obstacle in page.footer.summary.text()
    page.shared.click()
    assert network.NO_NETWORK in ann.reads()
    assert not page.create_button.isEnabled()


def test_a_server_on_a_network_that_has_gone_says_so_or_moves(ann, monkeypatch):
    vault, plan = ann.shell.vault, read_plan_file(FIXTURES / "plan-1.exitplan")
    folder = organising.create(vault, scenario_of(plan), ["Ann", "Ben"], 20, "192.0.2.7")
    monkeypatch.setattr(organising, "ServerProcess", lambda *_: pytest.fail("It would listen"))
    monkeypatch.setattr(network, "networks", list)
    with refused("no-network"):
        organising.start(vault, folder)
    monkeypatch.setattr(network, "networks", lambda: [network.Network("192.0.2.8", "Wi-Fi")])
    with refused("address-changed"):
        organising.start(vault, folder)
    organising.move(vault, folder)
    site = admin.site_of(folder / "server")
    assert site.address.startswith("https://192.0.2.8:")
    certificates.require_fit(site.certificate_pem.encode(), "192.0.2.8")


def test_a_new_rehearsal_leaves_a_port_that_turns_out_to_be_taken(ann, monkeypatch):
    ports = []

    def refuse(folder, _):
        ports.append(admin.usual_port(folder))
        raise Refusal(Problem("port-taken", "Taken."))

    monkeypatch.setattr(organising, "ServerProcess", refuse)
    monkeypatch.setattr(network, "free_port", lambda _, other_than=9000: other_than + 1)
    ann.name_people("Ann", "Ben").alone.click()
    ann.click("Create the invitations")
    ann.dialog(title="could not be started")
    assert ports == [9001, 9002]


def test_only_an_explicit_choice_would_listen_beyond_this_computer(ann, monkeypatch):
    asked = []

    def never_started(folder, interface):
        asked.append((interface, admin.site_of(folder).address.rpartition(":")[0]))
        raise Refusal(Problem("server-stopped", "Not in a test."))

    monkeypatch.setattr(organising, "ServerProcess", never_started)
    monkeypatch.setattr(network, "networks", lambda: [network.Network("192.0.2.7", "Wi-Fi")])
    page = ann.name_people("Ann", "Ben")
    assert page.address.currentText() == "192.0.2.7  (Wi-Fi)"
    for choice in (page.shared, page.alone):
        choice.click()
        ann.click("Create the invitations")
        ann.click("Close", ann.dialog(title="could not be started"))
    assert asked == [("0.0.0.0", "https://192.0.2.7"), (LOOPBACK, f"https://{LOOPBACK}")]
    assert not any(rehearsals_folder().iterdir())
