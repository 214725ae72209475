"""Takes an invitation, shows whom and what it is for, and enrols this desktop."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFormLayout

from exitbid.common.london import date_time_text
from exitbid.common.runner import Lane
from exitbid.connection import membership
from exitbid.connection.credentials import Credentials, new_credentials
from exitbid.connection.network import read_small_file
from exitbid.connection.proxies import ProxySettings
from exitbid.connection.receipts import in_groups
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import Menus, Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    action,
    action_button,
    button,
    card,
    column,
    heading,
    hint,
    label,
    panel,
    row,
    scrolling,
    set_or_hide,
)
from exitbid.ui.live.connection import ConnectionDialog, ConnectionLabel
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal
from exitbid_host.actions.invitations import SUFFIX, read_invitation
from exitbid_host.protocol.desk_messages import Invitation
from exitbid_host.protocol.messages import Role

_WIDTH = 780
_FILES = f"Invitations (*{SUFFIX});;All files (*)"
_FACTS = ("Auction", "For", "Server", "Server’s key", "Use it by")
_INTRODUCTION = (
    "This joins an auction on an Exitbid server, never the official auction. Its auctioneer sends "
    "each person an invitation, which works once, on one computer."
)


class JoinScreen(Screen):
    """The screen that takes an invitation, and enrols this desktop with it."""

    def __init__(self, shell: Shell, vault: Vault, settings: ProxySettings) -> None:
        super().__init__()
        self._shell, self._vault, self._settings = shell, vault, settings
        self.invitation: Invitation | None = None
        self._open = action(self, "&Open an invitation…", self._choose_file, "Ctrl+O")
        self._paste = action(self, "&Paste an invitation", self._take_clipboard, "Ctrl+V")
        self.problem, self.verdict = label(wrap=True), ConnectionLabel(shell)
        self._facts = {name: label(wrap=True) for name in _FACTS}
        form = QFormLayout(horizontalSpacing=24)
        for name, value in self._facts.items():
            form.addRow(label(name, "muted"), value)
        self._details = panel(column(form, hint("Join only if you expected this invitation.")))
        self._check = button("&Check the connection", self._check_connection)
        self._join = button("&Join", self._enrol, "primary")
        self._join.setAutoDefault(True)
        opener = action_button(self._open)
        opener.setAutoDefault(True)
        ways = row(opener, action_button(self._paste), label("or drop it here", "muted"), STRETCH)
        settings_button = button("Connection &settings…", self._edit_settings)
        page = column(
            label("Join an auction", scale=theme.HUGE, bold=True),
            hint(_INTRODUCTION),
            card(heading("Your invitation"), ways, self.problem, self._details, margin=18),
            card(
                heading("Connection"),
                hint("A company network may need a proxy, or the company’s own certificate."),
                row(self._check, settings_button, STRETCH),
                self.verdict,
                margin=18,
            ),
            row(button("Back", shell.go_home), STRETCH, self._join),
            gap=14,
        )
        sheet = panel(page)
        sheet.setMaximumWidth(_WIDTH)
        centred = row(STRETCH, sheet, STRETCH)
        centred.setStretchFactor(sheet, 100)
        self.setLayout(column(scrolling(column(centred, STRETCH, margin=20))))
        self.setFocusProxy(opener)
        self.setAcceptDrops(True)
        self._show(None, "")

    def window_title(self) -> str:
        return "Join an auction"

    def menus(self) -> Menus:
        return {"&File": [self._open, self._paste]}

    def show_invitation(self, invitation: Invitation) -> None:
        self._show(invitation, "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._read(next(Path(u.toLocalFile()) for u in event.mimeData().urls() if u.isLocalFile()))

    def _choose_file(self) -> None:
        if path := dialogs.choose_file(self, "Open an invitation", _FILES):
            self._read(path)

    def _take_clipboard(self) -> None:
        copied = QApplication.clipboard().mimeData()
        if files := [url for url in (copied.urls() if copied else ()) if url.isLocalFile()]:
            self._read(Path(files[0].toLocalFile()))
        elif text := QApplication.clipboard().text().strip():
            self._take(text)
        else:
            self._show(None, "Nothing has been copied. Copy the whole invitation, from { to }.")

    def _read(self, path: Path) -> None:
        job = partial(read_small_file, path)
        self._shell.run_with_progress(
            "Reading…", job, self._take, "The invitation could not be read"
        )

    def _take(self, data: bytes | str) -> None:
        try:
            self.show_invitation(read_invitation(_without_surroundings(data)))
        except Refusal as refusal:
            self._show(None, str(refusal))

    def _show(self, invitation: Invitation | None, problem: str) -> None:
        self.invitation = invitation
        set_or_hide(self.problem, problem, "bad")
        self.verdict.put("")
        self._details.setVisible(invitation is not None)
        self._check.setEnabled(invitation is not None)
        self._join.setEnabled(invitation is not None)
        if invitation:
            for value, text in zip(self._facts.values(), _facts(invitation), strict=True):
                value.setText(text)
            self._join.setFocus()

    def _credentials(self) -> Credentials | None:
        """Good for a check alone: its key is never enrolled."""
        return new_credentials(self.invitation) if self.invitation else None

    def _check_connection(self) -> None:
        if credentials := self._credentials():
            self.verdict.check(credentials, self._settings)

    def _edit_settings(self) -> None:
        def saved(settings: ProxySettings) -> None:
            self._settings = settings
            self._check_connection()

        shell, vault = self._shell, self._vault
        ConnectionDialog(shell, vault, self._settings, self._credentials(), saved).open()

    def _enrol(self) -> None:
        shell, vault, settings = self._shell, self._vault, self._settings
        if invitation := self.invitation:
            shell.navigator.enter_live(
                shell,
                doing="Joining…",
                membership=lambda: membership.join(vault, invitation, settings),
                failure="The auction could not be joined",
                lane=Lane.REQUEST,
            )


def _without_surroundings(data: bytes | str) -> bytes | str:
    """What is copied from a mail often brings its greeting and signature along."""
    if isinstance(data, bytes):
        return data
    return data[data.find("{") : data.rfind("}") + 1].replace("\N{NO-BREAK SPACE}", " ")


def _facts(invitation: Invitation) -> tuple[str, ...]:
    role = {
        Role.BIDDER: f"bidding for {invitation.group}",
        Role.AUCTIONEER: "running the auction",
        Role.MONITOR: "monitoring the auction",
    }[invitation.role]
    try:
        expiry = f"{date_time_text(invitation.expires_at_ms)} London time"
    except (OverflowError, OSError, ValueError):
        expiry = "Not a date"
    who = f"{invitation.person}, {role}"
    server = invitation.address
    if server.startswith("https://127."):
        server += ", which only the server’s own computer can reach"
    return invitation.auction_name, who, server, in_groups(invitation.host_key), expiry
