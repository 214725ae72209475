"""The ways into a live auction. The heavy imports happen on the worker, with the rest."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from exitbid.common.runner import Lane
from exitbid.ui.live.roles import Show, screen_for
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault

if TYPE_CHECKING:
    from exitbid.storage.vault.vault import Vault


def join(shell: Shell) -> None:
    def prepare(vault: "Vault") -> Show:
        from exitbid.connection.network import load_settings

        settings = load_settings(vault)

        def show(shell: Shell) -> None:
            from exitbid.ui.live.join import JoinScreen

            shell.show_screen(JoinScreen(shell, vault, settings))

        return show

    _open(shell, prepare, "The connection settings could not be read")


def resume(shell: Shell, key: str) -> None:
    def prepare(vault: "Vault") -> Show:
        from exitbid.connection.membership import load_membership

        membership = load_membership(vault, key)

        def show(shell: Shell) -> None:
            # With no sound copy it asks the server, and nothing may queue behind that.
            job = partial(screen_for, membership)
            shell.run_with_progress(
                "Opening…", job, lambda show: show(shell), failure, lane=Lane.APART
            )

        return show

    failure = "The auction could not be opened"
    _open(shell, prepare, failure)


def _open(shell: Shell, prepare: Callable[["Vault"], Show], failure: str) -> None:
    def unlocked(vault: "Vault") -> None:
        job = partial(prepare, vault)
        shell.run_with_progress(
            "Opening…", job, lambda show: show(shell), failure, lane=Lane.STORAGE
        )

    with_vault(shell, unlocked)
