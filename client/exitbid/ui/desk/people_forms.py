"""The dialogs that add a person, hand over an invitation and withdraw access."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QFormLayout, QWidget

from exitbid.common.london import date_time_text
from exitbid.ui.desk.parts import DeskDialog, save_file
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    choice,
    hint,
    label,
    row,
    set_or_hide,
    text_field,
)
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.invitations import SUFFIX, invitation_file
from exitbid_host.protocol.desk_messages import Invitation, Overview, PersonSummary
from exitbid_host.protocol.messages import Role

_ROLES = (
    ("Bidder (Authorised Individual)", Role.BIDDER),
    ("Auctioneer", Role.AUCTIONEER),
    ("Monitor (read only)", Role.MONITOR),
)


class AddPersonDialog(DeskDialog):
    """Asks for a new person's details, and adds them to the auction."""

    def __init__(
        self,
        parent: QWidget,
        session: DeskSession,
        group: str | None,
        added: Callable[[str], object],
    ) -> None:
        super().__init__(parent, session, "Add a person", "Add and invite")
        self._added = added
        groups = session.overview.groups if session.overview else ()
        self.name = text_field("Name", "As they will give it on the telephone")
        self.role = choice("Role", _ROLES)
        self.group = choice("Bidding group", ((each.name, each.name) for each in groups))
        # No group is assumed: its people see its bids.
        self.group.setPlaceholderText("Choose a group")
        self.group.setCurrentIndex(self.group.findData(group))
        form = QFormLayout()
        for field in (self.name, self.role, self.group):
            form.addRow(label(field.accessibleName()), field)
        self.name.textChanged.connect(self.recheck)
        self.role.currentIndexChanged.connect(self.recheck)
        self.group.currentIndexChanged.connect(self.recheck)
        self.show_form(form)
        self.name.setFocus()

    def check(self, overview: Overview) -> None:
        self.group.setEnabled(Role(self.role.currentData()) is Role.BIDDER)
        if not self.name.text().strip():
            raise Refusal(Problem("no-name", "Give a name to go on."))
        if self.group.isEnabled() and self.group.currentIndex() < 0:
            raise Refusal(Problem("no-group", "Choose the group that this person bids for."))

    def submit(self) -> None:
        name, role = self.name.text().strip(), Role(self.role.currentData())
        group = self.group.currentData() if role is Role.BIDDER else None
        add = partial(self.session.client.add_person, name, role, group)
        self.send("Adding the person", add, lambda _: self._added(name))


class InvitationDialog(dialogs.Dialog):
    """Shows a new invitation, once, to be copied or saved."""

    def __init__(self, parent: QWidget, shell: Shell, invitation: Invitation) -> None:
        super().__init__(parent, f"Invitation for {invitation.person}")
        self._shell, self._invitation = shell, invitation
        role = f"a bidder for {invitation.group}" if invitation.group else invitation.role.value
        about = label(
            f"It lets one computer join as {role}, "
            f"until {date_time_text(invitation.expires_at_ms)}."
            " Whoever holds it can use it, so send it privately.",
            wrap=True,
        )
        self.outcome = hint("It is shown only now. If it is lost, invite this person again.")
        save = button("Save…", self._save, "primary")
        buttons = row(save, button("Copy", self._copy), STRETCH, button("Close", self.accept))
        self.lay_out(about, self.outcome, buttons)
        self.setMinimumWidth(520)
        self.open()
        save.setFocus()

    def _copy(self) -> None:
        copy_invitation(self._invitation)
        set_or_hide(self.outcome, "Copied. It can be pasted into Join an auction.", "good")

    def _save(self) -> None:
        save_invitation(self, self._shell, self._invitation, self._saved)

    def _saved(self) -> None:
        if is_alive(self):
            set_or_hide(self.outcome, "Saved. It can be opened from Join an auction.", "good")


def copy_invitation(invitation: Invitation) -> None:
    QApplication.clipboard().setText(invitation_file(invitation).decode())


def save_invitation(
    parent: QWidget, shell: Shell, invitation: Invitation, saved: Callable[[], object]
) -> None:
    kinds = f"Exitbid invitation (*{SUFFIX})"
    if path := dialogs.choose_destination(parent, "Save it", invitation.person, kinds):
        save = partial(save_file, path, invitation_file(invitation))
        shell.run_with_progress("Saving…", save, lambda _: saved(), "The invitation was not saved")


class RevokeDialog(DeskDialog):
    """Asks whether to withdraw access from a person or only from their desktop."""

    def __init__(self, parent: QWidget, session: DeskSession, person: PersonSummary) -> None:
        super().__init__(parent, session, f"Revoke access for {person.name}?", "Revoke")
        self._name = person.name
        desktops = [
            (
                f"Only the computer {each.label}, enrolled {date_time_text(each.enrolled_at_ms)}",
                each.key,
            )
            for each in person.desktops
            if not each.revoked
        ]
        self.what = choice("What to revoke", [("This person, for good", None), *desktops])
        self.what.currentIndexChanged.connect(self.recheck)
        self.effect = label(wrap=True)
        self.show_form(self.what, self.effect)

    def check(self, overview: Overview) -> None:
        effect = (
            "Every computer, invitation and code of this person stops working at once."
            if self.what.currentData() is None
            else "That computer stops working at once. The person keeps their codes, and can be "
            "invited again."
        )
        self.effect.setText(f"{effect} Bids already placed stand. This cannot be undone.")

    def submit(self) -> None:
        self.send(
            "Revoking", partial(self.session.client.revoke, self._name, self.what.currentData())
        )
