"""File > Check a receipt or record: what `exitbid verify` says, and whose key signed the file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from exitbid.common.report import Report
from exitbid.common.runner import Lane
from exitbid.connection.membership import joined_auctions
from exitbid.connection.receipts import in_groups
from exitbid.files.errors import FileError, printable
from exitbid.files.signed import invitation_key, read_signed, typed_key
from exitbid.formats.verified import SignedFileSummary, summary_of
from exitbid.storage.vault.vault import Vault
from exitbid.ui.auction.receipts.table import WrappedTable
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    button,
    card,
    column,
    hint,
    label,
    panel,
    row,
    scrolling,
    set_or_hide,
    text_field,
)
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal
from exitbid_host.actions.invitations import SUFFIX
from exitbid_host.audit.verification import KeyNeeded, Unsound, verify

_TITLE = "Check a receipt or record"
_SIGNED_FILES = "Receipts and records (*.json);;All files (*)"
_INVITATIONS = f"Invitations (*{SUFFIX});;All files (*)"
_GIVE_KEY = "Below, give the key that the auctioneer published, or take it from an invitation."
_DISTRUST = "Do not rely on this file. Save it again, or ask its sender for the original."


class _Server(NamedTuple):
    key: str
    name: str


@dataclass(frozen=True, slots=True)
class _Outcome:
    verdict: str
    tone: str
    text: str
    summary: SignedFileSummary | None = None
    asks_for_key: bool = False


def check_file(shell: Shell, path: Path | None = None) -> None:
    if path := path or dialogs.choose_file(shell, _TITLE, _SIGNED_FILES):
        CheckerDialog(shell, path).open()


class CheckerDialog(dialogs.Dialog):
    """Says whether a file is as a server signed it, which server that was, and what it holds."""

    def __init__(self, shell: Shell, path: Path) -> None:
        super().__init__(shell, _TITLE)
        self._shell, self._path = shell, path
        self._latest = object()
        self.is_busy = False
        self._name = OneLine(tone="muted")
        self.verdict = label(scale=theme.LARGE, bold=True)
        self._reason, self._subject = label(wrap=True), label(bold=True, wrap=True)
        self._details = label(wrap=True)
        for each in (self._reason, self._subject, self._details):
            each.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table = WrappedTable("Bids in this receipt")
        self.table.setMinimumHeight(110)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        found = column(
            self.verdict, self._reason, 4, self._subject, self._details, gap=6, margin=12
        )
        found.addWidget(self.table, 100)
        found.addStretch(1)
        self.key = text_field("The server’s key", "The server’s key: 64 digits and letters")
        self._key_note = hint()
        entry = row(self.key, button("From an &invitation…", self._choose_invitation))
        self._key_entry = panel(column(entry, self._key_note, gap=4))
        close = button("Close", self.accept, "primary")
        buttons = row(button("Check &another…", self._choose_another), STRETCH, close)
        self.lay_out(self._name, card(scrolling(found), margin=4), self._key_entry, buttons)
        self.resize(780, 460)
        self._key_entry.hide()
        self._key_note.hide()
        self.key.textChanged.connect(self._take_key)
        close.setFocus()
        self._check()

    def _choose_another(self) -> None:
        if path := dialogs.choose_file(self, _TITLE, _SIGNED_FILES):
            self._path = path
            self._check()

    def _choose_invitation(self) -> None:
        def done(key: str) -> None:
            if is_alive(self):
                self.key.setText(in_groups(key))

        def failed(error: Exception) -> None:
            if not isinstance(error, FileError):
                raise error
            if is_alive(self):
                set_or_hide(self._key_note, error.faults[0].message, "bad")

        if path := dialogs.choose_file(self, "Take the key from an invitation", _INVITATIONS):
            self._shell.worker.run(Lane.LONG, partial(invitation_key, path), done, failed)

    def _take_key(self, text: str) -> None:
        is_partial = bool(text.strip()) and typed_key(text) is None
        note = "That is not a whole key yet. It has 64 characters, each 0 to 9 or a to f."
        set_or_hide(self._key_note, note if is_partial else "", "draft")
        if typed_key(text) != self._checked_key:
            self._check()

    def _check(self) -> None:
        def done(outcome: _Outcome) -> None:
            if is_alive(self) and self._latest is this:
                self.is_busy = False
                self._show(outcome)
                self._key_entry.setVisible(outcome.asks_for_key or bool(self.key.text()))

        def failed(error: Exception) -> None:
            done(_Outcome("This file cannot be checked", "bad", ""))
            self._shell.show_error("The file was not checked", error)

        self._latest = this = object()
        self._checked_key, self.is_busy = typed_key(self.key.text()), True
        self._name.setText(printable(self._path.name))
        self._show(_Outcome("Checking…", "muted", ""))
        servers = partial(_known_servers, self._shell.vault, _on_screen(self._shell))
        path, key = self._path, self._checked_key
        self._shell.worker.run(Lane.LONG, lambda: _examine(path, key, servers()), done, failed)

    def _show(self, outcome: _Outcome) -> None:
        summary = outcome.summary or SignedFileSummary("", [])
        set_or_hide(self.verdict, outcome.verdict, outcome.tone)
        set_or_hide(self._reason, outcome.text)
        set_or_hide(self._subject, printable(summary.subject[:1].upper() + summary.subject[1:]))
        set_or_hide(self._details, "\n".join(map(printable, summary.lines)))
        self.table.setVisible(summary.bids is not None)
        if bids := summary.bids:
            self.table.show_report(Report("", tuple(bids.header), list(map(tuple, bids.rows))))


def _on_screen(shell: Shell) -> dict[str, _Server]:
    """A rehearsal that this desktop runs has a key too, and was never joined."""
    showing = shell.showing
    screen = showing if isinstance(showing, AuctionScreen) else showing.findChild(AuctionScreen)
    if screen is None:
        return {}
    view = screen.position.view
    name = f"the auction that is open here ({screen.mode.word}: {view.auction.title})"
    return {view.auction_id: _Server(view.host_key, name)}


def _known_servers(vault: Vault | None, on_screen: Mapping[str, _Server]) -> dict[str, _Server]:
    """By auction id, so that one auction's server cannot vouch for another's receipts."""
    return {
        each.auction_id: _Server(each.host_key, f"{each.auction_name}, which you have joined")
        for each in (joined_auctions(vault) if vault else ())
    } | dict(on_screen)


def _examine(path: Path, given_key: str | None, servers: Mapping[str, _Server]) -> _Outcome:
    keys = {auction_id: server.key for auction_id, server in servers.items()}
    try:
        verified = verify(read_signed(path), given_key, keys)
    except FileError as error:
        return _Outcome("This file cannot be checked", "bad", error.faults[0].message)
    except Refusal as refusal:
        return _Outcome("This file cannot be checked", "bad", str(refusal))
    except KeyNeeded as error:
        text = f"{error} {_GIVE_KEY}"
        return _Outcome("The server’s key is needed", "draft", text, asks_for_key=True)
    except Unsound as failure:
        return _Outcome("Not verified", "bad", f"{printable(str(failure))}\n{_DISTRUST}")
    summary = summary_of(verified)
    if given_key:
        return _Outcome("Verified", "good", "Signed with the key below, and unchanged.", summary)
    if server := servers.get(verified.auction_id):
        text = f"Unchanged since it was signed by the server of {printable(server.name)}."
        return _Outcome("Verified", "good", text, summary)
    # The file's own key is not shown: copied into the field, it would vouch for itself.
    text = f"Anyone can make a key and sign with it. {_GIVE_KEY}"
    return _Outcome("Unchanged, but check who signed it", "draft", text, summary, asks_for_key=True)
