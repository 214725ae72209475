"""Setting up, renaming and removing a company, and adding an auction to it."""

from collections.abc import Callable
from functools import partial

from exitbid.common.runner import Lane
from exitbid.company import work
from exitbid.company.model import LONGEST_NAME, Company
from exitbid.company.work import Work
from exitbid.files.auctions import coming_auctions
from exitbid.storage.vault.vault import Vault
from exitbid.ui.home.auction_actions import contents_text
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, default_button, hint, label, row, set_or_hide
from exitbid.ui.plans.prompts import TextDialog
from exitbid.ui.setup.auction_picker import AuctionPicker
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault

Show = Callable[[str], object]
"""Has Home show the company with this key."""

_NAMING = "Anyone who opens Exitbid here can see the name. CMUs and prices are encrypted."
_AGAIN = "{company} has this auction already. Adding it again makes a second, with its own CMUs."


def set_up(shell: Shell, show: Show) -> None:
    def add(name: str) -> None:
        with_vault(shell, lambda vault: _store(shell, partial(work.add_company, vault, name), show))

    _ask_name(shell, "Set up a company", "", add)


def rename(shell: Shell, vault: Vault, company: Company, show: Show) -> None:
    def save(name: str) -> None:
        _store(shell, partial(work.rename_company, vault, company.key, name), show)

    _ask_name(shell, "Rename the company", company.name, save)


def remove(shell: Shell, vault: Vault, company: Company, found: Work, show: Show) -> None:
    def go() -> None:
        job = partial(work.remove_company, vault, company.key)
        failure = "It was not removed"
        shell.run_with_progress("Removing…", job, lambda _: show(""), failure, lane=Lane.STORAGE)

    contents = contents_text([found.of(each.key) for each in company.auctions])
    text = f"{company.name}\n\n{contents}"
    dialogs.ask(shell, "Remove this company from this computer?", text, "Remove", go, no="Keep")


class AddAuctionDialog(dialogs.Dialog):
    """Asks which auction a company enters. It starts on a coming one that the company lacks."""

    def __init__(self, shell: Shell, vault: Vault, company: Company, show: Show) -> None:
        super().__init__(shell.showing, "Add an auction")
        self._company = company
        self.picker, self._again = AuctionPicker(shell), label("", "draft", wrap=True)
        self.picker.setMinimumWidth(520)
        add = default_button("Add", self.accept)
        self.lay_out(
            self.picker,
            self._again,
            hint("Its CMUs come next. You can copy them from another of your auctions."),
            row(STRETCH, button("Cancel", self.reject), add),
        )
        held = {each.shipped for each in company.auctions}
        for lacking in [each.key for each in coming_auctions() if each.key not in held][-1:]:
            self.picker.select(lacking)
        self.picker.changed.connect(self._check)
        self.accepted.connect(partial(self._add, shell, vault, show))
        self._check()

    def _check(self) -> None:
        names = {each.auction.name for each in self._company.auctions}
        again = _AGAIN.format(company=self._company.name)
        set_or_hide(self._again, again if self.picker.auction.name in names else "")

    def _add(self, shell: Shell, vault: Vault, show: Show) -> None:
        _store(
            shell, partial(work.add_auction, vault, self._company.key, *self.picker.figures), show
        )


def _ask_name(shell: Shell, title: str, name: str, then: Callable[[str], object]) -> None:
    dialog = TextDialog(shell, title, _NAMING, "Name of the company", then)
    dialog.field.setMaxLength(LONGEST_NAME)
    dialog.open_with(name)


def _store(shell: Shell, job: Callable[[], Company], show: Show) -> None:
    shell.run_with_progress(
        "Saving…", job, lambda saved: show(saved.key), "Nothing was saved", lane=Lane.STORAGE
    )
