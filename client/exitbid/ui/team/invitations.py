"""The organiser's page of invitations: one for each colleague, and who has joined."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QVBoxLayout, QWidget

from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.rehearsal.team.organising import Team
from exitbid.ui.desk.people_forms import InvitationDialog, copy_invitation, save_invitation
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.desk.status import bidders, presence
from exitbid.ui.kit import theme
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.tabbed_screen import Footer
from exitbid.ui.kit.widgets import (
    OneLine,
    button,
    card,
    column,
    heading,
    hint,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.shell import Shell
from exitbid.ui.team.setup import centred
from exitbid_host.protocol.desk_messages import Invitation, Overview, PersonSummary

_HOW = (
    "Send each colleague their own, privately. They open the file, or paste the text into “Join "
    "with an invitation” on Home. Each works once, on one computer, while this window is open."
)
_ALONE = (
    "Only this computer can use these invitations. For colleagues at other computers, set up "
    "another rehearsal and choose “Computers on my network”."
)


class InvitationsPage(Screen):
    """Hands out the invitations, shows who has used theirs, and says what to check if none can."""

    def __init__(
        self,
        shell: Shell,
        session: DeskSession,
        team: Team,
        title: str,
        go_on: Callable[[], object],
    ) -> None:
        super().__init__()
        self._shell, self._session, self._team = shell, session, team
        self.banner = Banner(Mode.SHARED_REHEARSAL, title)
        self.rows: dict[str, InvitationRow] = {}
        self._list: QVBoxLayout = column(gap=8)
        go = button("&Go to the desk", go_on, "primary")
        self.footer = Footer(go)
        page = centred(
            label("Invitations", scale=theme.HUGE, bold=True),
            hint(_HOW),
            card(self._list),
            _what_to_check(team) if team.is_shared else label(_ALONE, "draft", wrap=True),
        )
        self.setLayout(column(self.banner, page, self.footer, gap=0))
        self.setFocusProxy(go)
        session.changed.add(self._show)

    def window_title(self) -> str:
        return f"{Mode.SHARED_REHEARSAL.word}: invitations"

    def _show(self, overview: Overview) -> None:
        colleagues = {p.name: p for p in bidders(overview) if p.name != self._team.bidder.person}
        for name, person in colleagues.items():
            if name not in self.rows:
                made = next((each for each in self._team.invitations if each.person == name), None)
                self.rows[name] = InvitationRow(self._shell, self._session, name, made)
                self._list.addWidget(self.rows[name])
            self.rows[name].show_person(person, overview.public.host_time_ms)
        for name, each in self.rows.items():
            each.setVisible(name in colleagues)
        connected = sum(each.connected for each in colleagues.values())
        everyone = counted(len(colleagues), "colleague")
        self.footer.summary.setText(f"{connected} of {everyone} connected.")


class InvitationRow(QWidget):
    """One colleague. An invitation is offered only for as long as the server would take it."""

    def __init__(
        self, shell: Shell, session: DeskSession, name: str, invitation: Invitation | None
    ) -> None:
        super().__init__()
        self._shell, self._session, self._name, self._invitation = shell, session, name, invitation
        self.state = label()
        self._save = button("Save…", self._save_it)
        self._copy = button("Copy", self._copy_it)
        self._renew = button("New invitation…", self._renew_it)
        for each in (self._save, self._copy, self._renew):
            each.setAccessibleName(f"{each.text()}: {name}")
        who = OneLine(name)
        who.setFont(theme.font(1.1, bold=True))
        layout = row(who, self.state, 8, self._save, self._copy, self._renew)
        layout.setStretchFactor(who, 1)
        self.setLayout(layout)

    def show_person(self, person: PersonSummary, now_ms: int) -> None:
        expires_ms = self._invitation.expires_at_ms if self._invitation else 0
        is_good = person.invitation_expires_ms == expires_ms > now_ms
        self._save.setVisible(is_good)
        self._copy.setVisible(is_good)
        self._renew.setHidden(is_good)
        self._renew.setEnabled(self._session.is_ready)
        set_or_hide(self.state, presence(person, now_ms), "good" if person.connected else "muted")

    def _save_it(self) -> None:
        if self._invitation:
            saved = partial(self._shell.show_toast, f"Saved the invitation for {self._name}")
            save_invitation(self, self._shell, self._invitation, saved)

    def _copy_it(self) -> None:
        if self._invitation:
            copy_invitation(self._invitation)
            self._shell.show_toast(f"Copied the invitation for {self._name}")

    def _renew_it(self) -> None:
        def hand_over(invitation: Invitation) -> None:
            self._invitation = invitation
            InvitationDialog(self, self._shell, invitation)

        failed = partial(self._shell.show_error, "No invitation was made")
        job = partial(self._session.client.invite, self._name)
        self._session.act("The invitation", job, hand_over, failed)


def _what_to_check(team: Team) -> QFrame:
    checks = (
        f"This computer’s firewall must let Exitbid take connections on TCP port {team.port}. "
        "If it asks, allow it. On a company computer, your IT department may have to.",
        f"Your colleagues must be on a network that reaches {team.ip}. Guest Wi-Fi and some VPNs "
        "keep computers apart.",
        "If they use a proxy, have them turn it off in “Connection settings”, on the page where "
        "they join. “Check the connection” there names the cause.",
        "This computer must stay awake, with this window open.",
    )
    return card(
        heading("If nobody can connect"),
        label(f"The server is at https://{team.ip}:{team.port}"),
        *(hint(f"{number}.  {text}") for number, text in enumerate(checks, 1)),
    )
