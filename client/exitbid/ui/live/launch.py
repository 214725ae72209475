"""The ways into a live auction. The heavy imports happen on the worker, with the rest."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from exitbid.bidding.runner import Lane
from exitbid.ui.live.roles import Show, screen_for
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault

if TYPE_CHECKING:
    from exitbid.bidding.vault import Vault


def join(shell: Shell) -> None:
    def prepare(vault: "Vault") -> Show:
        from exitbid.bidding.network import load_settings

        settings = load_settings(vault)

        def show(shell: Shell) -> None:
            from exitbid.ui.live.join import JoinScreen

            shell.show_screen(JoinScreen(shell, vault, settings))

        return show

    _open(shell, prepare, "The connection settings could not be read")


def resume(shell: Shell, key: str) -> None:
    def prepare(vault: "Vault") -> Show:
        from exitbid.bidding.membership import load_membership

        return screen_for(load_membership(vault, key))

    _open(shell, prepare, "The auction could not be opened")


def _open(shell: Shell, prepare: Callable[["Vault"], Show], failure: str) -> None:
    def unlocked(vault: "Vault") -> None:
        # On the disk's lane, behind the last writes of an auction that has just been closed.
        shell.work(
            "Opening…", lambda: prepare(vault), lambda show: show(shell), failure, lane=Lane.DISK
        )

    with_vault(shell, unlocked)
