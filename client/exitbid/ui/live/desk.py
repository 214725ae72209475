"""Opens the desk for someone who has joined, with the connection settings that a bidder has."""

from exitbid.connection.desk_client import DeskClient
from exitbid.connection.membership import Membership
from exitbid.connection.proxies import ProxySettings
from exitbid.ui.desk.screen import show_desk
from exitbid.ui.kit.widgets import action
from exitbid.ui.live.connection import ConnectionDialog
from exitbid.ui.shell import Shell


def open_desk(shell: Shell, membership: Membership) -> None:
    who, settings = membership.credentials, membership.settings
    screen = show_desk(shell, DeskClient(who, settings), who.role, membership.title)

    def reconnect(chosen: ProxySettings) -> None:
        nonlocal settings
        settings = chosen
        screen.session.reconnect(DeskClient(who, chosen))

    def edit() -> None:
        if vault := shell.vault:
            ConnectionDialog(shell, vault, settings, who, reconnect).open()

    screen.file_menu += [None, action(screen, "Connection &settings…", edit)]
    shell.refresh_menus()
