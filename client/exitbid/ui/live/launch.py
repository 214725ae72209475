"""The ways into a live auction. The heavy imports happen on the worker, with the rest."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from exitbid.bidding.runner import Lane
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault

if TYPE_CHECKING:
    from exitbid.bidding.membership import Membership
    from exitbid.bidding.vault import Vault

Show = Callable[[Shell], object]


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


def screen_for(membership: "Membership") -> Show:
    """Chooses the screen and loads what it needs. Call it on the worker, and its result after."""
    from exitbid_host.protocol import Role

    return _bidding(membership) if membership.credentials.role is Role.BIDDER else _desk(membership)


def _bidding(membership: "Membership") -> Show:
    from exitbid.bidding.live import LiveAuction, open_live

    opened = open_live(membership)

    def show(shell: Shell) -> None:
        from exitbid.ui.live.screen import LiveScreen

        shell.show_screen(LiveScreen(shell, LiveAuction(opened, shell.worker)))

    return show


def _desk(membership: "Membership") -> Show:
    from exitbid.bidding.desk import DeskClient

    def show(shell: Shell) -> None:
        from exitbid.ui.desk.screen import show_desk

        who = membership.credentials
        show_desk(shell, DeskClient(who, membership.settings), who.role, membership.title)

    membership.bookmark(membership.credentials.role.capitalize())
    return show


def _open(shell: Shell, prepare: Callable[["Vault"], Show], failure: str) -> None:
    def unlocked(vault: "Vault") -> None:
        # On the disk's lane, behind the last writes of an auction that has just been closed.
        shell.work(
            "Opening…", lambda: prepare(vault), lambda show: show(shell), failure, lane=Lane.DISK
        )

    with_vault(shell, unlocked)
