"""The People tab: who may take part, who is connected, and each group's staffing."""

from collections import Counter
from functools import partial

from PySide6.QtWidgets import QWidget

from exitbid.common.report import Report, Value, mw
from exitbid.ui.desk.parts import PickTable, table_card
from exitbid.ui.desk.people_forms import AddPersonDialog, InvitationDialog, RevokeDialog
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.desk.status import bidders, codes_text, is_running, presence
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, heading, label, row, set_or_hide
from exitbid.ui.shell import Shell
from exitbid_host.protocol.desk_messages import GroupSummary, Overview, PersonSummary
from exitbid_host.protocol.messages import Role

_WARNINGS_SHOWN = 3
_TONES = {
    "Connected": "good",
    "Revoked": "muted",
    "Needs an invitation": "draft",
    "Invitation expired": "bad",
    "Line cut": "bad",
    "Blocked": "bad",
    "Used up": "bad",
    "Unchecked": "bad",
    "Sheet lost": "bad",
    "No sheet": "draft",
    "Nobody": "draft",
}


class PeopleTab(QWidget):
    """The desk's tab that lists people and groups, and adds, invites and revokes them."""

    def __init__(self, shell: Shell, session: DeskSession, role: Role) -> None:
        super().__init__()
        self._shell, self._session = shell, session
        self.people, self.groups = PickTable("People", 2), PickTable("Bidding groups")
        self.search = self.people.search_field("Find a name")
        self.add = button("Add a person…", self._add)
        self.invite = button("Invite…", self._ask_to_invite)
        self.revoke = button("Revoke…", self._revoke)
        self.line = button("Cut the line", self._switch_line)
        self.approval = button("Require approval…", self._ask_about_approval)
        self.warnings = label("", "draft", wrap=True)
        self.warnings.setMargin(9)
        may_act = role is Role.AUCTIONEER
        people_tools: tuple[QWidget, ...] = (self.add, self.invite, self.revoke) if may_act else ()
        if may_act and session.overview and session.overview.public.rehearsal:
            people_tools = (self.line, *people_tools)
        people = table_card((self.search, STRETCH, *people_tools), self.people)
        group_tools = (heading("Bidding groups"), STRETCH, *([self.approval] if may_act else []))
        layout = row()
        layout.addWidget(people, 8)
        layout.addWidget(table_card(group_tools, self.groups, self.warnings), 7)
        self.setLayout(layout)
        self.setFocusProxy(self.people)
        for table in (self.people, self.groups):
            table.source.tone_of = tone_of
            table.picked.connect(self._enable)
        session.changed.add(self._show)

    def _show(self, overview: Overview) -> None:
        self.people.show_report(_people_report(overview))
        self.groups.show_report(_groups_report(overview))
        warnings = [group.warning for group in overview.groups if group.warning]
        if (more := len(warnings) - _WARNINGS_SHOWN) > 0:
            warnings[_WARNINGS_SHOWN:] = [f"The People column shows {more:,} more like these."]
        set_or_hide(self.warnings, "\n".join(warnings))
        self._enable()

    def _enable(self) -> None:
        person, group, ready = self._person(), self._group(), self._session.is_ready
        self.add.setEnabled(ready)
        for each in (self.invite, self.revoke):
            each.setEnabled(ready and person is not None and not person.revoked)
        overview = self._session.overview
        can_cut = overview is not None and is_running(overview) and person in bidders(overview)
        self.line.setEnabled(ready and can_cut)
        self.line.setText("Restore the line" if person and person.line_cut else "Cut the line")
        self.approval.setEnabled(ready and group is not None)
        is_required = group is not None and group.requires_approval
        self.approval.setText("Drop approval…" if is_required else "Require approval…")

    def _person(self) -> PersonSummary | None:
        people = self._session.overview.people if self._session.overview else ()
        return next((each for each in people if each.name == self.people.chosen), None)

    def _group(self) -> GroupSummary | None:
        groups = self._session.overview.groups if self._session.overview else ()
        return next((each for each in groups if each.name == self.groups.chosen), None)

    def _add(self) -> None:
        AddPersonDialog(self, self._session, self.groups.chosen, self._invite)

    def _ask_to_invite(self) -> None:
        if (person := self._person()) and person.invitation_expires_ms is None:
            self._invite(person.name)
        elif person:
            title = f"Invite {person.name} again?"
            text = "The invitation that they have not used yet will stop working."
            dialogs.ask(self, title, text, "Invite again", partial(self._invite, person.name))

    def _invite(self, name: str) -> None:
        hand_over = partial(InvitationDialog, self, self._shell)
        self._session.act("The invitation", partial(self._session.client.invite, name), hand_over)

    def _switch_line(self) -> None:
        if person := self._person():
            job = partial(self._session.client.set_line, person.name, not person.line_cut)
            self._session.act("The drill", job)

    def _revoke(self) -> None:
        if person := self._person():
            RevokeDialog(self, self._session, person)

    def _ask_about_approval(self) -> None:
        if (group := self._group()) is None:
            return
        if group.requires_approval:
            verb, text = "Drop approval", "One person’s bid will count without a second’s approval."
        else:
            verb = "Require approval"
            text = "A bid will count only when a second person approves it before its deadline."
        job = partial(
            self._session.client.require_approval, group.name, not group.requires_approval
        )
        change = partial(self._session.act, "The change of approval", job)
        dialogs.ask(self, f"{verb} for {group.name}?", text, verb, change)


def tone_of(values: tuple[Value, ...], column: int) -> str | None:
    """The first two columns hold names, which may be any word."""
    return _TONES.get(str(values[column])) if column > 1 else None


def _people_report(overview: Overview) -> Report:
    rows: list[tuple[Value, ...]] = [
        (
            person.name,
            person.group or person.role.capitalize(),
            presence(person, overview.public.host_time_ms),
            sum(not desktop.revoked for desktop in person.desktops),
            codes_text(person) if person.group and not person.revoked else None,
        )
        for person in overview.people
    ]
    return Report("People", ("Name", "Group or role", "State", "Computers", "Codes"), rows)


def _groups_report(overview: Overview) -> Report:
    people = Counter(each.group for each in bidders(overview))
    connected = Counter(each.group for each in bidders(overview) if each.connected)
    rows: list[tuple[Value, ...]] = [
        (
            group.name,
            mw(group.capacity_kw),
            people[group.name],
            connected[group.name] or "Nobody",
            "Required" if group.requires_approval else "No",
        )
        for group in overview.groups
    ]
    return Report("Groups", ("Group", "MW", "People", "Connected", "Approval"), rows)
