"""Opens the desktop's one vault, asking for whatever that takes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from exitbid.common.places import vault_folder
from exitbid.common.runner import Lane, run_quietly
from exitbid.storage.vault import errors
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, Part, button, default_button, label, row
from exitbid.ui.passphrases import (
    WIDTH,
    ChangePassphraseDialog,
    NewPassphraseDialog,
    PassphraseDialog,
    closing,
)
from exitbid.ui.shell import Shell

_FAILURE = "Your saved keys and bids could not be opened"
_AFRESH = (
    "Exitbid will move what is saved to another folder, where it is kept as it is, and start with "
    "nothing: no companies, no plans, no drafts and no auctions joined. If you have a backup of a "
    "company, you can then restore it. You will need a new invitation to each auction. Bids that "
    "an auctioneer holds still stand."
)


def with_vault(shell: Shell, then: Callable[[Vault], object]) -> None:
    """Calls `then` once the vault is open, and never if the user gives up."""
    if shell.vault:
        then(shell.vault)
    else:
        _Unlocking(shell, then).attempt()


def change_passphrase(shell: Shell) -> None:
    def unlocked(vault: Vault) -> None:
        shell.run_with_progress(
            "Opening…",
            vault.has_passphrase,
            lambda has_passphrase: ChangePassphraseDialog(shell, vault, has_passphrase).open(),
            _FAILURE,
            lane=Lane.STORAGE,
        )

    with_vault(shell, unlocked)


class _Unlocking:
    def __init__(self, shell: Shell, then: Callable[[Vault], object]) -> None:
        self._shell, self._then, self._folder = shell, then, vault_folder()

    def attempt(self, passphrase: str | None = None) -> None:
        self._shell.run_with_progress(
            "Opening your saved keys and bids…",
            partial(self._open_in_turn, passphrase),
            self._take,
            _FAILURE,
            unwanted=lambda outcome: outcome.close() if isinstance(outcome, Vault) else None,
            # A keyring's own prompt can wait for ever, and must not hold up files or bids.
            lane=Lane.APART,
        )

    def _open_in_turn(self, passphrase: str | None) -> Vault | errors.VaultError:
        self._shell.keyring_tried.wait()
        return errors.VaultInUse() if self._shell.vault else _open(self._folder, passphrase)

    def _take(self, outcome: Vault | errors.VaultError) -> None:
        shell = self._shell
        if isinstance(outcome, Vault):
            shell.vault = outcome
        if shell.vault:
            self._then(shell.vault)
            # Behind what the user is waiting for, and in one lane with resuming a rehearsal.
            run_quietly(shell.worker, Lane.STORAGE, partial(_seal_old_rehearsals, shell.vault))
        elif isinstance(outcome, errors.NewPassphraseNeeded):
            NewPassphraseDialog(shell, str(outcome), self.attempt).open()
        elif isinstance(outcome, errors.PassphraseNeeded | errors.WrongPassphrase):
            wrong = str(outcome) if isinstance(outcome, errors.WrongPassphrase) else ""
            PassphraseDialog(shell, wrong, self.attempt, self._offer_afresh).open()
        else:
            self._explain(outcome)

    def _explain(self, error: object) -> None:
        dialog = dialogs.Dialog(self._shell, _FAILURE)
        ways: list[Part] = []
        if isinstance(error, errors.VaultDamaged | errors.KeyMissing):
            ways.append(button("Start afresh…", closing(dialog, self._offer_afresh)))
        elif isinstance(error, errors.KeyringLocked) and not Vault.exists(self._folder):
            reason = "A passphrase will protect your keys and bids in place of the keyring."
            choose = partial(_choose_passphrase, self._shell, reason, self.attempt)
            ways.append(button("Use a passphrase…", closing(dialog, choose)))
        again = default_button("Try again", closing(dialog, self.attempt))
        text = label(str(error), wrap=True)
        text.setFixedWidth(WIDTH)
        dialog.lay_out(text, row(*ways, STRETCH, button("Cancel", dialog.reject), again))
        dialog.open()
        again.setFocus()

    def _offer_afresh(self) -> None:
        def set_aside() -> None:
            job = partial(Vault.set_aside, self._folder)
            self._shell.run_with_progress(
                "Moving…", job, moved, "Nothing was moved", lane=Lane.STORAGE
            )

        def moved(kept: Path) -> None:
            told = dialogs.show_message(
                self._shell, "The old keys and bids are kept", f"They are in {kept}."
            )
            told.finished.connect(lambda: self.attempt())

        dialogs.ask(self._shell, "Start afresh?", _AFRESH, "Start afresh", set_aside)


def _open(folder: Path, passphrase: str | None) -> Vault | errors.VaultError:
    try:
        return Vault.open(folder, passphrase)
    except errors.VaultError as error:
        return error


def _seal_old_rehearsals(vault: Vault) -> None:
    # Here, since it brings in the server, which the passphrase's dialog must not wait for.
    from exitbid.rehearsal.sealing import seal_old_rehearsals

    seal_old_rehearsals(vault)


def _choose_passphrase(shell: Shell, reason: str, chosen: Callable[[str], object]) -> None:
    NewPassphraseDialog(shell, f"{reason} Keep it safe: it cannot be recovered.", chosen).open()
