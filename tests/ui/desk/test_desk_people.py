import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.connection.credentials import new_credentials
from exitbid.connection.gateway import AccessDenied
from exitbid.connection.https import enrol
from exitbid.ui.desk.messages import EVERYONE
from exitbid.ui.desk.people_forms import AddPersonDialog, InvitationDialog, RevokeDialog
from exitbid.ui.desk.screen import FAILED
from exitbid_host.actions.invitations import read_invitation
from tests.servers import DIRECT, serving, small_setup
from tests.ui.user import cells, check_usable


def row_of(table, name):
    return next(row for row in cells(table) if row[0] == name)


def state(desk, name):
    desk.catch_up()
    return row_of(desk.screen.people.people, name)[2]


def revoke(desk, name, option=0):
    desk.screen.people.people.choose(name)
    desk.click("Revoke…")
    form = desk.dialog(RevokeDialog)
    form.what.setCurrentIndex(option)
    check_usable(form)
    desk.confirm(form)


def test_a_person_is_added_and_joins_with_the_invitation(desk, tmp_path, monkeypatch):
    desk.click("Add a person…")
    form = desk.dialog(AddPersonDialog)
    desk.type("a1")
    assert not form.confirm.isEnabled()
    form.group.setCurrentText("Beta")
    desk.click("Add and invite", form)
    desk.wait(lambda: "already named" in desk.reads(form))
    check_usable(form)
    desk.fill(form.name, "<i>Trader</i>")
    desk.confirm(form)
    handing_over = desk.dialog(InvitationDialog)
    path = tmp_path / "invitation"
    monkeypatch.setattr("exitbid.ui.kit.dialogs.choose_destination", lambda *_: path)
    desk.click("Save…", handing_over)
    desk.wait(lambda: "Saved" in desk.reads(handing_over))
    desk.click("Copy", handing_over)
    check_usable(handing_over)
    invitation = read_invitation(QApplication.clipboard().text())
    assert invitation == read_invitation(path.read_bytes())
    assert invitation.group == "Beta"
    assert state(desk, "<i>Trader</i>") == "Invited, not joined"
    enrol(new_credentials(invitation), DIRECT)
    assert state(desk, "<i>Trader</i>") in ("Connected", "Not connected")


def test_inviting_again_asks_first(desk, live):
    live.invitation("A1")
    desk.catch_up()
    desk.screen.people.people.choose("A1")
    desk.click("Invite…")
    question = desk.dialog(title="again?")
    assert "invite" not in desk.wire.asked
    desk.click("Invite again", question)
    assert "a bidder for Alpha" in desk.reads(desk.dialog(InvitationDialog))


def test_who_is_connected_follows_the_host_and_the_choice_stays(desk, live):
    people = desk.screen.people
    people.people.choose("Beta One")
    assert state(desk, "A1") == "Needs an invitation"
    live.gateway("A1").watch(None)
    assert state(desk, "A1") == "Connected"
    assert desk.screen.clock.mine.figure.text() == "1 of 2"
    people.people.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    live.clock.now_ms += 60_000
    assert state(desk, "A1") == "Last seen 15 Jan 2027 08:00:00"
    assert [each.data() for each in people.people.selectionModel().selectedRows()] == ["Beta One"]
    desk.fill(people.search, "alpha")
    assert people.people.chosen is None
    assert not people.revoke.isEnabled()


def test_a_desktop_and_then_a_person_are_revoked(desk, live):
    gateway = live.gateway("A1")
    desk.catch_up()
    revoke(desk, "A1", option=1)
    with pytest.raises(AccessDenied):
        gateway.watch(None)
    assert state(desk, "A1") == "Needs an invitation"
    assert "only one" not in desk.reads()
    revoke(desk, "A1")
    assert state(desk, "A1") == "Revoked"
    assert "Alpha has only one Authorised Individual" in desk.reads()


def test_approval_is_required_only_of_a_group_with_two_people(desk, live):
    live.operator.revoke("A2")
    groups = desk.screen.people.groups
    for name in ("Beta", "Alpha"):
        desk.activate(desk.shell)
        groups.choose(name)
        desk.click("Require approval…")
        desk.click("Require approval", desk.dialog(title=name))
        desk.settle()
    assert "was refused" in desk.screen.notices.text(FAILED)
    assert [row[-1] for row in cells(groups)] == ["No", "Required"]


def test_a_groups_message_is_unread_until_opened_and_the_reply_is_private(desk, live):
    alpha, beta, messages = live.gateway("A1"), live.gateway("Beta One"), desk.screen.messages
    alpha.send_message("<b>Help</b>")
    desk.catch_up()
    assert desk.screen.tabs.tabText(2) == "Messages (1 unread)"
    desk.show(messages)
    assert row_of(messages.conversations, "Alpha")[1] == "1 unread"
    desk.message("Alpha", "Here")
    assert desk.screen.tabs.tabText(2) == "Messages"
    assert "<b>Help</b>" in messages.transcript.toPlainText()
    assert messages.text.text() == ""
    desk.announce("Lunch")
    assert [each.text for each in alpha.watch(None).view.messages][1:] == ["Here", "Lunch"]
    assert [each.text for each in beta.watch(None).view.messages] == ["Lunch"]
    check_usable(desk.shell)


def test_unanswered_messages_are_unread_when_the_desk_opens(open_desk, live):
    live.gateway("A1").send_message("Answered")
    live.operator.send_message("Yes", "Alpha")
    live.gateway("A1").send_message("Waiting")
    assert open_desk().screen.tabs.tabText(2) == "Messages (1 unread)"


def test_a_draft_stays_with_its_group_and_survives_a_failed_send(desk):
    messages = desk.screen.messages
    desk.write("Alpha", "Private")
    messages.conversations.choose(EVERYONE)
    assert messages.text.text() == ""
    assert "not sent" in desk.screen.reason_to_stay()
    messages.conversations.choose("Alpha")
    desk.wire.cut_before = "send_message"
    desk.click("Send")
    desk.wait(lambda: desk.screen.notices.text(FAILED))
    assert (messages.text.text(), messages.transcript.toPlainText()) == ("Private", "")


def test_a_long_list_keeps_its_place_and_its_columns_as_it_changes(open_desk, tmp_path):
    monitors = ("A very long name " * 11, *(f"Monitor {number}" for number in range(60)))
    with serving(tmp_path / "b", small_setup(monitors=tuple(map(str.strip, monitors)))) as live:
        desk = open_desk(host=live)
        table = desk.screen.people.people
        table.choose("Monitor 1")
        desk.catch_up()
        table.verticalScrollBar().setValue(30)
        live.invitation("A1")
        assert state(desk, "A1") == "Invited, not joined"
        assert (table.rowAt(0), table.chosen) == (30, "Monitor 1")
        assert table.horizontalHeader().length() <= table.viewport().width()
