"""Chooses the bidder's screen or the desk for a person, and imports only that one."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.connection.membership import Membership

Show = Callable[[Shell], object]


def screen_for(membership: "Membership") -> Show:
    """Chooses the screen and loads what it needs. Call it on the worker, and its result after."""
    from exitbid_host.protocol.messages import Role

    return _bidding(membership) if membership.credentials.role is Role.BIDDER else _desk(membership)


def _bidding(membership: "Membership") -> Show:
    from exitbid.live_auction import LiveAuction, open_live

    opened = open_live(membership)

    def show(shell: Shell) -> None:
        from exitbid.ui.live.screen import LiveScreen

        shell.show_screen(LiveScreen(shell, LiveAuction(opened, shell.worker)))

    return show


def _desk(membership: "Membership") -> Show:
    def show(shell: Shell) -> None:
        from exitbid.ui.live.desk import open_desk

        open_desk(shell, membership)

    membership.bookmark(membership.credentials.role.capitalize())
    return show
