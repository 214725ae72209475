"""Keeps a format's clock card and table current with the server's overview."""

from typing import Any

from PySide6.QtWidgets import QWidget

from exitbid.common.text import counted
from exitbid.ui.auction.pages import ClockFace
from exitbid.ui.desk.parts import table_card
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.desk.status import absent_groups, bidders
from exitbid.ui.formats.bundle import OverviewTable
from exitbid.ui.kit.widgets import STRETCH, Headline, button, label
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid_host.protocol.desk_messages import Overview


def clock_card(session: DeskSession, card: ClockFace) -> ClockFace:
    """The bidder's own card, with who is connected in place of the bidder's capacity."""

    def show(overview: Overview) -> None:
        card.show_overview(overview)
        _show_connected(card.mine, session, overview)

    session.changed.add(show)
    return card


def _show_connected(
    figure: Headline, session: DeskSession, overview: Overview[Any, Any, Any]
) -> None:
    groups = len(overview.groups)
    online = sum(each.connected for each in bidders(overview))
    people = counted(online, "person", "people") if online else "nobody"
    present = f"{groups - len(absent_groups(overview)):,} of {groups:,}"
    if session.contact.problem:
        figure.set("Groups connected", "Unknown", "no contact with the server", "muted")
    else:
        figure.set("Groups connected", present, f"{people} online")


def report_tab(shell: Shell, session: DeskSession, shown: OverviewTable) -> QWidget:
    name, about, report = shown
    table = ReportTable(name)
    save = button("Export…", lambda: export(shell, table.source.report))
    tab = table_card((label(about, "muted"), STRETCH, save), table)
    tab.setAccessibleName(name)
    tab.setFocusProxy(table)
    session.changed.add(lambda overview: table.show_report(report(overview)))
    return tab
