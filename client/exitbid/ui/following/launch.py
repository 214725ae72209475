"""The ways into following from the start screen."""

from functools import partial

from exitbid.common.runner import Lane
from exitbid.following.record import Record
from exitbid.following.repository import FollowedShelf
from exitbid.storage.vault.vault import Vault
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.following.setup import FollowSetupScreen
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault


def follow(shell: Shell) -> None:
    def set_up(vault: Vault) -> None:
        shelf = FollowedShelf(vault)

        def show(followed: list[Record]) -> None:
            opened = partial(_show, shell, shelf)
            shell.show_screen(FollowSetupScreen(shell, shelf, followed, opened))

        shell.work("Opening…", shelf.readable, show, "Nothing could be opened", lane=Lane.STORAGE)

    with_vault(shell, set_up)


def resume(shell: Shell, key: str) -> None:
    def load(vault: Vault) -> None:
        shelf, failure = FollowedShelf(vault), "The auction could not be opened"
        opened = partial(_show, shell, shelf)
        shell.work(
            "Opening the auction…", lambda: shelf.load(key), opened, failure, lane=Lane.STORAGE
        )

    with_vault(shell, load)


def _show(shell: Shell, shelf: FollowedShelf, record: Record) -> None:
    shell.show_screen(FollowingScreen(shell, shelf, record))
