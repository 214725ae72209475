"""Backing a company up to an encrypted file, and restoring one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from exitbid.common.london import in_london
from exitbid.common.runner import Lane
from exitbid.company import backup
from exitbid.company.backup import Backup
from exitbid.company.backup_file import SUFFIX, LockedBackup, read_locked
from exitbid.company.model import Company
from exitbid.storage.vault.errors import WrongPassphrase
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs
from exitbid.ui.passphrases import NewPassphraseDialog, PassphraseDialog
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault
from exitbid_host.clocks import wall_ms

_KINDS = f"Exitbid backups (*{SUFFIX})"
_NOT_MADE, _NOT_RESTORED = "No backup was made", "Nothing was restored"
_WRONG = "That is not this backup’s passphrase. Check Caps Lock and try again."


def back_up(shell: Shell, company_key: str) -> None:
    def gather(vault: Vault) -> None:
        job = partial(backup.gather, vault, company_key, wall_ms())
        shell.run_with_progress("Gathering…", job, gathered, _NOT_MADE, lane=Lane.STORAGE)

    def gathered(found: tuple[Backup, list[str]]) -> None:
        made, problems = found
        if problems:
            text = "\n\n".join(["A backup made now may lack something.", *problems])
            title = "Not everything can be read"
            dialogs.ask(shell, title, text, "Back up the rest", partial(ask_passphrase, made))
        else:
            ask_passphrase(made)

    def ask_passphrase(made: Backup) -> None:
        about = (
            f"{made.summary()}, with every price. It holds no signing key or verification code.\n\n"
            "Choose a passphrase for the file. Whoever has both can open it on any computer, so "
            "pass them on separately. The passphrase cannot be recovered."
        )
        title, chosen = f"Back up {made.company.name}", partial(save, made)
        NewPassphraseDialog(shell, about, chosen, title=title, verb="Save as…").open()

    def save(made: Backup, passphrase: str) -> None:
        name = f"{made.company.name} {in_london(made.made_at_ms):%Y-%m-%d}"
        if path := dialogs.choose_destination(shell, "Save the backup", name, _KINDS):
            # A write cannot be cancelled, so none is offered. Quitting waits for this lane.
            shell.worker.run(
                Lane.STORAGE,
                partial(backup.write_backup, path, made, passphrase),
                lambda _: shell.show_toast(f"Backed up to {path.name}"),
                partial(shell.show_error, _NOT_MADE),
            )

    with_vault(shell, gather)


def restore(shell: Shell, restored: Callable[[Company], object]) -> None:
    if path := dialogs.choose_file(shell, "Restore a company", f"{_KINDS};;All files (*)"):
        _Restoring(shell, restored).begin(path)


class _Restoring:
    """The vault is opened last, so that a bad file or passphrase does not even make one."""

    def __init__(self, shell: Shell, restored: Callable[[Company], object]) -> None:
        self._shell, self._restored = shell, restored

    def begin(self, path: Path) -> None:
        job = partial(read_locked, path)
        self._shell.run_with_progress("Reading…", job, self._ask_passphrase, _NOT_RESTORED)

    def _ask_passphrase(self, locked: LockedBackup, wrong: str = "") -> None:
        PassphraseDialog(
            self._shell,
            wrong,
            partial(self._open, locked),
            title="Enter the backup’s passphrase",
            about=f"It was chosen when {locked.path.name} was made.",
            verb="Restore",
        ).open()

    def _open(self, locked: LockedBackup, passphrase: str) -> None:
        def attempt() -> Backup | None:
            try:
                return backup.open_backup(locked, passphrase)
            except WrongPassphrase:
                return None

        def opened(found: Backup | None) -> None:
            if found:
                with_vault(self._shell, partial(self._find_name, found))
            else:
                self._ask_passphrase(locked, _WRONG)

        self._shell.run_with_progress("Opening the backup…", attempt, opened, _NOT_RESTORED)

    def _find_name(self, found: Backup, vault: Vault) -> None:
        def named(name: str) -> None:
            write = partial(self._write, found, vault, name)
            if name == found.company.name:
                write()
                return
            text = (
                f"Nothing of it will be changed. The backup will be added beside it, as “{name}”. "
                "You can then rename or delete either."
            )
            title = f"{found.company.name} is already on this computer"
            dialogs.ask(self._shell, title, text, "Add it beside", write)

        job = partial(backup.free_name, vault, found)
        self._shell.run_with_progress("Checking…", job, named, _NOT_RESTORED, lane=Lane.STORAGE)

    def _write(self, found: Backup, vault: Vault, name: str) -> None:
        def written(company: Company) -> None:
            self._restored(company)
            made = f"{in_london(found.made_at_ms):%d %B %Y at %H:%M}".lstrip("0")
            text = f"{found.summary()}, as they stood on {made}."
            dialogs.show_message(self._shell, f"{company.name} is restored", text)

        job = partial(backup.restore, vault, found, name)
        failed = partial(self._shell.show_error, _NOT_RESTORED)
        self._shell.worker.run(Lane.STORAGE, job, written, failed)
