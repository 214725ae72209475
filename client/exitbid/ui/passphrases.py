"""The dialogs that ask for a passphrase: the vault's, or a backup's."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from exitbid.common.runner import Lane
from exitbid.storage.vault import errors
from exitbid.storage.vault.header import SHORTEST_PASSPHRASE, require_long_enough
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    Part,
    button,
    default_button,
    hint,
    label,
    row,
    set_or_hide,
    text_field,
)
from exitbid.ui.shell import Shell

WIDTH = 480
_NOT_CHANGED = "The passphrase was not changed"


class PassphraseDialog(dialogs.Dialog):
    """Asks for a passphrase that has been chosen before."""

    def __init__(
        self,
        shell: Shell,
        wrong: str,
        entered: Callable[[str], object],
        lost: Callable[[], object] | None = None,
        *,
        title: str = "Enter your passphrase",
        about: str = "It protects your keys and bids on this computer.",
        verb: str = "Unlock",
    ) -> None:
        super().__init__(shell, title)
        self.passphrase = _secret_field("Passphrase")
        problem = label(wrap=True)
        go = default_button(verb, closing(self, lambda: entered(self.passphrase.text())))
        forgotten = [button("I have lost it…", closing(self, lost), "link")] if lost else []
        self.lay_out(
            hint(about),
            self.passphrase,
            problem,
            row(*forgotten, STRETCH, button("Cancel", self.reject), go),
        )
        set_or_hide(problem, wrong, "bad")
        self.passphrase.setFocus()


class _Choosing(dialogs.Dialog):
    """The base class of the dialogs in which a new passphrase is typed twice."""

    def __init__(self, shell: Shell, title: str, name: str) -> None:
        super().__init__(shell, title)
        self.passphrase = _secret_field(f"{name}, {SHORTEST_PASSPHRASE} characters or more")
        self.again = _secret_field("The same again")
        self.problem = label(wrap=True)

    def _is_well_typed(self) -> bool:
        try:
            require_long_enough(self.passphrase.text())
        except errors.NewPassphraseNeeded as error:
            self._object(str(error), self.passphrase)
            return False
        if self.passphrase.text() != self.again.text():
            self._object("Type the same passphrase in both boxes.", self.again)
            return False
        return True

    def _object(self, text: str, field: QLineEdit) -> None:
        set_or_hide(self.problem, text, "bad")
        field.setFocus()
        field.selectAll()


class NewPassphraseDialog(_Choosing):
    """Asks the user to choose a passphrase, and to type it twice."""

    def __init__(
        self,
        shell: Shell,
        reason: str,
        chosen: Callable[[str], object],
        *,
        title: str = "Choose a passphrase",
        verb: str = "Save",
    ) -> None:
        super().__init__(shell, title, "Passphrase")
        self._chosen = chosen
        save = default_button(verb, self._save)
        self.lay_out(
            label(reason, wrap=True),
            self.passphrase,
            self.again,
            self.problem,
            row(STRETCH, button("Cancel", self.reject), save),
        )
        self.problem.hide()
        self.passphrase.setFocus()

    def _save(self) -> None:
        if self._is_well_typed():
            self.accept()
            self._chosen(self.passphrase.text())


class ChangePassphraseDialog(_Choosing):
    """Changes the vault's passphrase, or moves between one and the system's keyring."""

    def __init__(self, shell: Shell, vault: Vault, has_passphrase: bool) -> None:
        title = "Change your passphrase" if has_passphrase else "Use a passphrase"
        super().__init__(shell, title, "New passphrase")
        self._shell, self._vault = shell, vault
        self.current = _secret_field("Current passphrase") if has_passphrase else None
        save = default_button("Change" if has_passphrase else "Save", self._save)
        self._buttons = [save, button("Cancel", self.reject)]
        about = (
            "This computer’s keyring protects what you save, so Exitbid asks for no passphrase. "
            "If you choose one, you will type it each time that you start. It cannot be recovered."
        )
        current: list[Part] = []
        if self.current:
            about = (
                "It protects all that you save on this computer, and cannot be recovered. "
                "A backup keeps the passphrase that it was made with."
            )
            current = [self.current, 4]
            keyring = button("Use this computer’s keyring", partial(self._change, None), "link")
            self._buttons.append(keyring)
        self.lay_out(
            label(about, wrap=True),
            *current,
            self.passphrase,
            self.again,
            self.problem,
            row(*self._buttons[2:], STRETCH, self._buttons[1], save),
        )
        self.problem.hide()
        (self.current or self.passphrase).setFocus()

    def _save(self) -> None:
        if self._is_well_typed():
            self._change(self.passphrase.text())

    def _change(self, new: str | None) -> None:
        current = self.current.text() if self.current else None
        if self.current and not current:
            self._object("Type your current passphrase first.", self.current)
            return
        self._set_busy(True)
        # It cannot be cancelled, so its outcome is told even if this dialog has been closed.
        job = partial(self._vault.change_passphrase, current, new)
        self._shell.worker.run(Lane.APART, job, lambda _: self._changed(new), self._failed)

    def _changed(self, new: str | None) -> None:
        if is_alive(self):
            self.accept()
        if new is None:
            title, text = "The keyring now protects what you save", "You need no passphrase."
        else:
            title, text = "The passphrase is changed", "Use the new one from now on."
        dialogs.show_message(self._shell, title, text)

    def _failed(self, error: Exception) -> None:
        if not is_alive(self):
            self._shell.show_error(_NOT_CHANGED, error)
            return
        self._set_busy(False)
        if self.current and isinstance(error, errors.WrongPassphrase):
            self._object("That is not your current passphrase. Check Caps Lock.", self.current)
        elif isinstance(error, errors.NewPassphraseNeeded):
            text = "This computer has no secure keyring that Exitbid can use, so keep a passphrase."
            self._object(text, self.passphrase)
        else:
            self._shell.show_error(_NOT_CHANGED, error)

    def _set_busy(self, is_busy: bool) -> None:
        for each in self._buttons:
            each.setEnabled(not is_busy)


def closing(dialog: dialogs.Dialog, then: Callable[[], object]) -> Callable[[], None]:
    def close_first() -> None:
        dialog.accept()
        then()

    return close_first


def _secret_field(name: str) -> QLineEdit:
    field = text_field(name, name)
    field.setEchoMode(QLineEdit.EchoMode.Password)
    field.setMinimumWidth(WIDTH)
    return field
