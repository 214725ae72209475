"""Asks whose agreements the window is to show and save."""

from collections.abc import Callable
from functools import partial

from exitbid.common.runner import Lane
from exitbid.company.model import LONGEST_NAME
from exitbid.company.repository import CompanyRepository
from exitbid.company.work import add_company, load_work
from exitbid.storage.vault.vault import Vault
from exitbid.ui.agreements.fields import TEXT, Picked, Typed
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.opening import Opening, opening_of_company
from exitbid.ui.kit.widgets import hint
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault

_FAILURE = "The company could not be opened"
_NOTE = "Its agreements are shown here, and all that you record is saved with it, encrypted."


def choose_company(shell: Shell, chosen: Callable[[Opening], object]) -> None:
    def unlocked(vault: Vault) -> None:
        def names() -> list[str]:
            return [company.name for company in load_work(vault).companies]

        def take(name: str) -> None:
            shell.run_with_progress(
                "Opening…", partial(_open, vault, name), chosen, _FAILURE, lane=Lane.STORAGE
            )

        def ask(found: list[str]) -> None:
            CompanyDialog(shell, found, take)

        shell.run_with_progress("Opening…", names, ask, _FAILURE, lane=Lane.STORAGE)

    with_vault(shell, unlocked)


class CompanyDialog(FormDialog[str]):
    """Offers the companies on this computer, or asks the name of the first."""

    def __init__(self, shell: Shell, names: list[str], done: Callable[[str], object]) -> None:
        super().__init__(shell, "Whose agreements?", done)
        self.name: Picked[str] | Typed[str]
        if names:
            self.name = Picked("Company", [(name, name) for name in names])
        else:
            self.name = Typed("Company", TEXT)
            self.name.box.setMaxLength(LONGEST_NAME)
        self.ask(hint(_NOTE), self.name)

    def read(self) -> str:
        return self.name.value()


def _open(vault: Vault, name: str) -> Opening:
    company = CompanyRepository(vault).named(name) or add_company(vault, name)
    return opening_of_company(vault, name) or Opening(company, ())
