"""The ways into following from the start screen."""

from functools import partial

from exitbid.common.runner import Lane
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.storage.vault.vault import Vault
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.following.setup import FollowSetupScreen
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault


def follow(shell: Shell) -> None:
    def set_up(vault: Vault) -> None:
        repository = FollowedRepository(vault)

        def show(followed: list[FollowedAuction]) -> None:
            opened = partial(_show, shell, repository)
            shell.show_screen(FollowSetupScreen(shell, repository, followed, opened))

        shell.run_with_progress(
            "Opening…", repository.readable, show, "Nothing could be opened", lane=Lane.STORAGE
        )

    with_vault(shell, set_up)


def resume(shell: Shell, key: str) -> None:
    def load(vault: Vault) -> None:
        repository, failure = FollowedRepository(vault), "The auction could not be opened"
        opened = partial(_show, shell, repository)
        shell.run_with_progress(
            "Opening the auction…", lambda: repository.load(key), opened, failure, lane=Lane.STORAGE
        )

    with_vault(shell, load)


def _show(shell: Shell, repository: FollowedRepository, record: FollowedAuction) -> None:
    shell.show_screen(FollowingScreen(shell, repository, record))
