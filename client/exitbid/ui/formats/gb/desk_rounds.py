"""The desk's clock and timetable for Great Britain's descending rounds."""

from PySide6.QtWidgets import QWidget

from exitbid.common.london import date_time_text
from exitbid.common.report import Report, Value, money, mw
from exitbid.formats.gb.bid_text import excess_text
from exitbid.formats.gb.outlook import Outlook
from exitbid.ui.desk.link import DeskSession
from exitbid.ui.desk.overview import report_tab, show_connected
from exitbid.ui.desk.status import is_over
from exitbid.ui.formats.gb.clock import ClockCard
from exitbid.ui.shell import Shell
from exitbid_engine.clock import Phase
from exitbid_host.protocol.desk_messages import Overview

_HEADER = (
    *("Round", "State", "Cap £", "Floor £", "Opens", "Closes"),
    *("Demand at the floor MW", "Excess at the start"),
)


def clock_card(link: DeskSession, kind: type[ClockCard] = ClockCard) -> ClockCard:
    """The bidder's own card, with who is connected in place of the bidder's capacity."""
    card = kind()

    def show(overview: Overview) -> None:
        public = overview.public
        card.show_round(public.auction, public.clock, public.announcements[-1], Outlook(), 0)
        card.ladder.setAccessibleDescription("")
        show_connected(card.mine, link, overview)

    link.changed.add(show)
    return card


def rounds_tab(shell: Shell, link: DeskSession) -> QWidget:
    about = "The timetable, in London time, and what bidders have been told."
    return report_tab(shell, link, "Rounds", about, _rounds_report)


def _rounds_report(overview: Overview) -> Report:
    public = overview.public
    announced = {each.round.number: each for each in public.announcements}
    windows = dict(enumerate(public.clock.timetable or public.auction.timetable or (), 1))
    rows: list[tuple[Value, ...]] = []
    for each in public.auction.rounds:
        window, told = windows.get(each.number), announced.get(each.number)
        if is_over(overview) and not told:
            break
        rows.append(
            (
                *(each.number, _state(overview, each.number)),
                *(money(each.cap_pence), money(each.floor_pence)),
                date_time_text(window.opens_ms) if window else None,
                date_time_text(window.closes_ms) if window else None,
                mw(told.demand_at_floor_kw) if told else None,
                excess_text(public.auction, told) if told else None,
            )
        )
    return Report("Rounds", _HEADER, rows)


def _state(overview: Overview, number: int) -> str:
    clock = overview.public.clock
    if number != clock.round_number:
        return "Closed" if number < clock.round_number else ""
    if is_over(overview):
        return "Last"
    return "Open" if clock.phase is Phase.OPEN else "Next"
