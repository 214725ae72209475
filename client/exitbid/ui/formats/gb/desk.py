"""The parts of the desk that are Great Britain's own: rounds, telephone entry and the result."""

from collections.abc import Callable

from PySide6.QtGui import QAction

from exitbid.bidding.position import Position
from exitbid.common.london import date_time_text
from exitbid.common.report import Report, Value, money, mw
from exitbid.common.text import counted
from exitbid.formats.gb.bid_text import excess_text
from exitbid.formats.gb.outcomes import METHOD_NAMES
from exitbid.ui.bid_table.columns import Column, bid_columns
from exitbid.ui.bid_table.panel import BidTablePanel
from exitbid.ui.formats.bid_entry import BidEntry
from exitbid.ui.formats.bundle import ResultSummary, is_over
from exitbid.ui.kit.widgets import column
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Phase
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import BidderView

ABOUT_ROUNDS = "The timetable, in London time, and what bidders have been told."

_ROUNDS_HEADER = (
    "Round",
    "State",
    "Cap £",
    "Floor £",
    "Opens",
    "Closes",
    "Demand at the floor MW",
    "Excess at the start",
)
_AGREEMENTS_HEADER = ("CMU", "Group", "MW", "Years", "£ a year", "Standing")


def rounds_report(overview: Overview) -> Report:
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
                each.number,
                _state(overview, each.number),
                money(each.cap_pence),
                money(each.floor_pence),
                date_time_text(window.opens_ms) if window else None,
                date_time_text(window.closes_ms) if window else None,
                mw(told.demand_at_floor_kw) if told else None,
                excess_text(public.auction, told) if told else None,
            )
        )
    return Report("Rounds", _ROUNDS_HEADER, rows)


def _state(overview: Overview, number: int) -> str:
    clock = overview.public.clock
    if number != clock.round_number:
        return "Closed" if number < clock.round_number else ""
    if is_over(overview):
        return "Last"
    return "Open" if clock.phase is Phase.OPEN else "Next"


def result_summary(overview: Overview, standing: str) -> ResultSummary:
    clearing = overview.clearing
    assert clearing is not None
    rows: list[tuple[Value, ...]] = [
        (
            each.award.cmu_id,
            each.group or "Simulated rival",
            mw(each.award.capacity_kw),
            each.award.years,
            money(each.award.annual_pence(clearing.price_pence)),
            standing,
        )
        for each in sorted(overview.winners, key=lambda each: each.group is None)
    ]
    return ResultSummary(
        pounds(clearing.price_pence),
        f"per kW per year, in round {clearing.round_number}",
        clearing.capacity_kw,
        f"decided by {METHOD_NAMES[clearing.method]}",
        f"{counted(len(rows), 'agreement')}. Payments are before indexation.",
        Report("Agreements", _AGREEMENTS_HEADER, rows),
    )


class GbEntry(BidEntry):
    """The desk's table for a GB caller's bids."""

    def __init__(
        self,
        shell: Shell,
        view: BidderView,
        columns: Callable[[Position], list[Column]] = lambda position: bid_columns(
            position.auction
        ),
    ) -> None:
        super().__init__(view)
        filters = {"Still in": lambda row: not row.is_out}
        self.panel = BidTablePanel(shell, self.position, columns(self.position), filters)
        self.panel.import_action.setVisible(False)
        self.setLayout(column(self.panel))
        self.setFocusProxy(self.panel)

    def edit_actions(self) -> list[QAction | None]:
        return self.panel.edit_actions

    def selected_ids(self) -> list[str]:
        return self.panel.table.selected_ids()

    def finish_typing(self) -> None:
        self.panel.table.finish_typing()
